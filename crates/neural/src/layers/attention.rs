//! An attention block, over a segment's own rows, over another matrix, or over cached steps.

use burn::tensor::Tensor;

use super::basic::{LayerNorm, Linear};
use super::builder::Builder;
use crate::error::Result;
use crate::ops::{Angles, Attend, Dropout, Paths, Shapes, Spans};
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
            let [keys, values] = caches[layer].extend([keys, values]);
            ops::path_attention([queries, keys, values], paths, self.heads)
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

/// The keys and values of every step that a search has taken, in one layer.
pub(crate) struct Cache {
    stored: Option<KeysAndValues>,
    rows: usize,
    expected_rows: usize,
}

impl Cache {
    pub(crate) fn new(expected_rows: usize) -> Self {
        Self {
            stored: None,
            rows: 0,
            expected_rows,
        }
    }

    /// Appends rows, and returns all so far, followed by spare ones.
    pub(crate) fn extend(&mut self, new: KeysAndValues) -> KeysAndValues {
        let ([count, width], device) = (new[0].dims(), new[0].device());
        let (first, end) = (self.rows, self.rows + count);
        let spare = |rows| Tensor::zeros([Shapes::Few.round(rows), width], &device);
        let [keys, values] = match self.stored.take() {
            Some(stored) if end <= stored[0].dims()[0] => stored,
            Some(stored) => stored.map(|old| Tensor::cat(vec![old, spare(end)], 0)),
            None => [(); 2].map(|()| spare(end.max(self.expected_rows))),
        };
        // Nothing else holds these tensors now, so they are written in place.
        let [new_keys, new_values] = new;
        let stored = [(keys, new_keys), (values, new_values)]
            .map(|(all, new)| all.slice_assign([first..end, 0..width], new));
        (self.stored, self.rows) = (Some(stored.clone()), end);
        stored
    }
}
