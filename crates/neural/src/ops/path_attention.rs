//! Attention over a tree of cached steps, in which samples share the steps that they agree on.

use burn::tensor::{Tensor, activation::softmax};

use super::cpu::simd::{LANES, add_scaled, dot, exp, lanes, max, vectorized};
use super::cpu::{self, Matrix, View};
use super::{FORBIDDEN, RelativeBias, Spans, Tables, gather, matrix};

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
    let scale = 1.0 / (head_width as f32).sqrt();
    let mut y = Matrix::zeros_like(queries);
    let mut scores = vec![0.0; paths.spans.longest().next_multiple_of(LANES)];

    for ((query, y), span) in queries.rows().zip(y.rows_mut()).zip(paths.spans.ranges()) {
        let path = &paths.rows[span.clone()];
        // In whole registers, where the padding weighs nothing.
        let scores = &mut scores[..path.len().next_multiple_of(LANES)];
        let heads = query
            .chunks_exact(head_width)
            .zip(y.chunks_exact_mut(head_width));
        for (head, (query, y)) in heads.enumerate() {
            let start = |row: u32| row as usize * queries.columns + head * head_width;
            if let Some(last) = scores.last_chunk_mut::<LANES>() {
                *last = [FORBIDDEN; LANES];
            }
            for (score, &row) in scores.iter_mut().zip(path) {
                *score = dot(query, &keys.values[start(row)..][..head_width]) * scale;
            }
            if let Some(relative) = &paths.relative {
                for (step, score) in scores[..path.len()].iter_mut().enumerate() {
                    *score += relative.at(head, path.len() - 1, step);
                }
            }
            let peak = max(scores);
            for scores in scores.as_chunks_mut::<LANES>().0 {
                *scores = lanes(
                    #[inline(always)]
                    |lane| exp(scores[lane] - peak),
                );
            }
            let sum = scores[..path.len()].iter().fold(0.0, |sum, it| sum + it);
            for scores in scores.as_chunks_mut::<LANES>().0 {
                *scores = lanes(
                    #[inline(always)]
                    |lane| scores[lane] / sum,
                );
            }
            // So many channels at a time stay in registers.
            let (runs, rest) = y.as_chunks_mut::<{ 2 * LANES }>();
            for (run, y) in runs.iter_mut().enumerate() {
                let mut mixed = [0.0; 2 * LANES];
                for (&weight, &row) in scores.iter().zip(path) {
                    add_scaled(
                        &mut mixed,
                        weight,
                        &values.values[start(row) + run * 2 * LANES..][..2 * LANES],
                    );
                }
                *y = mixed;
            }
            for (&weight, &row) in scores
                .iter()
                .zip(path)
                .filter(|_| !head_width.is_multiple_of(2 * LANES))
            {
                let first = start(row) + head_width - rest.len();
                add_scaled(rest, weight, &values.values[first..]);
            }
        }
    }
    y
}
