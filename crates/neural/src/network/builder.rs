//! How a network gets its parameters. It names each one and leaves the rest to a supplier, which
//! draws it, reads it from a file, or copies it for a thread of the trainer.

use burn::tensor::Tensor;

use crate::error::Result;

pub(crate) type Supply<'a> = dyn FnMut(Slot) -> Result<Tensor<2>> + 'a;

/// The place of one parameter. All are matrices; a bias has one row.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "train"), allow(dead_code))]
pub(crate) struct Slot {
    pub(crate) name: String,
    pub(crate) shape: [usize; 2],
    /// Whether it maps states to states. Those are trained by Muon, and may be half precision.
    pub(crate) is_projection: bool,
    pub(crate) origin: Origin,
    start: Start,
}

/// Where a parameter comes from, and whether training changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Drawn, and trained.
    Fresh,
    /// From a pretrained encoder, and trained at that encoder's rate.
    Tuned,
    /// From a pretrained encoder, and left as it is.
    Frozen,
}

/// A parameter's value before training.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "train"), allow(dead_code))]
pub(super) enum Start {
    Constant(f32),
    /// Uniform noise with this standard deviation.
    Noise(f32),
}

#[cfg(feature = "train")]
impl Slot {
    pub(crate) fn draw(&self, rng: &mut crate::random::Rng) -> Vec<f32> {
        use rand::RngExt;
        let mut value = || match self.start {
            Start::Constant(value) => value,
            Start::Noise(deviation) => rng.random_range(-1.0..1.0) * deviation * 3f32.sqrt(),
        };
        (0..self.shape[0] * self.shape[1])
            .map(|_| value())
            .collect()
    }
}

pub(super) struct Builder<'a, 's> {
    prefix: String,
    origin: Origin,
    supply: &'a mut Supply<'s>,
}

impl<'a, 's> Builder<'a, 's> {
    pub(super) fn new(supply: &'a mut Supply<'s>) -> Self {
        Self {
            prefix: String::new(),
            origin: Origin::Fresh,
            supply,
        }
    }

    /// The builder of a part called `name`.
    pub(super) fn at(&mut self, name: impl std::fmt::Display) -> Builder<'_, 's> {
        Builder {
            prefix: format!("{}{name}.", self.prefix),
            origin: self.origin,
            supply: self.supply,
        }
    }

    /// The builder of those parameters of this part that are taken from a pretrained encoder.
    pub(super) fn taken(&mut self, origin: Origin) -> Builder<'_, 's> {
        Builder {
            prefix: self.prefix.clone(),
            origin,
            supply: self.supply,
        }
    }

    pub(super) fn parameter(
        &mut self,
        name: &str,
        shape: [usize; 2],
        start: Start,
    ) -> Result<Tensor<2>> {
        let slot = self.slot(name, shape, start);
        (self.supply)(slot)
    }

    /// The `weight` of a layer that maps states to states.
    pub(super) fn projection(&mut self, shape: [usize; 2], start: Start) -> Result<Tensor<2>> {
        let slot = Slot {
            is_projection: true,
            ..self.slot("weight", shape, start)
        };
        (self.supply)(slot)
    }

    fn slot(&self, name: &str, shape: [usize; 2], start: Start) -> Slot {
        Slot {
            name: self.prefix.clone() + name,
            shape,
            is_projection: false,
            origin: self.origin,
            start,
        }
    }
}
