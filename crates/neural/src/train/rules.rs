//! The rules by which one parameter's gradient becomes its step.

use burn::tensor::{Bool, DType, Tensor};

use crate::layers::{Origin, Slot};
use crate::ops::newton_schulz::orthogonal;
use crate::ops::update::{Adam, blend};
use crate::{OptimizerKind, TrainConfig};

const MOMENTUM: f32 = 0.95;
const ADAM_BETAS: [f32; 2] = [0.9, 0.98];
/// Of what is no projection: embeddings, biases and gains. And of all that is pretrained.
const SMALL_WEIGHT_DECAY: f32 = 0.01;

#[derive(Clone, Copy)]
pub(super) enum Rule {
    Muon,
    AdamW {
        weight_decay: f32,
    },
    Adagrad,
    /// AdamW, as in pretraining, at the encoder's own rate times this layer's share.
    Tuning {
        share: f32,
    },
}

/// One step's settings.
#[derive(Clone, Copy)]
pub(super) struct Update<'a> {
    pub(super) config: &'a TrainConfig,
    /// From 1.
    pub(super) step: u64,
    pub(super) rate: f32,
    pub(super) encoder_rate: f32,
    /// In which Muon may take its products.
    pub(super) precision: DType,
}

/// A weight, and all that a step changes with it.
#[derive(Clone)]
pub(super) struct Parameter {
    pub(super) rule: Rule,
    pub(super) weight: Tensor<2>,
    /// As the rule names them.
    pub(super) moments: Vec<Tensor<2>>,
    pub(super) average: Tensor<2>,
}

impl Rule {
    pub(super) fn of(slot: &Slot, config: &TrainConfig) -> Self {
        match (config.optimizer, slot.is_projection) {
            _ if slot.origin == Origin::Tuned => Self::Tuning {
                share: (config.layer_decay as f32).powi(slot.depth as i32),
            },
            (OptimizerKind::Adagrad, _) => Self::Adagrad,
            (OptimizerKind::Muon, true) => Self::Muon,
            (_, true) => Self::AdamW {
                weight_decay: config.weight_decay as f32,
            },
            (_, false) => Self::AdamW {
                weight_decay: SMALL_WEIGHT_DECAY,
            },
        }
    }

    /// What it remembers of earlier gradients, by the names in a checkpoint.
    pub(super) fn moments(self) -> &'static [&'static str] {
        match self {
            Self::Muon => &["velocity"],
            Self::AdamW { .. } | Self::Tuning { .. } => &["mean", "square"],
            Self::Adagrad => &["squares"],
        }
    }

    /// Its numbers, if it is a kind of AdamW.
    fn adam(self, update: &Update) -> Option<Adam> {
        let (rate, decay) = match self {
            Self::AdamW { weight_decay } => (update.rate, weight_decay),
            Self::Tuning { share } => (update.encoder_rate * share, SMALL_WEIGHT_DECAY),
            Self::Muon | Self::Adagrad => return None,
        };
        let [first, second] = ADAM_BETAS.map(|beta| 1.0 - beta.powf(update.step as f32));
        Some(Adam {
            betas: ADAM_BETAS,
            kept: 1.0 - rate * decay,
            rate: rate * second.sqrt() / first,
        })
    }
}

impl Update<'_> {
    /// The share of itself that the average keeps. Early on it forgets faster: the first weights
    /// are noise.
    fn averaged(&self) -> f64 {
        self.config
            .average
            .min(self.step as f64 / (self.step as f64 + 9.0))
    }

    /// The share of a weight that Muon's decay leaves, and its rate. That gives the step the size
    /// that AdamW's has, so that both take one learning rate.
    fn muon(&self, [rows, columns]: [usize; 2]) -> [f32; 2] {
        let size = 0.2 * (rows.max(columns) as f32).sqrt();
        [
            1.0 - self.rate * self.config.weight_decay as f32,
            self.rate * size,
        ]
    }
}

