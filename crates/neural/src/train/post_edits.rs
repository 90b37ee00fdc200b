//! The post-edits that a sequence model learns to write, and their surprise.

use burn::tensor::Tensor;

use super::example::Encoded;
use super::loss::{log_sum_exp, vocabulary, weighted_sum};
use crate::network::Network;
use crate::network::sequence::{Lines, Written};
use crate::ops::{self, FORBIDDEN, Shapes, matrix};

/// A row for each subword of each post-edit, and for its end.
pub(super) struct PostEdits {
    pub(super) lines: Lines,
    gold: Vec<u32>,
    weights: Vec<f32>,
    /// Each row, with each place in its MT that has its gold subword.
    matches: Vec<[usize; 2]>,
    smoothing: f32,
}

impl PostEdits {
    /// `fed` is the targets with some subwords hidden. `None` if no example has a target.
    pub(super) fn new(
        examples: &[Encoded],
        fed: &[Vec<u32>],
        shapes: Shapes,
        [weight, smoothing]: [f32; 2],
    ) -> Option<Self> {
        fed.iter().find(|line| !line.is_empty())?;
        let lines: Vec<_> = fed.iter().map(Vec::as_slice).enumerate().collect();
        let lines = Lines::new(&lines, shapes);
        let mut matches = Vec::new();
        for (Encoded { input, target, .. }, rows) in examples.iter().zip(lines.spans.ranges()) {
            for (gold, row) in target.iter().zip(rows.clone()) {
                let places = (0..input.mt_len()).filter(|&place| input.ids[place] == *gold);
                matches.extend(places.map(|place| [row, place]));
            }
        }
        let gold = examples.iter().flat_map(|e| e.target.iter().copied());
        Some(Self {
            gold: lines.spans.place(gold),
            weights: lines.spans.place(std::iter::repeat(weight)),
            lines,
            matches,
            smoothing,
        })
    }

    /// The weighted cross-entropy, as `[1, 1]`.
    pub(super) fn loss(&self, network: &Network, written: Written) -> Tensor<2> {
        let Written { states, mt_scores } = written;
        let [mut all, mut right] = vocabulary(network, states.clone(), &self.gold);
        // Equation 6.3 of the thesis: the attention's scores join the vocabulary's in one softmax.
        if let Some(scores) = mt_scores.filter(|_| network.config.attention_reward) {
            let [rows, longest] = scores.dims();
            let mut is_right = vec![FORBIDDEN; rows * longest];
            for [row, place] in &self.matches {
                is_right[row * longest + place] = 0.0;
            }
            let is_right = matrix(is_right, longest, &scores.device());
            all = log_sum_exp(Tensor::cat(vec![all, scores.clone()], 1));
            right = log_sum_exp(Tensor::cat(vec![right, scores + is_right], 1));
        }
        if self.smoothing > 0.0 {
            right = right * (1.0 - self.smoothing) + mean_score(network, states) * self.smoothing;
        }
        weighted_sum(all - right, &self.weights)
    }
}

/// The mean of each row's scores over the vocabulary, which is its score of the mean embedding.
fn mean_score(network: &Network, states: Tensor<2>) -> Tensor<2> {
    let (table, bias) = (&network.embedding.table, &network.embedding.bias);
    let mean = table.clone().mean_dim(0).reshape([table.dims()[1], 1]);
    ops::linear(states, mean, Some(bias.clone().mean_dim(1)))
}
