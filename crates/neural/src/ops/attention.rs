//! Multi-head attention within each segment.

use std::ops::Range;

use burn::tensor::{Tensor, activation::softmax};

use super::cpu::matmul::{multiply, multiply_add};
use super::cpu::simd::{ColumnSoftmax, LANES, add_product, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::{FORBIDDEN, RelativeBias, Spans, matrix};

/// Who attends to whom: each segment's queries to the same segment's keys.
#[derive(Clone)]
pub(crate) struct Attend {
    pub(crate) queries: Spans,
    pub(crate) keys: Spans,
    pub(crate) heads: usize,
    /// Whether a query sees only the keys up to its own place.
    pub(crate) causal: bool,
    pub(crate) relative: Option<RelativeBias>,
}

/// Mixes the values `[key row, width]` for each row of the queries `[query row, width]`.
pub(crate) fn attention([queries, keys, values]: [Tensor<2>; 3], attend: Attend) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::fits(&queries, attend.heads) {
        return super::gpu::attention([queries, keys, values], &attend);
    }
    if cpu::takes(&queries) {
        return cpu::run(attend, [queries, keys, values]);
    }
    let (device, width) = (queries.device(), queries.dims()[1]);
    let head_width = width / attend.heads;
    let by_head = |x, spans: &Spans| {
        let shape = [
            spans.ranges().len(),
            spans.longest(),
            attend.heads,
            head_width,
        ];
        spans.split(x).reshape(shape).swap_dims(1, 2) // [segment, head, longest, head width]
    };
    let queries = by_head(queries, &attend.queries) * (head_width as f32).powf(-0.5);
    let mut scores = queries.matmul(by_head(keys, &attend.keys).swap_dims(2, 3));
    let [segments, _, query_count, key_count] = scores.dims();
    if let Some(relative) = &attend.relative {
        let rows = (0..attend.heads).flat_map(|head| (0..query_count).map(move |it| (head, it)));
        let cells = rows
            .flat_map(|(head, query)| (0..key_count).map(move |key| relative.at(head, query, key)));
        let shape = [1, attend.heads, query_count, key_count];
        scores = scores + matrix(cells.collect(), key_count, &device).reshape(shape);
    }
    let bias = if attend.causal {
        // Padding comes after a segment's steps, so this hides it too.
        let is_later = |cell| cell % key_count > cell / key_count;
        let cells = (0..query_count * key_count).map(|cell| f32::from(is_later(cell)) * FORBIDDEN);
        matrix(cells.collect(), key_count, &device).unsqueeze()
    } else {
        attend
            .keys
            .bias(&device)
            .reshape([segments, 1, 1, key_count])
    };
    let mixed = softmax(scores + bias, 3).matmul(by_head(values, &attend.keys));
    attend.queries.join(
        mixed
            .swap_dims(1, 2)
            .reshape([segments, query_count, width]),
    )
}

/// One head of one segment.
struct Head {
    queries: Range<usize>,
    keys: Range<usize>,
    channels: Range<usize>,
}

impl Head {
    fn of_queries<'a>(&self, x: View<'a>) -> View<'a> {
        x.block(self.queries.clone(), self.channels.clone())
    }

    fn of_keys<'a>(&self, x: View<'a>) -> View<'a> {
        x.block(self.keys.clone(), self.channels.clone())
    }

    /// `[key, query]`: the products of rows of `by_key` with rows of `by_query`. The queries go
    /// across, padded to whole registers, so that a softmax runs down the columns.
    fn products(&self, by_key: View, by_query: View) -> Matrix {
        let padded = self.queries.len().next_multiple_of(LANES);
        multiply(
            self.of_keys(by_key),
            self.of_queries(by_query).transpose().packed(padded).view(),
        )
    }

    fn unpadded<'a>(&self, scores: &'a Matrix) -> View<'a> {
        scores
            .view()
            .block(0..self.keys.len(), 0..self.queries.len())
    }

    fn scale(&self) -> f32 {
        1.0 / (self.channels.len() as f32).sqrt()
    }
}

