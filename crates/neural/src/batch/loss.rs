//! The named terms of a loss, and those that all architectures share.

use burn::tensor::Tensor;
use burn::tensor::activation::{log_sigmoid, sigmoid};

use super::{Batch, Scores, Targets};
use crate::layers::Backbone;
use crate::layers::basic::Embedding;
use crate::layers::tagger::SCORES;
use crate::ops::{self, gather, matrix};

/// What training minimises: the sum of some terms, each of which is logged under its name.
#[derive(Default)]
pub struct Losses(pub(crate) Vec<(&'static str, Tensor<2>)>);

impl Losses {
    /// The most names that the terms of one training can have.
    pub const MAX_TERMS: usize = 15;

    /// Adds a weighted term, which is a tensor of one number.
    pub fn add<const D: usize>(&mut self, name: &'static str, term: Tensor<D>) {
        self.0.push((name, term.reshape([1, 1])));
    }

    /// As `[1, 1]`; `None` without any term.
    pub(crate) fn total(&self) -> Option<Tensor<2>> {
        let terms = self.0.iter().map(|(_, term)| term.clone());
        terms.reduce(|sum, term| sum + term)
    }
}

impl Batch {
    /// The terms `tags` (binary cross-entropy) and `score` (squared error), as far as the batch has
    /// such labels, from a tagger's scores `[subword, score]`.
    pub fn tagging_losses(&self, tagged: Tensor<2>) -> Losses {
        let cells = tagged.reshape([self.inputs.spans.rows() * SCORES, 1]);
        let mut losses = Losses::default();
        if !self.tags.rows.is_empty() {
            losses.0.push(("tags", tags(cells.clone(), &self.tags)));
        }
        losses.0.extend(
            self.scores
                .as_ref()
                .map(|gold| ("score", scores(cells, gold))),
        );
        losses
    }

    /// Adds `masked_lm`, which teaches the encoder both languages where post-edits are few.
    pub(crate) fn add_masked_lm(
        &self,
        losses: &mut Losses,
        backbone: &Backbone,
        states: Tensor<2>,
    ) {
        if self.hidden.weights.iter().any(|&weight| weight > 0.0) {
            let states = backbone
                .masked_lm
                .forward(gather(states, &self.hidden.rows));
            let [all, right] = vocabulary(&backbone.embedding, states, &self.hidden.gold);
            losses
                .0
                .push(("masked_lm", weighted_sum(all - right, &self.hidden.weights)));
        }
    }
}

impl Targets<f32> {
    /// 1 for `BAD`, and -1 for `OK`.
    pub(super) fn signs(&self) -> Vec<f32> {
        self.gold.iter().map(|bad| 2.0 * bad - 1.0).collect()
    }
}

fn tags(cells: Tensor<2>, tags: &Targets<f32>) -> Tensor<2> {
    let signs = matrix(tags.signs(), 1, &cells.device());
    weighted_sum(
        -log_sigmoid(gather(cells, &tags.rows) * signs),
        &tags.weights,
    )
}

fn scores(cells: Tensor<2>, scores: &Scores) -> Tensor<2> {
    let device = cells.device();
    let means = ops::span_means(gather(cells, &scores.cells), &scores.words);
    let predicted = sigmoid(means); // [segment, 1]
    weighted_sum(
        (predicted - matrix(scores.gold.clone(), 1, &device)).square(),
        &scores.weights,
    )
}

/// The logarithm of the vocabulary's normaliser, and the gold subword's score: `[row, 1]` each.
pub(crate) fn vocabulary(embedding: &Embedding, states: Tensor<2>, gold: &[u32]) -> [Tensor<2>; 2] {
    let (table, bias) = (embedding.table.tensor(), embedding.bias.clone());
    let both = ops::vocabulary_scores([states, table, bias], gold);
    [0, 1].map(|column| both.clone().narrow(1, column, 1))
}

pub(crate) fn log_sum_exp(scores: Tensor<2>) -> Tensor<2> {
    let peak = scores.clone().detach().max_dim(1);
    (scores - peak.clone()).exp().sum_dim(1).log() + peak
}

pub(crate) fn weighted_sum(losses: Tensor<2>, weights: &[f32]) -> Tensor<2> {
    let weights = matrix(weights.to_vec(), 1, &losses.device());
    ops::total(losses * weights)
}
