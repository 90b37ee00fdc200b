//! A transformer decoder whose blocks attend to the source, and then to the MT.

use burn::tensor::Tensor;

use super::Written;
use super::sides::{Side, names};
use crate::error::Result;
use crate::network::attention::{Attention, KeysAndValues};
use crate::network::builder::Builder;
use crate::network::layers::{FeedForward, LayerNorm};
use crate::network::{History, Inputs};
use crate::ops::{self, Dropout, Rotary, Spans};
use crate::{ModelConfig, Sides};

pub(crate) struct Transformer {
    blocks: Vec<Block>,
    norm: LayerNorm,
    rotary: Rotary,
    sides: Sides,
}

struct Block {
    steps: Attention,
    /// One for each side.
    inputs: Vec<Attention>,
    feed_forward: FeedForward,
}

/// The decoder, and what it has made of the encoders' states.
pub(crate) struct TransformerMemory<'a> {
    writer: &'a Transformer,
    /// For each side its rows, and their keys and values in each layer.
    sides: Vec<(Spans, Vec<KeysAndValues>)>,
}

impl Transformer {
    pub(super) fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let block = |layer| {
            let mut at = at.at(layer);
            Ok(Block {
                steps: Attention::build(at.at("steps"), config)?,
                inputs: names(config.inputs)
                    .map(|name| Attention::build(at.at(name), config))
                    .collect::<Result<_>>()?,
                feed_forward: FeedForward::build(at.at("feed_forward"), config)?,
            })
        };
        let blocks = (0..config.decoder_layers).map(block);
        Ok(Self {
            blocks: blocks.collect::<Result<_>>()?,
            norm: LayerNorm::build(at.at("norm"), config.width)?,
            rotary: Rotary::new(config.width / config.heads),
            sides: config.inputs,
        })
    }

    pub(super) fn remember(&self, states: Tensor<2>, inputs: &Inputs) -> TransformerMemory<'_> {
        let sides = Side::each(inputs, self.sides);
        let remember = |(index, side): (usize, &Side)| {
            // A post-edit is about as long as its MT, so the source is stretched to that.
            let length = |side: &Side, segment: usize| side.spans.ranges()[segment].len() as f32;
            let positions = side.positions(|s| length(&sides[0], s) / length(side, s));
            let angles = self.rotary.angles(&positions);
            let states = ops::gather(states.clone(), &side.rows);
            let layer =
                |block: &Block| block.inputs[index].keys_and_values(states.clone(), &angles);
            (side.spans.clone(), self.blocks.iter().map(layer).collect())
        };
        TransformerMemory {
            writer: self,
            sides: sides.iter().enumerate().map(remember).collect(),
        }
    }
}

impl TransformerMemory<'_> {
    /// Each span belongs to one of `segments`. `numbers` counts the subwords before each row.
    pub(crate) fn forward(
        &self,
        (mut x, numbers): (Tensor<2>, &[f32]),
        (spans, segments): (&Spans, &[u32]),
        mut history: History,
        dropout: &mut Dropout,
    ) -> Written {
        let Transformer { blocks, sides, .. } = self.writer;
        let place = (spans, &self.writer.rotary.angles(numbers));
        let keys: Vec<_> = self
            .sides
            .iter()
            .map(|(all, _)| all.picked(segments))
            .collect();
        let mut mt_scores = None;
        for (layer, block) in blocks.iter().enumerate() {
            x = block.steps.within(x, place, (&mut history, layer), dropout);
            for (side, attention) in block.inputs.iter().enumerate().rev() {
                let input = (&keys[side], self.sides[side].1[layer].clone());
                if sides.has_mt() && side == 0 && layer + 1 == blocks.len() {
                    mt_scores = Some(attention.scores(x.clone(), place, input.clone()));
                }
                x = attention.across(x, place, input, dropout);
            }
            x = block.feed_forward.forward(x, dropout);
        }
        Written {
            states: self.writer.norm.forward(x),
            mt_scores,
        }
    }
}
