//! The transformer of BERT and XLM-R, which is post-norm but for XLM-R XL.

use std::sync::Arc;

use burn::tensor::activation::softmax;
use burn::tensor::{Device, Tensor};

use super::basic::{LayerNorm, Linear};
use super::builder::{Builder, Origin, Start, Supply};
use crate::config::pretrained::{Description, Markers, Pretrained, Sizes};
use crate::error::Result;
use crate::ops;
use crate::ops::{Attend, Dropout, Shapes, Spans, Weight};
use crate::vocabulary::tokens::Pair;

/// What the names of its parameters start with.
pub(crate) const NAME: &str = "pretrained";
pub(crate) const MIX: &str = "mix";
/// The epsilon of [`ops::layer_norm`].
const OUR_EPSILON: f32 = 1e-5;

/// A batch of pairs, one entry for each token.
pub(crate) struct TokenRows {
    pub(crate) spans: Spans,
    ids: Vec<u32>,
    is_src: Vec<bool>,
    places: Vec<u32>,
    /// Rows that are read as the unknown token.
    hidden: Vec<u32>,
}

impl TokenRows {
    pub(crate) fn new(pairs: &[&Pair], shapes: Shapes) -> Self {
        let spans = shapes.grid(pairs.iter().map(|pair| pair.ids.len()));
        let each = || {
            let pairs = pairs.iter();
            pairs.flat_map(|pair| (0..pair.ids.len() as u32).map(move |place| (pair, place)))
        };
        Self {
            ids: spans.place(each().map(|(pair, place)| pair.ids[place as usize])),
            is_src: spans.place(each().map(|(pair, place)| place >= pair.src_start)),
            places: spans.place(each().map(|(_, place)| place)),
            hidden: Vec::new(),
            spans,
        }
    }

    /// Each MT and each source as a text of its own, and the row that each token has there. The
    /// last marker between them becomes the source's first.
    pub(crate) fn apart(&self, markers: &Markers, shapes: Shapes) -> (Self, Vec<u32>) {
        let pairs = self.spans.ranges().iter().filter(|span| !span.is_empty());
        let texts = Vec::from_iter(pairs.flat_map(|span| {
            let mt = self.is_src[span.clone()].partition_point(|is_src| !is_src);
            let (mt, src) = self.ids[span.clone()].split_at(mt - 1);
            [mt.to_vec(), [&[markers.start], &src[1..]].concat()].map(|ids| Pair {
                src_start: ids.len() as u32,
                ids,
                anchors: Vec::new(),
            })
        }));
        let rows = Self::new(&Vec::from_iter(&texts), shapes);
        let moved = rows.spans.ranges().iter().cloned().flatten();
        let moved = self.spans.place(moved.map(|row| row as u32));
        (rows, moved)
    }

    #[cfg(feature = "train")]
    pub(crate) fn hide(&mut self, row: u32) {
        self.hidden.push(row);
    }

    pub(crate) fn types(&self, description: &Description) -> Vec<u32> {
        let of = |&is_src: &bool| u32::from(is_src) * description.source_type();
        self.is_src.iter().map(of).collect()
    }
}

pub(crate) struct Bert {
    tokens: Weight,       // [token, width]
    positions: Tensor<2>, // [position, width]
    types: Tensor<2>,     // [type, width]
    /// After the embeddings; in a pre-norm encoder, after the last layer.
    norm: LayerNorm,
    blocks: Vec<Block>,
    /// The logits of the shares that the embeddings and each layer have in the output: `[1, layer]`.
    mix: Option<Tensor<2>>,
    frozen_layers: usize,
    description: Arc<Description>,
}

struct Block {
    query: Linear,
    key: Linear,
    value: Linear,
    output: Linear,
    attention_norm: LayerNorm,
    up: Linear,
    down: Linear,
    feed_forward_norm: LayerNorm,
}

impl Bert {
    /// The tokens' embeddings are always frozen: a corpus would move those that it has away from
    /// those that it lacks. Nothing under a frozen layer is tuned, so no gradient passes through.
    pub(crate) fn build(
        mut at: Builder,
        description: &Arc<Description>,
        settings: &Pretrained,
    ) -> Result<Self> {
        let sizes = description.sizes;
        let table = |mut at: Builder, name, rows| {
            at.parameter(name, [rows, sizes.width], Start::Constant(0.0))
        };
        let layers = sizes.layers;
        let of_norm = if sizes.pre_norm { layers - 1 } else { 0 };
        Ok(Self {
            tokens: at.taken(Origin::Frozen).table(
                "tokens",
                [sizes.tokens, sizes.width],
                Start::Constant(0.0),
            )?,
            positions: table(
                at.in_layer(0, layers, settings),
                "positions",
                sizes.positions,
            )?,
            types: table(at.in_layer(0, layers, settings), "types", sizes.types)?,
            norm: LayerNorm::build(
                at.in_layer(of_norm, layers, settings).at("norm"),
                sizes.width,
            )?,
            blocks: (0..layers)
                .map(|layer| Block::build(at.in_layer(layer, layers, settings).at(layer), sizes))
                .collect::<Result<_>>()?,
            mix: (settings.mix_layers)
                .then(|| {
                    at.taken(Origin::Added)
                        .parameter(MIX, [1, layers + 1], Start::Constant(0.0))
                })
                .transpose()?,
            frozen_layers: settings.frozen_layers,
            description: Arc::clone(description),
        })
    }

