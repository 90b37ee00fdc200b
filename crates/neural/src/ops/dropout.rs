//! Dropout. In the kernels a mask is a hash of each place: it needs no lock and no memory, and a
//! resumed run draws the same one.

use burn::tensor::{Device, Distribution, Tensor};

use super::cpu::simd::vectorized;
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use crate::random;

/// The dropout of one forward pass; every use draws a new mask.
pub struct Dropout {
    rate: f32,
    seed: u64,
}

impl Dropout {
    pub(crate) fn new(rate: f32, seed: u64) -> Self {
        Self { rate, seed }
    }

    pub(crate) fn off() -> Self {
        Self::new(0.0, 0)
    }

    /// `dropout(x)`.
    pub fn apply(&mut self, x: Tensor<2>) -> Tensor<2> {
        if self.rate == 0.0 {
            return x;
        }
        self.add(Tensor::zeros(x.dims(), &x.device()), x)
    }

    /// What dropout multiplies by, for a mask that is used more than once.
    pub(crate) fn mask(&mut self, shape: [usize; 2], device: &Device) -> Tensor<2> {
        self.apply(Tensor::ones(shape, device))
    }

    /// `residual + dropout(x)`.
    pub(crate) fn add(&mut self, residual: Tensor<2>, x: Tensor<2>) -> Tensor<2> {
        if self.rate == 0.0 {
            let dtype = residual.dtype();
            return residual + super::cast(x, dtype);
        }
        self.seed = random::mix(&[self.seed]);
        let kernel = AddDropped {
            threshold: (f64::from(self.rate) * f64::from(u32::MAX)) as u32,
            scale: 1.0 / (1.0 - self.rate),
            key: self.seed as u32,
        };
        #[cfg(feature = "gpu")]
        if super::gpu::takes(&x) {
            let hashing = [kernel.key, kernel.threshold];
            return super::gpu::add_dropped([residual, x], hashing, kernel.scale);
        }
        if cpu::takes(&x) {
            return cpu::run(kernel, [residual, x]);
        }
        let kept = 1.0 - self.rate;
        let mask = x.random_like(Distribution::Bernoulli(kept.into()));
        residual + x * mask / kept
    }
}

struct AddDropped {
    /// A place whose hash is below this is dropped.
    threshold: u32,
    scale: f32,
    key: u32,
}

impl AddDropped {
    /// `join(other, mask * x)`, place by place.
    fn masked(&self, [other, x]: [View; 2], join: impl Fn(f32, f32) -> f32 + Copy) -> Matrix {
        let Self {
            threshold,
            scale,
            key,
        } = *self;
        // Behind a reference, `scale` would be loaded in a branch, and the loop stay scalar.
        vectorized(
            #[inline(always)]
            move || {
                Matrix::of_pairs(
                    other,
                    x,
                    #[inline(always)]
                    move |place, other, x| {
                        let mut hash = (place as u32).wrapping_mul(0x9e37_79b9) ^ key;
                        hash = (hash ^ (hash >> 16)).wrapping_mul(0x85eb_ca6b);
                        hash = (hash ^ (hash >> 13)).wrapping_mul(0xc2b2_ae35);
                        join(other, x * if hash < threshold { 0.0 } else { scale })
                    },
                )
            },
        )
    }
}

impl Kernel for AddDropped {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        (
            self.masked([inputs[0], inputs[1]], |residual, x| residual + x),
            (),
        )
    }

    fn backward(&self, _: &[View], (): &(), dy: View) -> Vec<Gradient> {
        let dx = self.masked([dy, dy], |_, dy| dy);
        vec![Gradient::Unchanged, Gradient::New(dx)]
    }
}
