//! What a loss needs to know of a softmax over the vocabulary.

use burn::tensor::Tensor;

use super::cpu::matmul::multiply_add;
use super::cpu::simd::{ColumnSoftmax, LANES, sum, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::gather;

/// Scores `states` `[row, width]` against `embeddings` `[subword, width]` and `bias`
/// `[1, subword]`. Returns `[row, 2]`: the logarithm of the normaliser, and the score of `gold`.
pub(crate) fn vocabulary_scores(
    [states, embeddings, bias]: [Tensor<2>; 3],
    gold: &[u32],
) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&states) {
        return super::gpu::vocabulary_scores([states, embeddings, bias], gold);
    }
    if cpu::takes(&states) {
        return cpu::run(VocabularyScores(gold.to_vec()), [states, embeddings, bias]);
    }
    // Not gathered from the scores: fused with the normaliser, that reads wrong cells on wgpu.
    let gold = (states.clone() * gather(embeddings.clone(), gold)).sum_dim(1)
        + gather(bias.clone().reshape([embeddings.dims()[0], 1]), gold);
    let scores = states.matmul(embeddings.transpose()) + bias; // [row, subword]
    let peak = scores.clone().detach().max_dim(1);
    let normaliser = (scores - peak.clone()).exp().sum_dim(1).log() + peak;
    Tensor::cat(vec![normaliser, gold], 1)
}

/// Rows scored at a time: their probabilities stay in the cache between the passes over them.
const BLOCK: usize = 4 * LANES;

struct VocabularyScores(Vec<u32>);

impl Kernel for VocabularyScores {
    /// The probabilities `[subword, row]` of each block. That way round, the embeddings are used
    /// as they lie.
    type Saved = Vec<Matrix>;

    fn forward(&self, inputs: &[View]) -> (Matrix, Self::Saved) {
        let (states, embeddings, bias) = (inputs[0], inputs[1], inputs[2]);
        let mut y = Matrix::zeros(states.rows, 2);
        let mut saved = Vec::new();
        for (gold, first) in self.0.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            let padded = gold.len().next_multiple_of(LANES);
            let states = states.block(first..first + gold.len(), 0..states.columns);
            let mut values = Vec::with_capacity(embeddings.rows * padded);
            for &bias in bias.values {
                values.resize(values.len() + padded, bias);
            }
            let mut scores = Matrix {
                values,
                rows: embeddings.rows,
                columns: padded,
            };
            multiply_add(
                &mut scores,
                [0, 0],
                embeddings,
                states.transpose().packed(padded).view(),
            );
            for (row, &gold) in gold.iter().enumerate() {
                y.row_mut(first + row)[1] = scores.view().row(gold as usize)[row];
            }
            let mut softmax = ColumnSoftmax::new(padded, 1.0);
            vectorized(
                #[inline(always)]
                || softmax.apply::<LANES>(&mut scores.values),
            );
            for row in 0..gold.len() {
                y.row_mut(first + row)[0] = softmax.log_normaliser(row);
            }
            saved.push(scores);
        }
        (y, saved)
    }

    fn backward(&self, inputs: &[View], saved: &Self::Saved, dy: View) -> Vec<Gradient> {
        let (states, embeddings, bias) = (inputs[0], inputs[1], inputs[2]);
        let [mut dstates, mut dembeddings, mut dbias] =
            [states, embeddings, bias].map(Matrix::zeros_like);
        let mut dscores = Matrix::zeros(embeddings.rows, 0);
        let blocks = self.0.chunks(BLOCK).zip((0..).step_by(BLOCK));
        for ((gold, first), probabilities) in blocks.zip(saved) {
            let rows = first..first + gold.len();
            let dnormaliser = dy
                .block(rows.clone(), 0..1)
                .transpose()
                .packed(probabilities.columns);
            dscores.columns = probabilities.columns;
            dscores.values.resize(probabilities.values.len(), 0.0);
            vectorized(
                #[inline(always)]
                || {
                    let rows = dscores.rows_mut().zip(probabilities.view().rows());
                    for ((dscores, probabilities), dbias) in rows.zip(&mut dbias.values) {
                        let factors = probabilities.iter().zip(&dnormaliser.values);
                        for (dscore, (probability, dnormaliser)) in dscores.iter_mut().zip(factors)
                        {
                            *dscore = probability * dnormaliser;
                        }
                        *dbias += sum(dscores);
                    }
                },
            );
            for (row, &gold) in gold.iter().enumerate() {
                dscores.row_mut(gold as usize)[row] += dy.row(first + row)[1];
                dbias.values[gold as usize] += dy.row(first + row)[1];
            }
            let dscores = dscores.view().block(0..embeddings.rows, 0..gold.len());
            multiply_add(&mut dstates, [first, 0], dscores.transpose(), embeddings);
            multiply_add(
                &mut dembeddings,
                [0, 0],
                dscores,
                states.block(rows, 0..states.columns),
            );
        }
        [dstates, dembeddings, dbias].map(Gradient::New).into()
    }
}
