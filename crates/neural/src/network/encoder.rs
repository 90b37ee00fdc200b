//! One pre-norm transformer over the MT and its source.

use burn::tensor::Tensor;

use super::attention::{Attention, History};
use super::builder::{Builder, Start};
use super::layers::{FeedForward, LayerNorm};
use super::pretrained::TokenRows;
use crate::ModelConfig;
use crate::error::Result;
use crate::input::Input;
use crate::ops::{self, Angles, Dropout, Rotary, Shapes, Spans, TAPS};

/// A batch of inputs, one entry for each row.
pub(crate) struct Inputs {
    pub(crate) spans: Spans,
    pub(crate) ids: Vec<u32>,
    sides: Vec<u32>,
    positions: Vec<f32>,
    /// Each segment's MT words and its end, and the rows of their first subwords.
    pub(super) words: Spans,
    pub(super) word_rows: Vec<u32>,
    pub(super) shapes: Shapes,
    /// A pretrained encoder's tokens, and for each subword the row of the token that it starts in.
    pub(super) tokens: Option<(TokenRows, Vec<u32>)>,
}

impl Inputs {
    pub(crate) fn new(inputs: &[&Input], shapes: Shapes) -> Self {
        let spans = shapes.grid(inputs.iter().map(|input| input.ids.len()));
        let words = shapes.list(inputs.iter().map(|input| input.mt_starts.len()));
        let sides = inputs
            .iter()
            .flat_map(|input| (0..input.ids.len()).map(|index| u32::from(index >= input.mt_len())));
        let word_rows = inputs.iter().zip(spans.ranges()).flat_map(|(input, span)| {
            input
                .mt_starts
                .iter()
                .map(|start| span.start as u32 + start)
        });
        let pairs: Option<Vec<_>> = inputs.iter().map(|input| input.pair.as_ref()).collect();
        let tokens = pairs.map(|pairs| {
            let rows = TokenRows::new(&pairs, shapes);
            let anchors = pairs.iter().zip(rows.spans.ranges());
            let anchors = anchors
                .flat_map(|(pair, span)| pair.anchors.iter().map(|at| span.start as u32 + at));
            let anchors = spans.place(anchors);
            (rows, anchors)
        });
        Self {
            ids: spans.place(inputs.iter().flat_map(|input| input.ids.iter().copied())),
            sides: spans.place(sides),
            positions: spans.place(inputs.iter().flat_map(|input| input.positions())),
            word_rows: words.place(word_rows),
            words,
            spans,
            shapes,
            tokens,
        }
    }

    /// Makes a subword unknown, and the token that would give it away. Returns what it was.
    #[cfg(feature = "train")]
    pub(crate) fn hide(&mut self, row: usize) -> u32 {
        if let Some((tokens, anchors)) = &mut self.tokens {
            tokens.hide(anchors[row]);
        }
        std::mem::replace(&mut self.ids[row], crate::subwords::UNKNOWN)
    }
}

/// What the encoder made of a batch.
pub(crate) struct Encoded {
    pub(crate) states: Tensor<2>, // [subword, width]
    pub(super) angles: Angles,
}

pub(super) struct Encoder {
    sides: Tensor<2>, // [2, width]
    blocks: Vec<Block>,
    norm: LayerNorm,
    rotary: Rotary,
}

impl Encoder {
    pub(super) fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        Ok(Self {
            sides: at.parameter("sides", [2, config.width], Start::Noise(0.3))?,
            blocks: (0..config.encoder_layers)
                .map(|layer| Block::build(at.at(layer), config))
                .collect::<Result<_>>()?,
            norm: LayerNorm::build(at.at("norm"), config.width)?,
            rotary: Rotary::new(config.width / config.heads),
        })
    }

    pub(super) fn forward(
        &self,
        embedded: Tensor<2>,
        inputs: &Inputs,
        dropout: &mut Dropout,
    ) -> Encoded {
        let place = (&inputs.spans, &inputs.sides[..], &inputs.positions[..]);
        self.forward_rows(embedded, place, dropout)
    }

    /// The same for any rows, given the side and the position of each.
    pub(super) fn forward_rows(
        &self,
        embedded: Tensor<2>,
        (spans, sides, positions): (&Spans, &[u32], &[f32]),
        dropout: &mut Dropout,
    ) -> Encoded {
        let angles = self.rotary.angles(positions);
        let mut x = dropout.add(ops::gather(self.sides.clone(), sides), embedded);
        for (layer, block) in self.blocks.iter().enumerate() {
            let neighbours = block.taps_norm.forward(x.clone());
            x = ops::add_convolution(x, neighbours, block.taps.clone(), spans);
            let history = (&mut History::Everything, layer);
            x = block
                .attention
                .within(x, (spans, &angles), history, dropout);
            x = block.feed_forward.forward(x, dropout);
        }
        Encoded {
            states: self.norm.forward(x),
            angles,
        }
    }
}

struct Block {
    taps_norm: LayerNorm,
    taps: Tensor<2>, // [TAPS, width]
    attention: Attention,
    feed_forward: FeedForward,
}

impl Block {
    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        Ok(Self {
            taps_norm: LayerNorm::build(at.at("taps_norm"), config.width)?,
            taps: at.parameter("taps", [TAPS, config.width], Start::Noise(0.2))?,
            attention: Attention::build(at.at("attention"), config)?,
            feed_forward: FeedForward::build(at.at("feed_forward"), config)?,
        })
    }
}
