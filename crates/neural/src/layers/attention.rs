//! An attention block, over a segment's own rows, over another matrix, or over cached steps.

use burn::tensor::Tensor;

use super::basic::{LayerNorm, Linear};
use super::builder::Builder;
use crate::error::Result;
use crate::ops::{Angles, Attend, Cache, Dropout, Paths, Spans};
use crate::{ModelConfig, ops};

pub(crate) struct Attention {
    norm: LayerNorm,
    query: Linear,
    key: Linear,
    value: Linear,
    output: Linear,
    heads: usize,
}

/// Keys and values, `[row, width]` each.
pub(crate) type KeysAndValues = [Tensor<2>; 2];

/// What a row sees of its own kind.
pub(crate) enum History<'a> {
    /// Every row of its span.
    Everything,
    /// The rows of its span up to itself.
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    Earlier,
    /// Its path through the rows of this and earlier passes. There is a cache for each layer.
    Cached(&'a mut [Cache], &'a Paths),
}

impl Attention {
    pub(crate) fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let width = config.width;
        Ok(Self {
            norm: LayerNorm::build(at.at("norm"), width)?,
            query: Linear::unbiased(at.at("query"), width, width)?,
            key: Linear::unbiased(at.at("key"), width, width)?,
            value: Linear::unbiased(at.at("value"), width, width)?,
            output: Linear::unbiased(at.at("output"), width, width)?,
            heads: config.heads,
        })
    }

    pub(crate) fn keys_and_values(&self, x: Tensor<2>, angles: &Angles) -> KeysAndValues {
        [
            ops::rotate(self.key.forward(x.clone()), angles),
            self.value.forward(x),
        ]
    }

    /// Self-attention with its residual, as the `layer`th block.
    pub(crate) fn within(
        &self,
        x: Tensor<2>,
        spans: &Spans,
        angles: &Angles,
        history: &mut History,
        layer: usize,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let normal = self.norm.before(&self.query, x.clone());
        let queries = ops::rotate(self.query.forward(normal.clone()), angles);
        let [keys, values] = self.keys_and_values(normal, angles);
        let mixed = if let History::Cached(caches, paths) = history {
            caches[layer].attend([queries, keys, values], paths, self.heads)
        } else {
            let causal = matches!(history, History::Earlier);
            ops::attention([queries, keys, values], self.attend(spans, spans, causal))
        };
        dropout.add(x, self.output.forward(mixed))
    }

    /// Cross-attention with its residual.
    pub(crate) fn across(
        &self,
        x: Tensor<2>,
        spans: &Spans,
        angles: &Angles,
        (key_spans, [keys, values]): (&Spans, KeysAndValues),
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let normal = self.norm.before(&self.query, x.clone());
        let queries = ops::rotate(self.query.forward(normal), angles);
        let mixed = ops::attention(
            [queries, keys, values],
            self.attend(spans, key_spans, false),
        );
        dropout.add(x, self.output.forward(mixed))
    }

    /// The scores of [`across`](Self::across), with all heads as one: `[row, longest key span]`.
    pub(crate) fn scores(
        &self,
        x: Tensor<2>,
        spans: &Spans,
        angles: &Angles,
        (key_spans, [keys, _]): (&Spans, KeysAndValues),
    ) -> Tensor<2> {
        let scale = (x.dims()[1] as f32).powf(-0.5);
        let queries = ops::rotate(self.query.forward(self.norm.forward(x)), angles);
        ops::pair_scores([queries * scale, keys], [spans, key_spans])
    }

    fn attend(&self, queries: &Spans, keys: &Spans, causal: bool) -> Attend {
        Attend {
            queries: queries.clone(),
            keys: keys.clone(),
            heads: self.heads,
            causal,
            relative: None,
        }
    }
}
