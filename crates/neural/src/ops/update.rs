//! The arithmetic of an optimiser. On the CPU each operation is one pass, in place.

use burn::tensor::Tensor;

use super::cpu::simd::{dot, vectorized};
use super::cpu::{self, Matrix};

/// `a · x + b · y`.
pub(crate) fn blend(a: f32, x: Tensor<2>, b: f32, y: Tensor<2>) -> Tensor<2> {
    if !cpu::takes(&x) {
        return x * a + y * b;
    }
    let [x] = cpu::in_place([x], y, |[x], y| {
        vectorized(
            #[inline(always)]
            || {
                for (x, y) in x.iter_mut().zip(y) {
                    *x = a * *x + b * y;
                }
            },
        );
    });
    x
}

/// `[1, 1]`. Not by `sum`, whose atomic additions gave wrong norms on a tuned wgpu device.
pub(crate) fn sum_of_squares(x: Tensor<2>) -> Tensor<2> {
    if !cpu::takes(&x) {
        return x.square().sum_dim(1).sum_dim(0);
    }
    cpu::infer([x], |x| {
        let mut sum = Matrix::zeros(1, 1);
        vectorized(
            #[inline(always)]
            || {
                for values in x[0].values.chunks(4096) {
                    sum.values[0] += dot(values, values);
                }
            },
        );
        sum
    })
}

/// The numbers of one step of Adam.
#[derive(Clone, Copy)]
pub(crate) struct Adam {
    pub(crate) betas: [f32; 2],
    /// The share of the weight that its decay leaves.
    pub(crate) kept: f32,
    /// The learning rate, corrected for the moments' start at zero.
    pub(crate) rate: f32,
}

impl Adam {
    const EPSILON: f32 = 1e-8;

    /// Moves a weight and its two moments.
    pub(crate) fn step(self, state: [Tensor<2>; 3], gradient: Tensor<2>) -> [Tensor<2>; 3] {
        let Self {
            betas: [first, second],
            kept,
            rate,
        } = self;
        if !cpu::takes(&gradient) {
            let [weight, mean, square] = state;
            let mean = blend(first, mean, 1.0 - first, gradient.clone());
            let square = blend(second, square, 1.0 - second, gradient.square());
            let direction = mean.clone() / (square.clone().sqrt() + Self::EPSILON);
            return [blend(kept, weight, -rate, direction), mean, square];
        }
        // The moments of a rare subword fade, and subnormal numbers are slow.
        let flushed = |x: f32| if x.abs() < 1e-30 { 0.0 } else { x };
        cpu::in_place(state, gradient, |[weight, mean, square], gradient| {
            vectorized(
                #[inline(always)]
                || {
                    let moments = mean.iter_mut().zip(square.iter_mut());
                    for ((weight, (mean, square)), g) in
                        weight.iter_mut().zip(moments).zip(gradient)
                    {
                        *mean = flushed(first * *mean + (1.0 - first) * g);
                        *square = flushed(second * *square + (1.0 - second) * g * g);
                        *weight = kept * *weight - rate * *mean / (square.sqrt() + Self::EPSILON);
                    }
                },
            );
        })
    }
}

#[cfg(test)]
mod tests {
    use burn::tensor::Device;

    use super::*;
    use crate::ops::matrix;

    #[test]
    fn each_update_equals_plain_and_spares_its_inputs() {
        // Activation checkpointing turns the kernels off.
        let devices = [
            Device::flex(),
            Device::flex().autodiff().gradient_checkpointing(),
        ];
        let [fused, plain] = devices.map(|device| {
            let wave = |k: f32| (0..57).map(move |i| (k * i as f32).sin()).collect();
            let [x, y, z] = [1.0, 2.0, 3.0].map(|k| matrix(wave(k), 19, &device));
            let adam = Adam {
                betas: [0.9, 0.98],
                kept: 0.99,
                rate: 0.1,
            };
            let mut all = Vec::from(adam.step([x.clone(), y.clone(), z.clone().square()], z));
            all.extend([blend(0.3, x.clone(), -2.0, y), sum_of_squares(x.clone()), x]);
            let is_fused = cpu::takes(&all[0]);
            let values = all
                .into_iter()
                .flat_map(|x| x.try_into_vec_as::<f32>().unwrap());
            (is_fused, Vec::from_iter(values))
        });
        assert!(fused.0 && !plain.0);
        for (fused, plain) in fused.1.iter().zip(&plain.1) {
            assert!((fused - plain).abs() < 1e-5, "{fused} for {plain}");
        }
    }
}