    pub(crate) fn alone(
        description: &Arc<Description>,
        supply: &mut Supply,
        on: &Device,
    ) -> Result<Self> {
        Self::build(
            Builder::new(supply, on).at(NAME),
            description,
            &Pretrained::default(),
        )
    }

    /// The state `[token, width]` of each token.
    pub(crate) fn forward(&self, rows: &TokenRows, dropout: &mut Dropout) -> Tensor<2> {
        let shares = self.mix.clone().map(|logits| softmax(logits, 1));
        let mut mixed: Option<Tensor<2>> = None;
        let last = self.layers(rows, dropout, |layer, x| {
            if let Some(shares) = shares.clone() {
                let part = self.closed(x.clone()) * shares.narrow(1, layer, 1);
                mixed = mixed.take().into_iter().chain([part]).reduce(|a, b| a + b);
            }
        });
        mixed.unwrap_or_else(|| self.closed(last))
    }

    /// The embeddings and the states after each layer, as `transformers` gives them.
    pub(crate) fn hidden_states(&self, rows: &TokenRows, dropout: &mut Dropout) -> Vec<Tensor<2>> {
        let mut all = Vec::new();
        let last = self.layers(rows, dropout, |_, x| all.push(x.clone()));
        all[self.blocks.len()] = self.closed(last);
        all
    }

    /// After the norm that ends a pre-norm encoder.
    fn closed(&self, x: Tensor<2>) -> Tensor<2> {
        match self.description.sizes.pre_norm {
            true => normalized(&self.norm, x, &self.description.sizes),
            false => x,
        }
    }

    /// Shows the embeddings and each layer's states to `visit`, and returns the last.
    fn layers(
        &self,
        rows: &TokenRows,
        dropout: &mut Dropout,
        mut visit: impl FnMut(usize, &Tensor<2>),
    ) -> Tensor<2> {
        let Description { sizes, markers } = &*self.description;
        let mut ids = rows.ids.clone();
        for &row in &rows.hidden {
            ids[row as usize] = markers.unknown;
        }
        let first = sizes.first_position as u32;
        let positions = Vec::from_iter(rows.places.iter().map(|place| first + place));
        let mut x = self.tokens.rows(&ids)
            + ops::gather(self.types.clone(), &rows.types(&self.description))
            + ops::gather(self.positions.clone(), &positions);
        if !sizes.pre_norm {
            x = normalized(&self.norm, x, sizes);
        }
        // Frozen layers cannot learn to do without what is dropped.
        if self.frozen_layers == 0 {
            x = dropout.apply(x);
        }
        visit(0, &x);
        for (layer, block) in self.blocks.iter().enumerate() {
            x = match layer < self.frozen_layers {
                true => block.forward(x, &rows.spans, sizes, &mut Dropout::off()),
                false => block.forward(x, &rows.spans, sizes, dropout),
            };
            visit(layer + 1, &x);
        }
        x
    }
}

impl Block {
    fn build(mut at: Builder, sizes: Sizes) -> Result<Self> {
        let (width, inner) = (sizes.width, sizes.feed_forward);
        Ok(Self {
            query: Linear::biased(at.at("query"), width, width)?,
            key: Linear::biased(at.at("key"), width, width)?,
            value: Linear::biased(at.at("value"), width, width)?,
            output: Linear::biased(at.at("output"), width, width)?,
            attention_norm: LayerNorm::build(at.at("attention_norm"), width)?,
            up: Linear::biased(at.at("up"), width, inner)?,
            down: Linear::biased(at.at("down"), inner, width)?,
            feed_forward_norm: LayerNorm::build(at.at("feed_forward_norm"), width)?,
        })
    }

    fn forward(
        &self,
        x: Tensor<2>,
        spans: &Spans,
        sizes: &Sizes,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let attend = Attend {
            queries: spans.clone(),
            keys: spans.clone(),
            heads: sizes.heads,
            causal: false,
            relative: None,
        };
        let mut residual = |x: Tensor<2>, norm, layer: &dyn Fn(Tensor<2>) -> Tensor<2>| {
            if sizes.pre_norm {
                dropout.add(x.clone(), layer(normalized(norm, x, sizes)))
            } else {
                normalized(norm, dropout.add(x.clone(), layer(x)), sizes)
            }
        };
        let x = residual(x, &self.attention_norm, &|x| {
            let projected = [&self.query, &self.key, &self.value].map(|it| it.forward(x.clone()));
            self.output
                .forward(ops::attention(projected, attend.clone()))
        });
        residual(x, &self.feed_forward_norm, &|x| {
            self.down.forward(ops::gelu(self.up.forward(x)))
        })
    }
}

/// A layer norm with the encoder's epsilon, which is ours on an input of another scale.
fn normalized(norm: &LayerNorm, x: Tensor<2>, sizes: &Sizes) -> Tensor<2> {
    if sizes.epsilon == OUR_EPSILON {
        return norm.forward(x);
    }
    norm.forward(x * (OUR_EPSILON / sizes.epsilon).sqrt())
}
