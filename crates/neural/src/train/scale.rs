//! Dynamic loss scaling. f16 rounds small gradients to zero, so the loss is multiplied by a power
//! of two, which halves after a step that overflows and doubles after many that do not.

use burn::tensor::{Bool, Device, Tensor};

const FIRST_EXPONENT: f32 = 10.0;
const LARGEST_EXPONENT: f32 = 24.0;
/// The scale doubles after so many steps without an overflow.
const CALM_STEPS: f32 = 512.0;

/// The exponent of the scale, `[1, 1]`, whose fraction counts the calm steps. It stays on the
/// device, so that no step waits for the last one's verdict.
#[derive(Clone)]
pub(super) struct LossScale(pub(super) Tensor<2>);

impl LossScale {
    /// Its name in a checkpoint.
    pub(super) const NAME: &str = "loss_scale";

    pub(super) fn new(on: &Device) -> Self {
        Self(Tensor::full([1, 1], FIRST_EXPONENT, on))
    }

    pub(super) fn factor(&self) -> Tensor<2> {
        (self.0.clone().floor() * std::f32::consts::LN_2).exp()
    }

    pub(super) fn adapt(&mut self, overflowed: Tensor<2, Bool>) {
        let raised = (self.0.clone() + 1.0 / CALM_STEPS).clamp_max(LARGEST_EXPONENT);
        self.0 = raised.mask_where(overflowed, self.0.clone().floor() - 1.0);
    }
}
