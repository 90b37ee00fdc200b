//! A step of all the weights, and their moving average.
//!
//! Burn has these optimisers, but keeps Muon's state to itself and takes one parameter after
//! another. Here the state is named matrices, which go into the checkpoint beside the weights,
//! and the CPU's threads share the parameters: Muon is a sixth of the arithmetic of a step.

use burn::tensor::{Bool, DType, Tensor};
use rayon::prelude::*;

use super::rules::{Parameter, Rule, Update};
use super::scale::LossScale;
use super::terms::COLUMNS;
use crate::TrainConfig;
use crate::device::Device;
use crate::error::Result;
use crate::layers::Slot;
use crate::ops::cpu::bf16;
use crate::ops::update::{blend, sum_of_squares};
use crate::storage::WeightFile;
use crate::weights::Weights;

/// Sums over batches: a gradient for each parameter, and last, the row of the loss and its terms.
pub(super) type Gradients = Vec<Tensor<2>>;

/// The column of the gradient's norm in what a step returns.
pub(super) const NORM: usize = COLUMNS;
/// And with a scaled loss, that of the scale's new exponent.
pub(super) const EXPONENT: usize = COLUMNS + 1;

/// The weights, and all that a step needs beside the gradients.
#[derive(Clone)]
pub(super) struct Optimizer {
    pub(super) weights: Weights,
    states: Vec<State>,
    /// What the loss is to be multiplied by, in f16.
    pub(super) scale: Option<LossScale>,
}

#[derive(Clone)]
struct State {
    rule: Rule,
    /// As the rule names them.
    moments: Vec<Tensor<2>>,
    average: Tensor<2>,
}

impl Optimizer {
    pub(super) fn new(config: &TrainConfig, weights: Weights) -> Self {
        let state = |(slot, weight): (&Slot, &Tensor<2>)| {
            let rule = Rule::of(slot, config);
            State {
                rule,
                moments: rule.moments().iter().map(|_| weight.zeros_like()).collect(),
                average: weight.clone(),
            }
        };
        Self {
            states: weights
                .slots
                .iter()
                .zip(&weights.tensors)
                .map(state)
                .collect(),
            weights,
            scale: None,
        }
    }

    /// Reads the state that belongs to `weights`.
    pub(super) fn read(
        config: &TrainConfig,
        weights: Weights,
        file: &WeightFile,
        on: &Device,
    ) -> Result<Self> {
        let state = |slot: &Slot| {
            let read = |kind: &str| file.matrix(&format!("{kind}.{}", slot.name), slot.shape, on);
            let rule = Rule::of(slot, config);
            let moments = rule
                .moments()
                .iter()
                .map(|kind| read(kind))
                .collect::<Result<_>>()?;
            Ok(State {
                rule,
                moments,
                average: read("average")?,
            })
        };
        let scale = (file.has(LossScale::NAME)).then(|| file.matrix(LossScale::NAME, [1, 1], on));
        Ok(Self {
            states: weights.slots.iter().map(state).collect::<Result<_>>()?,
            weights,
            scale: scale.transpose()?.map(LossScale),
        })
    }

    /// Scales the loss if products are taken in f16, from where a checkpoint left the scale.
    pub(super) fn in_precision(mut self, precision: DType, on: &Device) -> Self {
        let scale = self.scale.take();
        self.scale =
            (precision == DType::F16).then(|| scale.unwrap_or_else(|| LossScale::new(on.burn())));
        self
    }

    /// The weights and the state, by the names that `read` looks for.
    pub(super) fn named(&self) -> impl Iterator<Item = (String, Tensor<2>)> {
        let states = self
            .weights
            .slots
            .iter()
            .zip(&self.states)
            .flat_map(|(slot, state)| {
                let kinds = state
                    .rule
                    .moments()
                    .iter()
                    .zip(&state.moments)
                    .chain([(&"average", &state.average)]);
                kinds.map(|(kind, tensor)| (format!("{kind}.{}", slot.name), tensor.clone()))
            });
        let scale = self
            .scale
            .clone()
            .map(|it| (LossScale::NAME.to_owned(), it.0));
        self.weights.named().chain(states).chain(scale)
    }