impl Parameter {
    pub(super) fn stepped(self, gradient: Tensor<2>, update: &Update) -> Self {
        let Self {
            rule,
            weight,
            mut moments,
            average,
        } = self;
        let mut moment = || moments.remove(0);
        let (weight, moments) = if let Some(adam) = rule.adam(update) {
            let [weight, mean, square] = adam.step([weight, moment(), moment()], gradient);
            (weight, vec![mean, square])
        } else if matches!(rule, Rule::Adagrad) {
            let squares = moment() + gradient.clone().square();
            let step = gradient * update.rate / (squares.clone().sqrt() + 1e-10);
            (weight - step, vec![squares])
        } else {
            let velocity = blend(MOMENTUM, moment(), 1.0, gradient.clone());
            let nesterov = blend(1.0, gradient, MOMENTUM, velocity.clone());
            let direction = orthogonal(nesterov, update.precision);
            let [kept, rate] = update.muon(weight.dims());
            (blend(kept, weight, -rate, direction), vec![velocity])
        };
        let kept = update.averaged();
        Self {
            average: blend(kept as f32, average, (1.0 - kept) as f32, weight.clone()),
            rule,
            weight,
            moments,
        }
    }

    /// `old` in place of itself, if a step is to be skipped.
    pub(super) fn or(self, old: Self, skip: &Tensor<2, Bool>) -> Self {
        let skip = skip.clone().expand(self.weight.dims());
        let or = |(new, old): (Tensor<2>, Tensor<2>)| new.mask_where(skip.clone(), old);
        Self {
            rule: self.rule,
            weight: or((self.weight, old.weight)),
            moments: self.moments.into_iter().zip(old.moments).map(or).collect(),
            average: or((self.average, old.average)),
        }
    }
}

/// [`Parameter::stepped`] and [`Parameter::or`] for all parameters, by the GPU's kernels.
#[cfg(feature = "gpu")]
pub(super) fn stepped_on_gpu(
    all: Vec<(Parameter, Tensor<2>)>,
    factor: Tensor<2>,
    skip: Option<&Tensor<2, Bool>>,
    update: &Update,
) -> Vec<Parameter> {
    use std::collections::BTreeMap;

    /// The most values in one of Muon's stacks, unless a single matrix has more.
    const STACKED: usize = 16 << 20;

    let step = crate::ops::gpu::update::Step {
        factor: skip
            .into_iter()
            .fold(factor, |it, skip| it.mask_fill(skip.clone(), -1.0)),
        averaged: update.averaged() as f32,
    };
    let set = |it: &mut Parameter, new: &[Tensor<2>]| {
        (it.weight, it.average, it.moments) = (new[0].clone(), new[1].clone(), new[2..].to_vec());
    };
    let (mut parameters, gradients): (Vec<_>, Vec<_>) = all.into_iter().unzip();
    let mut by_shape = BTreeMap::<_, Vec<_>>::new();
    for (it, gradient) in parameters.iter_mut().zip(gradients) {
        let Parameter {
            rule,
            weight,
            moments,
            average,
        } = &*it;
        if let Some(adam) = rule.adam(update) {
            let new = step.adam(adam, [weight, average, &moments[0], &moments[1]], &gradient);
            set(it, &new);
        } else if matches!(rule, Rule::Adagrad) {
            let new = step.adagrad(update.rate, [weight, average, &moments[0]], &gradient);
            set(it, &new);
        } else {
            by_shape
                .entry(weight.dims())
                .or_default()
                .push((it, gradient));
        }
    }
    for (shape, mut alike) in by_shape {
        let [kept, rate] = update.muon(shape);
        for stack in alike.chunks_mut((STACKED / (shape[0] * shape[1])).max(1)) {
            let old = stack.iter();
            let old = old.map(|(it, gradient)| [&it.weight, &it.average, &it.moments[0], gradient]);
            let new = step.muon(
                [MOMENTUM, kept, rate],
                update.precision,
                &Vec::from_iter(old),
            );
            stack
                .iter_mut()
                .zip(new)
                .for_each(|(it, new)| set(it.0, &new));
        }
    }
    parameters
}
