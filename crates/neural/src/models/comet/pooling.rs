//! From the tokens of each segment to one row, and back.

use burn::tensor::Tensor;
use serde::{Deserialize, Serialize};

use crate::ops::{self, Spans};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Pooling {
    /// The first token.
    Cls,
    Avg,
    Max,
}

impl Pooling {
    /// `[token, channel]` to `[span, channel]`. A span of padding gets the first row.
    pub(super) fn apply(self, x: Tensor<2>, spans: &Spans) -> Tensor<2> {
        let each = spans.ranges().iter().map(|span| {
            let start = if span.is_empty() { 0 } else { span.start };
            let rows = x.clone().narrow(0, start, span.len().max(1));
            match self {
                Self::Cls => rows.narrow(0, 0, 1),
                Self::Avg => rows.mean_dim(0),
                Self::Max => rows.max_dim(0),
            }
        });
        Tensor::cat(each.collect(), 0)
    }
}

/// `[span, channel]` to `[token, channel]`.
pub(super) fn spread(x: Tensor<2>, spans: &Spans) -> Tensor<2> {
    let each = spans.ranges().iter().zip(0..);
    let rows = each.flat_map(|(span, index)| std::iter::repeat_n(index, span.len()));
    ops::gather(x, &spans.place(rows))
}

/// With mean 0 and variance 1 over all the tokens and channels of each span.
pub(super) fn standardized(x: Tensor<2>, spans: &Spans) -> Tensor<2> {
    let mean = |x: Tensor<2>| spread(Pooling::Avg.apply(x.mean_dim(1), spans), spans); // [token, 1]
    let centred = x.clone() - mean(x);
    centred.clone() / (mean(centred.square()) + 1e-12).sqrt()
}
