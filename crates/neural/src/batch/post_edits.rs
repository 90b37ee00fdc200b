//! The post-edits that a sequence model learns to write, and their cross-entropy.

use burn::tensor::Tensor;

use super::Encoded;
use super::loss::{log_sum_exp, vocabulary, weighted_sum};
use crate::layers::Lines;
use crate::layers::basic::Embedding;
use crate::ops;
use crate::ops::{FORBIDDEN, Shapes, matrix};
use crate::vocabulary::subwords::START;

/// A row for each subword of each post-edit, and for its end.
pub(crate) struct PostEdits {
    pub(crate) lines: Lines,
    pub(super) gold: Vec<u32>,
    pub(super) weights: Vec<f32>,
    /// Each row, with each place in its MT that has its gold subword.
    matches: Vec<[usize; 2]>,
    smoothing: f32,
}

impl PostEdits {
    /// `fed` is the targets with some subwords hidden. `None` if no example has a target.
    pub(crate) fn new(
        examples: &[Encoded],
        fed: &[Vec<u32>],
        shapes: Shapes,
        [weight, smoothing]: [f32; 2],
    ) -> Option<Self> {
        fed.iter().find(|line| !line.is_empty())?;
        let lines: Vec<_> = fed.iter().map(Vec::as_slice).enumerate().collect();
        let lines = Lines::new(&lines, START, shapes);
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

    /// The weighted cross-entropy, as `[1, 1]`. `rewards` are the attention's scores of the MT.
    pub(crate) fn loss(
        &self,
        embedding: &Embedding,
        states: Tensor<2>,
        rewards: Option<Tensor<2>>,
    ) -> Tensor<2> {
        let [mut all, mut right] = vocabulary(embedding, states.clone(), &self.gold);
        // Chatterjee (2019), equation 6.3: the attention's scores join the vocabulary's in one softmax.
        if let Some(scores) = rewards {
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
            right = right * (1.0 - self.smoothing) + mean_score(embedding, states) * self.smoothing;
        }
        weighted_sum(all - right, &self.weights)
    }
}

/// The mean of each row's scores over the vocabulary, which is its score of the mean embedding.
fn mean_score(embedding: &Embedding, states: Tensor<2>) -> Tensor<2> {
    let (table, bias) = (embedding.table.tensor(), &embedding.bias);
    let mean = table.clone().mean_dim(0).reshape([table.dims()[1], 1]);
    ops::linear(states, mean, Some(bias.clone().mean_dim(1)))
}
