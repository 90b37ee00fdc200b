//! What a COMET model has on top of its encoder.

use burn::tensor::Tensor;
use burn::tensor::activation::{sigmoid, softmax};
use serde::{Deserialize, Serialize};

use super::pooling::{self, Pooling};
use crate::config::pretrained::Sizes;
use crate::error::Result;
use crate::layers::Builder;
use crate::layers::basic::Linear;
use crate::layers::builder::Start;
use crate::ops::{self, Spans};

/// The settings that a model folder keeps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Head {
    pub(super) class: Class,
    /// The hidden state that is pooled, 0 being the embeddings; without one, a mix of all.
    pub(super) layer: Option<usize>,
    /// Whether the mix's shares are the sparsemax of their logits, and not the softmax.
    pub(super) sparsemax: bool,
    /// Whether each layer is first standardised over all of a segment's tokens and channels.
    pub(super) layer_norm: bool,
    pub(super) pooling: Pooling,
    pub(super) hidden_sizes: Vec<usize>,
    pub(super) activation: Activation,
    pub(super) final_activation: Option<Activation>,
    /// The hidden state from which tokens are classified, and the number of severities.
    pub(super) word_level: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Class {
    /// Encodes the MT and the source apart.
    Referenceless,
    /// Encodes them as a pair, as CometKiwi does.
    Unified,
    /// The same, and its score takes in its error spans.
    Xcomet,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Activation {
    Tanh,
    Sigmoid,
}

impl Head {
    /// Whether an encoder of so many layers can have it.
    pub(super) fn fits(&self, layers: usize) -> bool {
        let (word_layer, severities) = self.word_level.unwrap_or((0, 1));
        let is_small = |size: &usize| (1..=1 << 16).contains(size);
        self.layer.unwrap_or(0).max(word_layer) <= layers
            && self.hidden_sizes.iter().chain([&severities]).all(is_small)
    }
}

pub(super) struct Heads {
    pub(super) head: Head,
    /// The logits of the layers' shares `[1, layer]`, and the mix's scale `[1, 1]`.
    mix: Option<[Tensor<2>; 2]>,
    estimator: Vec<Linear>,
    classifier: Option<Linear>,
}

pub(super) struct Output {
    pub(super) scores: Tensor<2>, // [segment, 1]
    /// The logits of no error, and then of each severity: `[token, label]`.
    pub(super) labels: Option<Tensor<2>>,
    /// Those that the labels are read from, or else the last: `[token, width]`.
    pub(super) states: Tensor<2>,
}

impl Heads {
    pub(super) fn build(mut at: Builder, head: Head, sizes: &Sizes) -> Result<Self> {
        let mut row = |name, length| at.parameter(name, [1, length], Start::Constant(0.0));
        let mix = match head.layer {
            Some(_) => None,
            None => Some([row("mix", sizes.layers + 1)?, row("gamma", 1)?]),
        };
        let joined = if head.class == Class::Referenceless {
            4
        } else {
            1
        };
        let widths = [&[joined * sizes.width], &head.hidden_sizes[..], &[1]].concat();
        let layer = |(index, widths): (usize, &[usize])| {
            Linear::head(at.at("estimator").at(index), widths[0], widths[1])
        };
        let estimator = widths
            .windows(2)
            .enumerate()
            .map(layer)
            .collect::<Result<_>>()?;
        let classifier =
            |(_, severities)| Linear::head(at.at("classifier"), sizes.width, severities + 1);
        Ok(Self {
            classifier: head.word_level.map(classifier).transpose()?,
            mix,
            estimator,
            head,
        })
    }

    /// From the embeddings and each layer's states. A model that encodes them apart has a span for
    /// each MT, and then one for its source.
    pub(super) fn forward(&self, layers: &[Tensor<2>], spans: &Spans) -> Output {
        let mut x = self.head.pooling.apply(self.mixed(layers, spans), spans); // [span, width]
        if self.head.class == Class::Referenceless {
            let side = |first: u32| Vec::from_iter((first..x.dims()[0] as u32).step_by(2));
            let [mt, src] = [0, 1].map(|first| ops::gather(x.clone(), &side(first)));
            let (product, distance) = (mt.clone() * src.clone(), (mt.clone() - src.clone()).abs());
            x = Tensor::cat(vec![mt, src, product, distance], 1);
        }
        for (index, layer) in self.estimator.iter().enumerate() {
            let activation = match index + 1 == self.estimator.len() {
                true => self.head.final_activation,
                false => Some(self.head.activation),
            };
            x = match (layer.forward(x), activation) {
                (x, Some(Activation::Tanh)) => x.tanh(),
                (x, Some(Activation::Sigmoid)) => sigmoid(x),
                (x, None) => x,
            };
        }
        let states = &layers[self.head.word_level.map_or(layers.len() - 1, |it| it.0)];
        Output {
            scores: x,
            labels: self
                .classifier
                .as_ref()
                .map(|it| it.forward(states.clone())),
            states: states.clone(),
        }
    }

    fn mixed(&self, layers: &[Tensor<2>], spans: &Spans) -> Tensor<2> {
        let Some([logits, gamma]) = self.mix.clone() else {
            return layers[self.head.layer.unwrap_or_default()].clone();
        };
        let shares = match self.head.sparsemax {
            true => sparsemax(logits),
            false => softmax(logits, 1),
        } * gamma;
        let parts = layers.iter().cloned().enumerate().map(|(index, x)| {
            let x = match self.head.layer_norm {
                true => pooling::standardized(x, spans),
                false => x,
            };
            x * shares.clone().narrow(1, index, 1)
        });
        parts
            .reduce(|sum, part| sum + part)
            .expect("there are embeddings")
    }
}

/// The projection of a row onto the simplex (Martins and Astudillo, 2016). Its threshold is the
/// largest over k of (the sum of the k largest - 1) / k, which needs no sorting.
fn sparsemax(logits: Tensor<2>) -> Tensor<2> {
    let count = logits.dims()[1];
    let all = logits.clone().expand([count, count]);
    let own = logits.clone().reshape([count, 1]).expand([count, count]);
    let is_as_large = all.clone().greater_equal(own).float(); // [k, layer]
    let thresholds = ((all * is_as_large.clone()).sum_dim(1) - 1.0) / is_as_large.sum_dim(1);
    (logits - thresholds.max_dim(0)).clamp_min(0.0)
}

/// Two logits `[token, 1]`: that a token has an error, and that this is worse than minor. Each is
/// positive where the likeliest label says so.
pub(super) fn error_and_major(labels: Tensor<2>) -> [Tensor<2>; 2] {
    let count = labels.dims()[1];
    [0, 1].map(|label| match count - label - 1 {
        0 => labels.clone().narrow(1, 0, 1).zeros_like() - 1.0,
        worse => {
            let best = labels.clone().narrow(1, label + 1, worse).max_dim(1);
            best - labels.clone().narrow(1, label, 1)
        }
    })
}
