//! How a network gets its parameters. It names each one and leaves the rest to a supplier, which
//! draws it, reads it from a file, or copies it for a thread of the trainer.

use std::sync::Arc;

use burn::tensor::{Device, Tensor};

use crate::config::pretrained::Pretrained;
use crate::error::Result;
use crate::ops::Weight;
use crate::ops::cpu::Layout;

pub(crate) type Supply<'a> = dyn FnMut(Slot) -> Result<Weight> + 'a;

/// The place of one parameter. All are matrices; a bias has one row.
#[derive(Clone)]
#[cfg_attr(not(feature = "train"), allow(dead_code))]
pub(crate) struct Slot {
    pub(crate) name: String,
    pub(crate) shape: [usize; 2],
    /// Whether it maps states to states. Those are trained by Muon, and may be half precision.
    pub(crate) is_projection: bool,
    /// How it may be packed, if the network takes it as a [`Weight`].
    pub(crate) layout: Option<Layout>,
    pub(crate) origin: Origin,
    /// The pretrained layers that lie above it, each of which lowers its learning rate.
    pub(crate) depth: usize,
    pub(super) start: Start,
}

/// Where a parameter comes from, and whether training changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Drawn, and trained.
    Fresh,
    /// The same, and drawn even where training starts from a model that lacks it.
    Added,
    /// From a pretrained model, and trained at that model's rate.
    Tuned,
    /// From a pretrained model, and left as it is.
    Frozen,
}

/// A parameter's value before training.
#[derive(Clone)]
#[cfg_attr(not(feature = "train"), allow(dead_code))]
pub(crate) enum Start {
    Constant(f32),
    /// Uniform noise with this standard deviation.
    Noise(f32),
    /// Whatever a layer of Burn's draws, given a seed.
    Lazy(Arc<dyn Fn(u64) -> Tensor<2> + Send + Sync>),
}

#[cfg(feature = "train")]
impl Slot {
    pub(crate) fn draw(&self, rng: &mut crate::random::Rng, on: &Device) -> Tensor<2> {
        use rand::RngExt;
        let [rows, columns] = self.shape;
        let values = match &self.start {
            Start::Constant(value) => vec![*value; rows * columns],
            Start::Noise(deviation) => {
                let noise = |_| rng.random_range(-1.0..1.0) * deviation * 3f32.sqrt();
                (0..rows * columns).map(noise).collect()
            }
            Start::Lazy(draw) => return draw(rng.random()),
        };
        crate::ops::matrix(values, columns, on)
    }
}

/// Gives a network its parameters: new ones, those of a checkpoint, or a replica's copies.
pub struct Builder<'a, 's> {
    prefix: String,
    origin: Origin,
    depth: usize,
    /// Of the low-rank adapters that are trained in place of tuned projections; 0 for none.
    rank: usize,
    pub(super) supply: &'a mut Supply<'s>,
    pub(super) device: &'a Device,
}

impl<'a, 's> Builder<'a, 's> {
    pub(crate) fn new(supply: &'a mut Supply<'s>, device: &'a Device) -> Self {
        Self {
            prefix: String::new(),
            origin: Origin::Fresh,
            depth: 0,
            rank: 0,
            supply,
            device,
        }
    }

    /// The builder of a part called `name`.
    pub(crate) fn at(&mut self, name: impl std::fmt::Display) -> Builder<'_, 's> {
        let mut part = self.same();
        part.prefix += &format!("{name}.");
        part
    }

    pub(crate) fn same(&mut self) -> Builder<'_, 's> {
        self.taken(self.origin)
    }

    /// The builder of those parameters of this part that have another origin.
    pub(crate) fn taken(&mut self, origin: Origin) -> Builder<'_, 's> {
        Builder {
            prefix: self.prefix.clone(),
            origin,
            depth: self.depth,
            rank: self.rank,
            supply: self.supply,
            device: self.device,
        }
    }

    /// The builder of what belongs to one of a pretrained model's `layers`, counted from 0.
    pub(crate) fn in_layer(
        &mut self,
        layer: usize,
        layers: usize,
        settings: &Pretrained,
    ) -> Builder<'_, 's> {
        let mut part = self.taken(match layer < settings.frozen_layers {
            true => Origin::Frozen,
            false => Origin::Tuned,
        });
        (part.depth, part.rank) = (layers - 1 - layer, settings.lora);
        part
    }

    /// The rank of the adapter that a projection of this part gets, if it gets one.
    pub(super) fn adapter_rank(&self) -> Option<usize> {
        Some(self.rank).filter(|&rank| rank > 0 && self.origin == Origin::Tuned)
    }

    pub(crate) fn parameter(
        &mut self,
        name: &str,
        shape: [usize; 2],
        start: Start,
    ) -> Result<Tensor<2>> {
        let slot = self.slot(name, shape, start);
        (self.supply)(slot).map(|it| it.tensor())
    }

    /// Embeddings, of which rows are picked, and against which states may be scored.
    pub(crate) fn table(&mut self, name: &str, shape: [usize; 2], start: Start) -> Result<Weight> {
        let is_table = true;
        let slot = Slot {
            layout: Some(Layout { shape, is_table }),
            ..self.slot(name, shape, start)
        };
        (self.supply)(slot)
    }

    /// The `weight` of a layer that maps states to states.
    pub(crate) fn projection(&mut self, shape: [usize; 2], start: Start) -> Result<Weight> {
        let is_table = false;
        let slot = Slot {
            is_projection: true,
            layout: Some(Layout { shape, is_table }),
            ..self.slot("weight", shape, start)
        };
        (self.supply)(slot)
    }

    pub(super) fn slot(&self, name: &str, shape: [usize; 2], start: Start) -> Slot {
        Slot {
            name: self.prefix.clone() + name,
            shape,
            is_projection: false,
            layout: None,
            origin: self.origin,
            depth: self.depth,
            start,
        }
    }
}
