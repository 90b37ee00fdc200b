//! Puts kernels into the stream of Burn's own operations.

use burn::backend::cubecl::dtype_to_storage_type;
use burn::backend::fusion::custom::{
    CustomOpIr, HandleContainer, OperationFn, OperationIr, StreamId, TensorIr,
};
use burn::backend::{Cube, TensorMetadata};
use burn::tensor::{DType, Tensor};
use burn_cubecl::CubeBackend;
use burn_cubecl::cubecl::prelude::{BufferArg, Client, CubeCount, CubeDim, ElemType};
use burn_cubecl::fusion::CubeFusionHandle;
use burn_cubecl::kernel::into_contiguous;
use burn_cubecl::ops::numeric::empty_device_contiguous_dtype;
use burn_cubecl::tensor::CubeTensor;

/// The threads that share a row, and that are launched together.
pub(super) const UNITS: usize = 64;
/// Below every score. WGSL has no infinite constant.
pub(super) const LOWEST: f32 = -3e38;
pub(super) const ON_A_GPU: &str = "kernels are only given tensors that `takes` accepts";

pub(super) type Grid = (CubeCount, CubeDim);
pub(super) type Output = ([usize; 2], DType);

/// The inputs of an operation and then its outputs, all dense.
pub(super) struct Buffers {
    pub(super) client: Client,
    pub(super) all: Vec<CubeTensor>,
}

impl Buffers {
    pub(super) fn at(&self, index: usize) -> BufferArg {
        self.all[index].clone().into_buffer_arg()
    }

    pub(super) fn type_at(&self, index: usize) -> ElemType {
        dtype_to_storage_type(self.all[index].dtype)
    }
}

/// An output of the shape and the type of `x`.
pub(super) fn like(x: &Tensor<2>) -> Output {
    (x.dims(), x.dtype())
}

/// At least `count` groups of [`UNITS`] threads, numbered by `CUBE_POS`.
pub(super) fn groups(count: usize) -> Grid {
    grid(count, UNITS)
}

/// At least `count` threads, numbered by `ABSOLUTE_POS`.
pub(super) fn threads(count: usize) -> Grid {
    grid(count.div_ceil(2 * UNITS), 2 * UNITS)
}

fn grid(count: usize, units: usize) -> Grid {
    let lines = count.div_ceil(65_535).max(1);
    let count = CubeCount::Static(count.div_ceil(lines) as u32, lines as u32, 1);
    (count, CubeDim::new_1d(units as u32))
}

/// Queues `work`, which must fill every output. No input may need a gradient.
pub(super) fn launch<const N: usize, const M: usize>(
    name: &'static str,
    inputs: [&Tensor<2>; N],
    outputs: [Output; M],
    work: impl Fn(&Buffers) + Send + Sync + 'static,
) -> [Tensor<2>; M] {
    let mut outputs = launch_many(name, &inputs, &outputs, work).into_iter();
    std::array::from_fn(|_| outputs.next().expect("each output is returned"))
}

pub(super) fn launch_many(
    name: &'static str,
    inputs: &[&Tensor<2>],
    outputs: &[Output],
    work: impl Fn(&Buffers) + Send + Sync + 'static,
) -> Vec<Tensor<2>> {
    let primitive = |&x: &&Tensor<2>| x.clone().try_into_primitive::<Cube>().expect(ON_A_GPU);
    let inputs = Vec::from_iter(inputs.iter().map(primitive));
    let (client, device) = (inputs[0].client.clone(), inputs[0].device());
    let output = |&(shape, dtype): &Output| {
        TensorIr::uninit(client.create_empty_handle(), shape.into(), dtype)
    };
    let inputs = Vec::from_iter(inputs.into_iter().map(|x| x.into_ir()));
    let outputs = Vec::from_iter(outputs.iter().map(output));
    let operation = OperationIr::Custom(CustomOpIr::new(name, &inputs, &outputs));
    let execute = move |handles: &mut HandleContainer<CubeFusionHandle>| {
        let dense = |x| into_contiguous(handles.get_float_tensor::<CubeBackend>(x));
        let mut all = Vec::from_iter(inputs.iter().map(dense));
        let client = all[0].client.clone();
        all.extend(outputs.iter().map(|x| {
            empty_device_contiguous_dtype(client.clone(), device.clone(), x.shape.clone(), x.dtype)
        }));
        let buffers = Buffers { client, all };
        work(&buffers);
        let filled = buffers.all.into_iter().skip(inputs.len());
        for (x, tensor) in outputs.iter().zip(filled) {
            handles.register_float_tensor::<CubeBackend>(&x.id, tensor);
        }
        Ok(())
    };
    let outputs = client.register(StreamId::current(), operation, OperationFn(execute));
    Vec::from_iter(outputs.into_iter().map(Tensor::from_primitive::<Cube>))
}
