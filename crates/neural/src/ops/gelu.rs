//! The Gaussian error linear unit.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

use burn::tensor::{Tensor, activation};

use super::cpu::simd::{exp, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};

/// `x · Φ(x)`, place by place.
pub(crate) fn gelu(x: Tensor<2>) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::gelu(x);
    }
    if cpu::takes(&x) {
        cpu::run_in_place(Gelu, [x], |_, x, _| apply(x))
    } else {
        activation::gelu(x)
    }
}

#[inline(always)]
fn bell(x: f32) -> f32 {
    exp(-0.5 * x * x)
}

/// The standard normal distribution and density at `x`, to 1e-7 (Abramowitz and Stegun, 7.1.26).
#[inline(always)]
fn normal(x: f32, bell: f32) -> (f32, f32) {
    let t = 1.0 / (1.0 + 0.327_591_1 * FRAC_1_SQRT_2 * x.abs());
    let high_terms = 1.421_413_7 + t * (-1.453_152 + t * 1.061_405_4);
    let tail = 0.5 * bell * t * (0.254_829_6 + t * (-0.284_496_74 + t * high_terms));
    let distribution = if x < 0.0 { tail } else { 1.0 - tail };
    (distribution, bell * (0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2))
}

fn apply(values: &mut [f32]) {
    vectorized(
        #[inline(always)]
        || {
            // In two loops, whose shorter chains of arithmetic the processor can overlap.
            let mut bells = [0.0; 256];
            for values in values.chunks_mut(bells.len()) {
                for (slot, &x) in bells.iter_mut().zip(&*values) {
                    *slot = bell(x);
                }
                for (x, &bell) in values.iter_mut().zip(&bells) {
                    *x *= normal(*x, bell).0;
                }
            }
        },
    );
}

struct Gelu;

impl Kernel for Gelu {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        let mut y = Matrix::copy_of(inputs[0]);
        apply(&mut y.values);
        (y, ())
    }

    fn backward(&self, inputs: &[View], (): &(), dy: View) -> Vec<Gradient> {
        let x = inputs[0];
        let dx = vectorized(
            #[inline(always)]
            || {
                let mut dx = Matrix::of_pairs(
                    x,
                    x,
                    #[inline(always)]
                    |_, x, _| bell(x),
                );
                for ((dx, &x), dy) in dx.values.iter_mut().zip(x.values).zip(dy.values) {
                    let (distribution, density) = normal(x, *dx);
                    *dx = dy * (distribution + x * density);
                }
                dx
            },
        );
        vec![Gradient::New(dx)]
    }
}