    /// Every tensor that it holds, the frozen weights too.
    pub(super) fn tensors_mut(&mut self) -> impl Iterator<Item = &mut Tensor<2>> {
        let Weights {
            tensors, frozen, ..
        } = &mut self.weights;
        let states = self.states.iter_mut();
        let states = states.flat_map(|it| it.moments.iter_mut().chain([&mut it.average]));
        let frozen = frozen.iter_mut().map(|it| &mut it.1);
        let scale = self.scale.iter_mut().map(|it| &mut it.0);
        tensors.iter_mut().chain(frozen).chain(states).chain(scale)
    }

    pub(super) fn averaged(&self) -> Weights {
        let tensors = self
            .states
            .iter()
            .map(|state| state.average.clone())
            .collect();
        self.weights.with(tensors)
    }

    /// Takes a step, unless a scaled gradient has overflowed. Returns the row of the loss, and then
    /// the columns [`NORM`] and [`EXPONENT`], without waiting.
    pub(super) fn step(
        &mut self,
        mut gradients: Gradients,
        update: &Update,
        on: &Device,
    ) -> Tensor<2> {
        let loss = gradients.pop().expect("the loss comes last");
        let mut norm = squares(&gradients, on).sqrt();
        let clip =
            |norm: &Tensor<2>| ((norm.clone() + 1e-6).recip() * update.config.clip).clamp_max(1.0);
        let Some(mut scale) = self.scale.take() else {
            self.descend(gradients, clip(&norm), None, update, on);
            return Tensor::cat(vec![loss, norm], 1);
        };
        // Written so that it holds for NaN too.
        let overflowed = norm.clone().lower_elem(1e30).bool_not();
        norm = norm / scale.factor();
        let factor = clip(&norm) / scale.factor();
        self.descend(gradients, factor, Some(&overflowed), update, on);
        scale.adapt(overflowed);
        Tensor::cat(vec![loss, norm, self.scale.insert(scale).0.clone()], 1)
    }

    /// Each gradient is multiplied by `factor`, `[1, 1]`.
    fn descend(
        &mut self,
        gradients: Vec<Tensor<2>>,
        factor: Tensor<2>,
        skip: Option<&Tensor<2, Bool>>,
        update: &Update,
        on: &Device,
    ) {
        // Taken out, so that each tensor has one owner and is changed in place.
        let all = std::mem::take(&mut self.weights.tensors).into_iter();
        let all = all.zip(std::mem::take(&mut self.states)).zip(gradients);
        let all = Vec::from_iter(all.map(|((weight, state), gradient)| {
            let State {
                rule,
                moments,
                average,
            } = state;
            (
                Parameter {
                    rule,
                    weight,
                    moments,
                    average,
                },
                gradient,
            )
        }));
        let one_by_one = |all| {
            map(all, on, |(parameter, gradient): (Parameter, Tensor<2>)| {
                let old = skip.map(|skip| (skip, parameter.clone()));
                let step = || parameter.stepped(gradient * factor.clone(), update);
                let new = bf16::scope(update.precision == DType::BF16, step);
                match old {
                    Some((skip, old)) => new.or(old, skip),
                    None => new,
                }
            })
        };
        let stepped = match on.has_kernels() {
            #[cfg(feature = "gpu")]
            true => super::rules::stepped_on_gpu(all, factor.clone(), skip, update),
            _ => one_by_one(all),
        };
        (self.weights.tensors, self.states) = (stepped.into_iter())
            .map(
                |Parameter {
                     rule,
                     weight,
                     moments,
                     average,
                 }| {
                    (
                        weight,
                        State {
                            rule,
                            moments,
                            average,
                        },
                    )
                },
            )
            .unzip();
    }
}

/// The sums of several replicas' or passes' sums.
pub(super) fn added(all: Vec<Gradients>, on: &Device) -> Gradients {
    let mut by_parameter = vec![Vec::new(); all[0].len()];
    for sums in all {
        by_parameter
            .iter_mut()
            .zip(sums)
            .for_each(|(all, sum)| all.push(sum));
    }
    map(by_parameter, on, |all| {
        let sum = all.into_iter().reduce(|a, b| blend(1.0, a, 1.0, b));
        sum.expect("there is a replica")
    })
}

/// `[1, 1]`.
fn squares(gradients: &[Tensor<2>], on: &Device) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if on.has_kernels() {
        return crate::ops::gpu::update::sum_of_squares(gradients);
    }
    Tensor::cat(map(gradients.to_vec(), on, sum_of_squares), 0).sum_dim(0)
}

/// In parallel on the CPU; in order on a device, which has one queue.
fn map<T: Send, U: Send>(
    items: Vec<T>,
    on: &Device,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if on.is_cpu() {
        items.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}
