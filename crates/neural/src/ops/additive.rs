//! Additive attention (Bahdanau et al.) for one step of a recurrent decoder.
//!
//! The score of a key is `vector · tanh(query + key)`. There is an attention for each side of the
//! input, with a block of the queries' columns and a row of the vectors, and their contexts add up.

use burn::tensor::{Tensor, activation::softmax};

use super::cpu::simd::{add_scaled, dot, exp, max, sum, tanh, vectorized};
use super::cpu::{Matrix, View};
use super::gru::first_rows;
use super::{FORBIDDEN, Spans};

/// One side as operations of the graph, laid out once for all steps.
pub(super) struct PlainSide {
    keys: Tensor<2>,   // [sequence * longest, width]
    values: Tensor<2>, // [sequence * longest, width]
    bias: Tensor<2>,   // [sequence, longest]
    vector: Tensor<2>, // [1, width]
}

impl PlainSide {
    pub(super) fn new([keys, values, vector]: [Tensor<2>; 3], spans: &Spans) -> Self {
        Self {
            bias: spans.bias(&keys.device()),
            keys: spans.split(keys).flatten(0, 1),
            values: spans.split(values).flatten(0, 1),
            vector,
        }
    }

    /// The contexts `[query, width]` and the scores `[query, longest]` of the first sequences.
    pub(super) fn attend(&self, queries: Tensor<2>) -> [Tensor<2>; 2] {
        let ([count, width], longest) = (queries.dims(), self.bias.dims()[1]);
        let [keys, values] = [&self.keys, &self.values].map(|x| first_rows(x, count * longest));
        let (vector, bias) = (self.vector.clone(), first_rows(&self.bias, count));
        #[cfg(feature = "gpu")]
        if super::gpu::takes(&queries) {
            let both = super::gpu::additive_attention([queries, keys, values, vector], bias);
            return [
                both.clone().narrow(1, 0, width),
                both.narrow(1, width, longest),
            ];
        }
        let [keys, values] = [keys, values].map(|x| x.reshape([count, longest, width]));
        let hidden = (keys + queries.reshape([count, 1, width])).tanh();
        let scores = (hidden * vector.unsqueeze()).sum_dim(2);
        let scores = scores.reshape([count, longest]) + bias;
        let weights = softmax(scores.clone(), 1).reshape([count, 1, longest]);
        [weights.matmul(values).reshape([count, width]), scores]
    }
}

/// All sides on the CPU.
#[derive(Clone, Copy)]
pub(super) struct Additive<'a> {
    pub(super) sides: &'a [Spans],
    pub(super) keys: View<'a>,
    pub(super) values: View<'a>,
    pub(super) vectors: View<'a>,
}

/// One step's attention.
pub(super) struct Attended {
    pub(super) contexts: Matrix,
    /// Of the first side: `[query, longest]`.
    pub(super) scores: Matrix,
    /// Of every key, by query and then by side.
    weights: Vec<f32>,
}

impl Additive<'_> {
    pub(super) fn forward(self, queries: View) -> Attended {
        let width = self.keys.columns;
        let mut contexts = Matrix::zeros(queries.rows, width);
        let mut first_scores = Matrix::zeros(queries.rows, self.sides[0].longest());
        first_scores.values.fill(FORBIDDEN);
        let (mut weights, mut hidden) = (Vec::new(), vec![0.0; width]);
        vectorized(
            #[inline(always)]
            || {
                for (row, queries) in queries.rows().enumerate() {
                    for (side, query) in queries.chunks_exact(width).enumerate() {
                        let (keys, first) = (self.sides[side].ranges()[row].clone(), weights.len());
                        for key in keys.clone() {
                            activate(&mut hidden, query, self.keys.row(key));
                            weights.push(dot(&hidden, self.vectors.row(side)));
                        }
                        let scores = &mut weights[first..];
                        if side == 0 {
                            first_scores.row_mut(row)[..scores.len()].copy_from_slice(scores);
                        }
                        normalise(scores);
                        for (key, &weight) in keys.zip(&*scores) {
                            add_scaled(contexts.row_mut(row), weight, self.values.row(key));
                        }
                    }
                }
            },
        );
        Attended {
            contexts,
            scores: first_scores,
            weights,
        }
    }

    /// Adds to the gradients of the keys, the values and the vectors, and returns the queries'.
    /// The hidden layer is computed again: kept, it would be the largest thing in memory by far.
    pub(super) fn backward(
        self,
        (queries, attended): (View, &Attended),
        [dcontexts, dfirst_scores]: [View; 2],
        [dkeys, dvalues, dvectors]: &mut [Matrix; 3],
    ) -> Matrix {
        let width = self.keys.columns;
        let mut dqueries = Matrix::zeros_like(queries);
        let (mut first, mut dweights, mut hidden) = (0, Vec::new(), vec![0.0; width]);
        vectorized(
            #[inline(always)]
            || {
                for (row, queries) in queries.rows().enumerate() {
                    for (side, query) in queries.chunks_exact(width).enumerate() {
                        let keys = self.sides[side].ranges()[row].clone();
                        let weights = &attended.weights[first..][..keys.len()];
                        first += keys.len();
                        dweights.clear();
                        for (key, &weight) in keys.clone().zip(weights) {
                            dweights.push(dot(dcontexts.row(row), self.values.row(key)));
                            add_scaled(dvalues.row_mut(key), weight, dcontexts.row(row));
                        }
                        let mean = dot(weights, &dweights);
                        let dquery = &mut dqueries.row_mut(row)[side * width..][..width];
                        for (index, key) in keys.enumerate() {
                            let mut dscore = weights[index] * (dweights[index] - mean);
                            if side == 0 {
                                dscore += dfirst_scores.row(row)[index];
                            }
                            activate(&mut hidden, query, self.keys.row(key));
                            add_scaled(dvectors.row_mut(side), dscore, &hidden);
                            for (hidden, vector) in hidden.iter_mut().zip(self.vectors.row(side)) {
                                *hidden = vector * (1.0 - *hidden * *hidden);
                            }
                            add_scaled(dquery, dscore, &hidden);
                            add_scaled(dkeys.row_mut(key), dscore, &hidden);
                        }
                    }
                }
            },
        );
        dqueries
    }
}

#[inline(always)]
fn activate(hidden: &mut [f32], query: &[f32], key: &[f32]) {
    for ((hidden, query), key) in hidden.iter_mut().zip(query).zip(key) {
        *hidden = tanh(query + key);
    }
}

/// A softmax in place. Weights too small to matter become zero, since products of them would be
/// subnormal, and slow.
#[inline(always)]
fn normalise(scores: &mut [f32]) {
    let peak = max(scores);
    for score in scores.iter_mut() {
        *score = if *score < peak - 30.0 {
            0.0
        } else {
            exp(*score - peak)
        };
    }
    let inverse = 1.0 / sum(scores);
    for score in scores {
        *score *= inverse;
    }
}