impl Attend {
    /// Gives `keep` the weights of each head.
    fn mix(&self, inputs: &[View], mut keep: impl FnMut(Matrix)) -> Matrix {
        let (queries, keys, values) = (inputs[0], inputs[1], inputs[2]);
        let mut y = Matrix::zeros_like(queries);
        for head in self.each_head(queries.columns) {
            let mut weights = head.products(keys, queries);
            if let Some(relative) = &self.relative {
                let (number, scale) = (head.channels.start / head.channels.len(), head.scale());
                for (key, scores) in weights.rows_mut().enumerate() {
                    for (query, score) in scores[..head.queries.len()].iter_mut().enumerate() {
                        *score += relative.at(number, query, key) / scale;
                    }
                }
            }
            if self.causal {
                for (key, scores) in weights.rows_mut().enumerate() {
                    scores[..key].fill(FORBIDDEN);
                }
            }
            let mut softmax = ColumnSoftmax::new(weights.columns, head.scale());
            vectorized(
                #[inline(always)]
                || softmax.apply::<LANES>(&mut weights.values),
            );
            let corner = [head.queries.start, head.channels.start];
            multiply_add(
                &mut y,
                corner,
                head.unpadded(&weights).transpose(),
                head.of_keys(values),
            );
            keep(weights);
        }
        y
    }

    fn each_head(&self, width: usize) -> impl Iterator<Item = Head> {
        let head_width = width / self.heads;
        let segments = self.queries.ranges().iter().zip(self.keys.ranges());
        segments
            .filter(|(queries, _)| !queries.is_empty())
            .flat_map(move |(queries, keys)| {
                (0..width).step_by(head_width).map(move |first| Head {
                    queries: queries.clone(),
                    keys: keys.clone(),
                    channels: first..first + head_width,
                })
            })
    }
}

impl Kernel for Attend {
    /// The weights `[key, query]` of each head of each segment.
    type Saved = Vec<Matrix>;

    fn forward(&self, inputs: &[View]) -> (Matrix, Self::Saved) {
        let mut saved = Vec::new();
        (self.mix(inputs, |weights| saved.push(weights)), saved)
    }

    /// Each head then gets the memory of the last, which is still in the cache.
    fn infer(&self, inputs: &[View]) -> Matrix {
        self.mix(inputs, drop)
    }

    fn backward(&self, inputs: &[View], saved: &Self::Saved, dy: View) -> Vec<Gradient> {
        let (queries, keys, values) = (inputs[0], inputs[1], inputs[2]);
        let [mut dq, mut dk, mut dv] = [queries, keys, values].map(Matrix::zeros_like);
        for (head, weights) in self.each_head(queries.columns).zip(saved) {
            let mut dscores = head.products(values, dy);
            through_softmax(&mut dscores, weights, head.scale());
            let dscores = head.unpadded(&dscores);
            let at_queries = [head.queries.start, head.channels.start];
            let at_keys = [head.keys.start, head.channels.start];
            multiply_add(
                &mut dv,
                at_keys,
                head.unpadded(weights),
                head.of_queries(dy),
            );
            multiply_add(&mut dk, at_keys, dscores, head.of_queries(queries));
            multiply_add(&mut dq, at_queries, dscores.transpose(), head.of_keys(keys));
        }
        [dq, dk, dv].map(Gradient::New).into()
    }
}

/// Turns the gradient of the weights into that of the scores, column by column.
fn through_softmax(gradient: &mut Matrix, weights: &Matrix, scale: f32) {
    let mut means = vec![0.0; weights.columns];
    let weights = weights.view();
    vectorized(
        #[inline(always)]
        || {
            let (means, _) = means.as_chunks_mut::<LANES>();
            for (gradient, weights) in gradient.view().rows().zip(weights.rows()) {
                let groups = gradient
                    .as_chunks::<LANES>()
                    .0
                    .iter()
                    .zip(weights.as_chunks::<LANES>().0);
                for (means, (gradient, weights)) in means.iter_mut().zip(groups) {
                    add_product(means, gradient, weights);
                }
            }
            for (gradient, weights) in gradient.rows_mut().zip(weights.rows()) {
                let gradient = gradient.as_chunks_mut::<LANES>().0.iter_mut();
                for ((gradient, weights), means) in
                    gradient.zip(weights.as_chunks::<LANES>().0).zip(&*means)
                {
                    *gradient = cpu::simd::lanes(
                        #[inline(always)]
                        |lane| (gradient[lane] - means[lane]) * weights[lane] * scale,
                    );
                }
            }
        },
    );
}
