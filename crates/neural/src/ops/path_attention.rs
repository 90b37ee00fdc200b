//! Attention over a tree of cached steps, in which samples share the steps that they agree on.

use burn::tensor::{Tensor, activation::softmax};

use super::cpu::simd::{add_scaled, dot, exp, vectorized};
use super::cpu::{self, Matrix, View};
use super::{RelativeBias, Spans, Tables, gather, matrix};

/// For each query, the rows of the cache that it attends to.
pub(crate) struct Paths {
    /// One span of `rows` for each query; an empty one for padding.
    pub(crate) spans: Spans,
    pub(crate) rows: Vec<u32>,
    /// A query stands at the end of its path.
    pub(crate) relative: Option<RelativeBias>,
}

impl Paths {
    pub(crate) fn list(&self, tables: &mut Tables) {
        tables.indices(&self.rows);
        tables.indices(&self.spans.bounds());
    }
}

/// Mixes the cached values along each query's path. It has no backward pass on the CPU.
pub(crate) fn path_attention(
    [queries, keys, values]: [Tensor<2>; 3],
    paths: &Paths,
    heads: usize,
) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::fits(&queries, heads) {
        return super::gpu::path_attention([queries, keys, values], paths, heads);
    }
    if cpu::takes(&queries) {
        return cpu::infer([queries, keys, values], |inputs| {
            // With the size known, the usual heads are a few instructions with no loop.
            vectorized(
                #[inline(always)]
                || match inputs[0].columns / heads {
                    32 => fused(inputs, paths, 32),
                    64 => fused(inputs, paths, 64),
                    head_width => fused(inputs, paths, head_width),
                },
            )
        });
    }
    plain([queries, keys, values], paths, heads)
}

pub(super) fn plain(
    [queries, keys, values]: [Tensor<2>; 3],
    paths: &Paths,
    heads: usize,
) -> Tensor<2> {
    let (device, [count, width]) = (queries.device(), queries.dims());
    let (longest, head_width) = (paths.spans.longest(), width / heads);
    let along_paths = |x: Tensor<2>| {
        let x = paths.spans.split(gather(x, &paths.rows));
        x.narrow(0, 0, count)
            .reshape([count, longest, heads, head_width])
    };
    let queries = queries.reshape([count, 1, heads, head_width]) * (head_width as f32).powf(-0.5);
    let mut scores = (queries * along_paths(keys)).sum_dim(3); // [query, step, head, 1]
    if let Some(relative) = &paths.relative {
        let lasts = paths.spans.ranges()[..count]
            .iter()
            .map(|it| it.len().saturating_sub(1));
        let steps = lasts.flat_map(|last| (0..longest).map(move |step| (last, step)));
        let cells = steps
            .flat_map(|(last, step)| (0..heads).map(move |head| relative.at(head, last, step)));
        scores =
            scores + matrix(cells.collect(), heads, &device).reshape([count, longest, heads, 1]);
    }
    let bias = paths
        .spans
        .bias(&device)
        .narrow(0, 0, count)
        .reshape([count, longest, 1, 1]);
    (softmax(scores + bias, 1) * along_paths(values))
        .sum_dim(1)
        .reshape([count, width])
}

#[inline(always)]
fn fused(inputs: &[View], paths: &Paths, head_width: usize) -> Matrix {
    let (queries, keys, values) = (inputs[0], inputs[1], inputs[2]);
    let heads = queries.columns / head_width;
    let scale = 1.0 / (head_width as f32).sqrt();
    let mut y = Matrix::zeros_like(queries);
    let mut scores = vec![0.0; paths.spans.longest() * heads]; // [step, head]
    let (mut peaks, mut sums) = (vec![0.0; heads], vec![0.0; heads]);

    for ((query, y), span) in queries.rows().zip(y.rows_mut()).zip(paths.spans.ranges()) {
        let path = &paths.rows[span.clone()];
        let scores = &mut scores[..path.len() * heads];
        peaks.fill(f32::MIN);
        for (&row, scores) in path.iter().zip(scores.chunks_exact_mut(heads)) {
            let key = keys.row(row as usize).chunks_exact(head_width);
            let by_head = query.chunks_exact(head_width).zip(key);
            for ((query, key), (score, peak)) in by_head.zip(scores.iter_mut().zip(&mut peaks)) {
                *score = dot(query, key) * scale;
                *peak = peak.max(*score);
            }
        }
        if let Some(relative) = &paths.relative {
            peaks.fill(f32::MIN);
            for (step, scores) in scores.chunks_exact_mut(heads).enumerate() {
                for (head, (score, peak)) in scores.iter_mut().zip(&mut peaks).enumerate() {
                    *score += relative.at(head, path.len() - 1, step);
                    *peak = peak.max(*score);
                }
            }
        }
        for scores in scores.chunks_exact_mut(heads) {
            add_scaled(scores, -1.0, &peaks);
        }
        for score in scores.iter_mut() {
            *score = exp(*score);
        }
        sums.fill(0.0);
        for weights in scores.chunks_exact(heads) {
            add_scaled(&mut sums, 1.0, weights);
        }
        for (&row, weights) in path.iter().zip(scores.chunks_exact(heads)) {
            let value = values.row(row as usize).chunks_exact(head_width);
            let by_head = y.chunks_exact_mut(head_width).zip(value);
            for ((y, value), (weight, sum)) in by_head.zip(weights.iter().zip(&sums)) {
                add_scaled(y, weight / sum, value);
            }
        }
    }
    y
}
