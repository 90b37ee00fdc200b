//! The parameters of a network in training, as named matrices.

use burn::tensor::Tensor;

use crate::ModelConfig;
use crate::device::Device;
use crate::error::{Result, require};
use crate::layers::{Builder, Origin, Slot};
use crate::network::Network;

/// A network's parameters, in the order in which it asks for them.
#[derive(Clone)]
pub(crate) struct Weights {
    /// Those that training changes.
    pub(crate) slots: Vec<Slot>,
    pub(crate) tensors: Vec<Tensor<2>>,
    /// The others, by name. They have no gradient, no optimiser and no place in a checkpoint.
    pub(crate) frozen: Vec<(String, Tensor<2>)>,
    subwords: usize,
}

impl Weights {
    /// Makes each parameter of a network of these sizes with `make`.
    pub(crate) fn new(
        config: &ModelConfig,
        subwords: usize,
        on: &Device,
        mut make: impl FnMut(&Slot) -> Result<Tensor<2>>,
    ) -> Result<Self> {
        let mut weights = Self {
            slots: Vec::new(),
            tensors: Vec::new(),
            frozen: Vec::new(),
            subwords,
        };
        let mut supply = |slot: Slot| {
            let tensor = make(&slot)?;
            if slot.origin == Origin::Frozen {
                weights.frozen.push((slot.name, tensor.clone()));
            } else {
                weights.slots.push(slot);
                weights.tensors.push(tensor.clone());
            }
            Ok(tensor.into())
        };
        config
            .definition()?
            .build(Builder::new(&mut supply, on.burn()), config, subwords)?;
        let (name, allowed) = (
            config.architecture.name(),
            "an architecture with weights to train",
        );
        require(!weights.tensors.is_empty(), "model.kind", name, allowed)?;
        Ok(weights)
    }

    /// Assembles the network from copies of these parameters, in the same order.
    pub(crate) fn network(
        &self,
        config: &ModelConfig,
        trained: Vec<Tensor<2>>,
        frozen: Vec<Tensor<2>>,
    ) -> Result<Box<dyn Network>> {
        let device = trained[0].device();
        let (mut trained, mut frozen) = (trained.into_iter(), frozen.into_iter());
        let mut next = |slot: Slot| {
            let tensors = match slot.origin {
                Origin::Frozen => &mut frozen,
                Origin::Fresh | Origin::Added | Origin::Tuned => &mut trained,
            };
            Ok(tensors
                .next()
                .expect("a network asks for the same parameters each time")
                .into())
        };
        config
            .definition()?
            .build(Builder::new(&mut next, &device), config, self.subwords)
    }

    /// Drawn on the host, so that every device starts from the same numbers.
    pub(crate) fn random(
        config: &ModelConfig,
        subwords: usize,
        seed: u64,
        on: &Device,
    ) -> Result<Self> {
        let mut rng = crate::random::seeded(&[seed]);
        Self::new(config, subwords, on, |slot| {
            Ok(slot.draw(&mut rng, on.burn()))
        })
    }

    /// Those of the same network without its low-rank adapters, each added into its projection.
    pub(crate) fn merged(&self, without: &ModelConfig, on: &Device) -> Result<Self> {
        use crate::layers::basic::ADAPTER;
        let all = rustc_hash::FxHashMap::from_iter(self.named().chain(self.frozen.clone()));
        Self::new(without, self.subwords, on, |slot| {
            let own = all[&slot.name].clone();
            let part = slot.name.strip_suffix("weight").unwrap_or(&slot.name);
            Ok(
                match ADAPTER.map(|name| all.get(&format!("{part}{name}")).cloned()) {
                    [Some(down), Some(up)] => own + crate::ops::linear(down, up, None),
                    _ => own,
                },
            )
        })
    }

    pub(crate) fn count(&self) -> usize {
        let all = self
            .tensors
            .iter()
            .chain(self.frozen.iter().map(|it| &it.1));
        all.map(|tensor| tensor.shape().num_elements()).sum()
    }

    /// The same network with other values for what training changes.
    pub(crate) fn with(&self, tensors: Vec<Tensor<2>>) -> Self {
        Self {
            slots: self.slots.clone(),
            tensors,
            frozen: self.frozen.clone(),
            subwords: self.subwords,
        }
    }

    /// What training changes.
    pub(crate) fn named(&self) -> impl Iterator<Item = (String, Tensor<2>)> {
        self.slots
            .iter()
            .map(|slot| slot.name.clone())
            .zip(self.tensors.iter().cloned())
    }
}
