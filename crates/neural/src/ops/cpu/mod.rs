//! Runs a fused kernel as one operation of Burn's CPU backend.

#[cfg(feature = "train")]
mod autodiff;
pub(crate) mod bf16;
mod int8;
pub(crate) mod matmul;
mod packed;
pub(crate) mod simd;
mod view;

use burn::backend::flex::FlexTensor;
use burn::backend::{DispatchDevice, Flex, TensorMetadata};
use burn::tensor::{DType, Tensor, TensorData};

pub(crate) use int8::TOP_WEIGHT;
pub(crate) use packed::{Layout, Packed};
pub(crate) use view::{Matrix, View};

/// A function of matrices, and its derivative.
pub(super) trait Kernel: Send + Sync + 'static {
    /// What the forward pass leaves for the backward pass, beside the inputs.
    type Saved: Send + Sync + 'static;

    fn forward(&self, inputs: &[View]) -> (Matrix, Self::Saved);

    /// The same where no gradient is taken.
    fn infer(&self, inputs: &[View]) -> Matrix {
        self.forward(inputs).0
    }

    /// One gradient for each input, given the output's.
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    fn backward(&self, inputs: &[View], saved: &Self::Saved, gradient: View) -> Vec<Gradient>;
}

/// The gradient of one input of a kernel.
#[cfg_attr(not(feature = "train"), allow(dead_code))]
pub(super) enum Gradient {
    /// The output's own, as for a residual; it is shared, not copied.
    Unchanged,
    New(Matrix),
}

/// Whether the kernels can take `x`. Under activation checkpointing they cannot: only Burn's own
/// operations know how to compute themselves again.
pub(super) fn takes(x: &Tensor<2>) -> bool {
    #[cfg(feature = "train")]
    if autodiff::is_checkpointed(x) {
        return false;
    }
    x.dtype() == DType::F32
        && matches!(
            x.device().without_autodiff().as_dispatch(),
            DispatchDevice::Flex(_)
        )
}

/// Applies `kernel`, and records it for the backward pass if gradients are being taken.
pub(super) fn run<K: Kernel, const N: usize>(kernel: K, inputs: [Tensor<2>; N]) -> Tensor<2> {
    #[cfg(feature = "train")]
    if inputs.iter().any(Tensor::is_autodiff) {
        return autodiff::run(kernel, inputs);
    }
    infer(inputs, |inputs| kernel.infer(inputs))
}

/// Applies a `kernel` that changes the rows of its first input. Where no gradient is taken, `change`
/// does that in place, which saves a pass over new memory.
pub(super) fn run_in_place<K: Kernel, const N: usize>(
    kernel: K,
    inputs: [Tensor<2>; N],
    change: impl FnOnce(&K, &mut [f32], &[View]),
) -> Tensor<2> {
    #[cfg(feature = "train")]
    if inputs.iter().any(Tensor::is_autodiff) {
        return autodiff::run(kernel, inputs);
    }
    let mut inputs = inputs.map(flat);
    let (first, rest) = inputs.split_first_mut().expect("a kernel has an input");
    change(
        &kernel,
        values_mut(first),
        &Vec::from_iter(rest.iter().map(view)),
    );
    Tensor::from_primitive::<Flex>(first.clone())
}

/// Applies a function that has no derivative.
pub(super) fn infer<const N: usize>(
    inputs: [Tensor<2>; N],
    function: impl FnOnce(&[View]) -> Matrix,
) -> Tensor<2> {
    let inputs = inputs.map(flat);
    Tensor::from_primitive::<Flex>(primitive(function(&inputs.each_ref().map(view))))
}

/// Changes matrices by the values of one more, all of one shape. One that has another owner is
/// copied first.
#[cfg(feature = "train")]
pub(super) fn in_place<const N: usize>(
    changed: [Tensor<2>; N],
    by: Tensor<2>,
    change: impl FnOnce([&mut [f32]; N], &[f32]),
) -> [Tensor<2>; N] {
    let mut changed = changed.map(flat);
    change(changed.each_mut().map(values_mut), view(&flat(by)).values);
    changed.map(Tensor::from_primitive::<Flex>)
}

const ON_THE_CPU: &str = "kernels are only given tensors that `takes` accepts";

fn flat(x: Tensor<2>) -> FlexTensor {
    contiguous(x.try_into_primitive::<Flex>().expect(ON_THE_CPU))
}

/// They are copied first if they have another owner.
fn values_mut(x: &mut FlexTensor) -> &mut [f32] {
    let (start, end) = x.layout().contiguous_offsets().expect("it is contiguous");
    &mut x.storage_mut()[start..end]
}

fn contiguous(x: FlexTensor) -> FlexTensor {
    if x.is_contiguous() {
        x
    } else {
        x.to_contiguous()
    }
}

fn view(x: &FlexTensor) -> View<'_> {
    let values = x.as_slice().expect("the tensor was made contiguous");
    View::new(values, x.shape()[1])
}

fn primitive(x: Matrix) -> FlexTensor {
    let shape = [x.rows, x.columns];
    FlexTensor::from_data(TensorData::new(x.values, shape))
}
