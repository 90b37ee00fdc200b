//! Attention over a tree of cached steps, in which samples share the steps that they agree on.

use burn::tensor::{Tensor, activation::softmax};

use super::cpu::simd::{ColumnSoftmax, LANES, add_scaled, dot, vectorized};
use super::cpu::{Matrix, View};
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

/// Mixes the cached values along each query's path, where the CPU's kernels do not run.
pub(super) fn path_attention(
    [queries, keys, values]: [Tensor<2>; 3],
    paths: &Paths,
    heads: usize,
) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::fits(&queries, heads) {
        return super::gpu::path_attention([queries, keys, values], paths, heads);
    }
    plain([queries, keys, values], paths, heads)
}

pub(super) fn on_cpu(inputs: &[View], paths: &Paths, heads: usize) -> Matrix {
    // With the size known, the usual heads are a few instructions with no loop.
    vectorized(
        #[inline(always)]
        || match inputs[0].columns / heads {
            32 => fused(inputs, paths, 32),
            64 => fused(inputs, paths, 64),
            head_width => fused(inputs, paths, head_width),
        },
    )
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
    let (heads, scale) = (
        queries.columns / head_width,
        1.0 / (head_width as f32).sqrt(),
    );
    let mut y = Matrix::zeros_like(queries);
    // `[step, head]`, so that a short path does not leave most of each register empty.
    let mut all = vec![0.0; paths.spans.longest() * heads];
    let mut softmax = ColumnSoftmax::new(heads, 1.0);

    for ((query, y), span) in queries.rows().zip(y.rows_mut()).zip(paths.spans.ranges()) {
        let path = &paths.rows[span.clone()];
        let scores = &mut all[..path.len() * heads];
        for (scores, &row) in scores.chunks_exact_mut(heads).zip(path) {
            let key = keys.row(row as usize).chunks_exact(head_width);
            let pairs = query.chunks_exact(head_width).zip(key);
            for (score, (query, key)) in scores.iter_mut().zip(pairs) {
                *score = dot(query, key) * scale;
            }
        }
        if let Some(relative) = &paths.relative {
            for (step, scores) in scores.chunks_exact_mut(heads).enumerate() {
                for (head, score) in scores.iter_mut().enumerate() {
                    *score += relative.at(head, path.len() - 1, step);
                }
            }
        }
        match heads % 4 {
            0 => softmax.apply::<4>(scores),
            2 => softmax.apply::<2>(scores),
            _ => softmax.apply::<1>(scores),
        }
        // So many channels at a time stay in registers.
        const RUN: usize = 2 * LANES;
        let weights = all.chunks_exact(heads).zip(path);
        for (head, y) in y.chunks_exact_mut(head_width).enumerate() {
            let start = |row: u32| row as usize * queries.columns + head * head_width;
            let (runs, rest) = y.as_chunks_mut::<RUN>();
            for (run, y) in runs.iter_mut().enumerate() {
                let mut mixed = [0.0; RUN];
                for (weights, &row) in weights.clone() {
                    let values = &values.values[start(row) + run * RUN..][..RUN];
                    add_scaled(&mut mixed, weights[head], values);
                }
                *y = mixed;
            }
            if !rest.is_empty() {
                for (weights, &row) in weights.clone() {
                    let first = start(row) + head_width - rest.len();
                    add_scaled(rest, weights[head], &values.values[first..]);
                }
            }
        }
    }
    y
}
