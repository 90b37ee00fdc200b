//! The scores with which a step points at the subwords of its own segment.

use std::ops::Range;

use burn::tensor::Tensor;

use super::cpu::matmul::multiply_add;
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::{FORBIDDEN, Spans};

/// `[query row, longest key span]`: each query's product with each key of its segment, and
/// [`FORBIDDEN`] past the segment's end.
pub(crate) fn pair_scores([queries, keys]: [Tensor<2>; 2], spans: [&Spans; 2]) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::fits(&queries, 1) {
        return super::gpu::pair_scores([queries, keys], spans);
    }
    let [query_spans, key_spans] = spans;
    if cpu::takes(&queries) {
        return cpu::run(PairScores(spans.map(Spans::clone)), [queries, keys]);
    }
    let bias = key_spans.bias(&keys.device()).unsqueeze_dim(1);
    let scores = query_spans
        .split(queries)
        .matmul(key_spans.split(keys).swap_dims(1, 2));
    query_spans.join(scores + bias)
}

struct PairScores([Spans; 2]);

impl PairScores {
    fn segments(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let [queries, keys] = self
            .0
            .each_ref()
            .map(|spans| spans.ranges().iter().cloned());
        queries.zip(keys).filter(|(queries, _)| !queries.is_empty())
    }
}

impl Kernel for PairScores {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        let (queries, keys, all) = (inputs[0], inputs[1], 0..inputs[0].columns);
        let mut scores = Matrix::zeros(queries.rows, self.0[1].longest());
        for (query_rows, key_rows) in self.segments() {
            let keys = keys.block(key_rows, all.clone());
            let queries = queries.block(query_rows.clone(), all.clone());
            multiply_add(
                &mut scores,
                [query_rows.start, 0],
                queries,
                keys.transpose(),
            );
            for row in query_rows {
                scores.row_mut(row)[keys.rows..].fill(FORBIDDEN);
            }
        }
        (scores, ())
    }

    fn backward(&self, inputs: &[View], (): &(), dy: View) -> Vec<Gradient> {
        let (queries, keys, all) = (inputs[0], inputs[1], 0..inputs[0].columns);
        let (mut dqueries, mut dkeys) = (Matrix::zeros_like(queries), Matrix::zeros_like(keys));
        for (query_rows, key_rows) in self.segments() {
            let dy = dy.block(query_rows.clone(), 0..key_rows.len());
            let (at_queries, at_keys) = ([query_rows.start, 0], [key_rows.start, 0]);
            multiply_add(
                &mut dqueries,
                at_queries,
                dy,
                keys.block(key_rows, all.clone()),
            );
            multiply_add(
                &mut dkeys,
                at_keys,
                dy.transpose(),
                queries.block(query_rows, all.clone()),
            );
        }
        vec![Gradient::New(dqueries), Gradient::New(dkeys)]
    }
}
