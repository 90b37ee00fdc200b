//! Layer normalisation, and RMS normalisation, which leaves the mean in.

use burn::tensor::{DType, Tensor};

use super::cpu::simd::{add_product, add_scaled, dot, squares_about, sum, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};

const EPSILON: f32 = 1e-5;

/// Normalises each row of `[row, width]`, then applies `gain` and `bias`, both `[1, width]`. A GPU
/// may round the result to `precision`, which saves the product that follows from doing so.
#[cfg_attr(not(feature = "gpu"), allow(unused_variables))]
pub(crate) fn layer_norm([x, gain, bias]: [Tensor<2>; 3], precision: DType) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::norm([x, gain, bias], true, EPSILON, precision);
    }
    if cpu::takes(&x) {
        let kernel = Norm {
            centres: true,
            epsilon: EPSILON,
        };
        return kernel.run([x, gain, bias]);
    }
    let centred = x.clone() - x.mean_dim(1);
    let deviation = (centred.clone().square().mean_dim(1) + EPSILON).sqrt();
    centred / deviation * gain + bias
}

/// Divides each row of `[row, width]` by its root mean square, then applies `gain`, `[1, width]`.
pub(crate) fn rms_norm(x: Tensor<2>, gain: Tensor<2>, epsilon: f32) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        let bias = gain.zeros_like();
        return super::gpu::norm([x, gain, bias], false, epsilon, DType::F32);
    }
    if cpu::takes(&x) {
        let (centres, bias) = (false, gain.zeros_like());
        return Norm { centres, epsilon }.run([x, gain, bias]);
    }
    x.clone() / (x.square().mean_dim(1) + epsilon).sqrt() * gain
}

struct Norm {
    centres: bool,
    epsilon: f32,
}

impl Norm {
    fn run(self, inputs: [Tensor<2>; 3]) -> Tensor<2> {
        cpu::run_in_place(self, inputs, |norm, x, rest| drop(norm.apply(x, rest)))
    }

    /// Normalises rows, given the gain and the bias. Returns what the backward pass needs.
    fn apply(&self, values: &mut [f32], rest: &[View]) -> Vec<(f32, f32)> {
        const ROWS: usize = 8;
        let (gain, bias) = (rest[0].values, rest[1].values);
        let (width, share) = (gain.len(), 1.0 / gain.len() as f32);
        let mut moments = vec![(0.0, 0.0); values.len() / width];
        vectorized(
            #[inline(always)]
            || {
                // Each step waits for the one before, so several rows take it together.
                let blocks = values.chunks_mut(ROWS * width);
                for (block, moments) in blocks.zip(moments.chunks_mut(ROWS)) {
                    for (y, (mean, _)) in block.chunks_exact(width).zip(&mut *moments) {
                        *mean = self.mean(y, share);
                    }
                    for (y, (mean, inverse)) in block.chunks_exact(width).zip(&mut *moments) {
                        *inverse = 1.0 / (squares_about(y, *mean) * share + self.epsilon).sqrt();
                    }
                    for (y, &(mean, inverse)) in block.chunks_exact_mut(width).zip(&*moments) {
                        for ((y, gain), bias) in y.iter_mut().zip(gain).zip(bias) {
                            *y = (*y - mean) * inverse * gain + bias;
                        }
                    }
                }
            },
        );
        moments
    }

    #[inline(always)]
    fn mean(&self, row: &[f32], share: f32) -> f32 {
        if self.centres { sum(row) * share } else { 0.0 }
    }
}

impl Kernel for Norm {
    /// Each row's mean, and the inverse of its deviation.
    type Saved = Vec<(f32, f32)>;

    fn forward(&self, inputs: &[View]) -> (Matrix, Self::Saved) {
        let mut y = Matrix::copy_of(inputs[0]);
        let moments = self.apply(&mut y.values, &inputs[1..]);
        (y, moments)
    }

    fn backward(&self, inputs: &[View], moments: &Self::Saved, dy: View) -> Vec<Gradient> {
        let (x, gain) = (inputs[0], inputs[1].values);
        let mut dx = Matrix::zeros_like(x);
        let [mut dgain, mut dbias, mut normal] = [(); 3].map(|()| Matrix::zeros(1, x.columns));
        let share = 1.0 / x.columns as f32;
        vectorized(
            #[inline(always)]
            || {
                let normal = &mut normal.values;
                let rows = x.rows().zip(dy.rows()).zip(dx.rows_mut());
                for (((x, dy), dx), &(mean, inverse)) in rows.zip(moments) {
                    for (normal, x) in normal.iter_mut().zip(x) {
                        *normal = (x - mean) * inverse;
                    }
                    add_product(&mut dgain.values, dy, normal);
                    add_scaled(&mut dbias.values, 1.0, dy);
                    add_product(dx, dy, gain);
                    let (shift, stretch) = (self.mean(dx, share), dot(dx, normal) * share);
                    for (dx, normal) in dx.iter_mut().zip(&*normal) {
                        *dx = (*dx - shift - normal * stretch) * inverse;
                    }
                }
            },
        );
        [dx, dgain, dbias].map(Gradient::New).into()
    }
}
