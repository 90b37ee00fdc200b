//! A matrix product with a bias.

use burn::tensor::Tensor;

use super::cpu::matmul::{multiply, multiply_onto};
use super::cpu::simd::{add_scaled, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};

/// `[row, inputs] · [inputs, outputs] + [1, outputs]`. The product is taken in the weight's
/// precision, and all else in the input's: that is all there is to mixed precision.
pub(crate) fn linear(x: Tensor<2>, weight: Tensor<2>, bias: Option<Tensor<2>>) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::linear(x, weight, bias);
    }
    if cpu::takes(&x) {
        return match bias {
            Some(bias) => cpu::run(Linear, [x, weight, bias]),
            None => cpu::run(Linear, [x, weight]),
        };
    }
    let precision = x.dtype();
    let product = x.cast(weight.dtype()).matmul(weight).cast(precision);
    match bias {
        Some(bias) => product + bias,
        None => product,
    }
}

/// The transpose of a matrix that needs no gradient, laid out to be multiplied many times.
pub(crate) fn transposed(x: Tensor<2>) -> Tensor<2> {
    if cpu::takes(&x) {
        return cpu::infer([x], |x| x[0].transpose().packed(x[0].rows));
    }
    x.transpose()
}

struct Linear;

impl Kernel for Linear {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        let (x, weight) = (inputs[0], inputs[1]);
        match inputs.get(2) {
            Some(bias) => (multiply_onto(x, weight, bias.values), ()),
            None => (multiply(x, weight), ()),
        }
    }

    fn backward(&self, inputs: &[View], (): &(), dy: View) -> Vec<Gradient> {
        let (x, weight) = (inputs[0], inputs[1]);
        let mut gradients = vec![
            Gradient::New(multiply(dy, weight.transpose())),
            Gradient::New(multiply(x.transpose(), dy)),
        ];
        if inputs.len() == 3 {
            let mut dbias = Matrix::zeros(1, dy.columns);
            vectorized(
                #[inline(always)]
                || {
                    for row in dy.rows() {
                        add_scaled(&mut dbias.values, 1.0, row);
                    }
                },
            );
            gradients.push(Gradient::New(dbias));
        }
        gradients
    }
}
