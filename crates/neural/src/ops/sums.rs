//! Sums over the rows of a batch, for its loss.

use burn::tensor::Tensor;

use super::{Spans, matrix};

/// `[1, column]`.
pub(crate) fn total(x: Tensor<2>) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::total(x);
    }
    x.sum_dim(0)
}

/// The mean `[span, 1]` of each span of `[row, 1]`; zero for an empty one.
pub(crate) fn span_means(x: Tensor<2>, spans: &Spans) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::span_means(x, spans);
    }
    let mut pooling = vec![0.0; spans.ranges().len() * spans.rows()];
    for (span, pooling) in spans.ranges().iter().zip(pooling.chunks_mut(spans.rows())) {
        pooling[span.clone()].fill(1.0 / span.len() as f32);
    }
    matrix(pooling, spans.rows(), &x.device()).matmul(x)
}
