//! A transformer decoder whose blocks attend to the source, and then to the MT.

use burn::tensor::Tensor;

use crate::error::Result;
use crate::layers::attention::{Attention, KeysAndValues};
use crate::layers::basic::{FeedForward, LayerNorm};
use crate::layers::builder::Builder;
use crate::layers::{History, Inputs, Lines};
use crate::models::sequence::SequenceDecoder;
use crate::models::sequence::sides::{Side, names};
use crate::ops::{Cache, Dropout, Rotary, Spans};
use crate::search::decoding::{DecoderOutput, DecoderState, Step};
use crate::{ModelConfig, Sides, ops};

pub(super) struct Decoder {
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
struct State<'a> {
    decoder: &'a Decoder,
    /// For each side its rows, and their keys and values in each layer.
    sides: Vec<(Spans, Vec<KeysAndValues>)>,
    /// In a search: the keys and values of its steps, by layer.
    caches: Vec<Cache>,
}

impl SequenceDecoder for Decoder {
    #[cfg(feature = "train")]
    const DETACHES_TAGGER: bool = false;

    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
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

    fn start(
        &self,
        states: Tensor<2>,
        inputs: &Inputs,
        _: &mut Dropout,
    ) -> Box<dyn DecoderState + '_> {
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
        Box::new(State {
            caches: self
                .blocks
                .iter()
                .map(|_| Cache::new(inputs.spans.rows()))
                .collect(),
            decoder: self,
            sides: sides.iter().enumerate().map(remember).collect(),
        })
    }
}

impl State<'_> {
    /// Each span belongs to one of `segments`. `numbers` counts the subwords before each row.
    fn forward(
        &self,
        mut x: Tensor<2>,
        numbers: &[f32],
        spans: &Spans,
        segments: &[u32],
        mut history: History,
        dropout: &mut Dropout,
    ) -> DecoderOutput {
        let Decoder { blocks, sides, .. } = self.decoder;
        let angles = &self.decoder.rotary.angles(numbers);
        let keys: Vec<_> = self
            .sides
            .iter()
            .map(|(all, _)| all.picked(segments))
            .collect();
        let mut mt_scores = None;
        for (layer, block) in blocks.iter().enumerate() {
            x = block
                .steps
                .within(x, spans, angles, &mut history, layer, dropout);
            for (side, attention) in block.inputs.iter().enumerate().rev() {
                let input = (&keys[side], self.sides[side].1[layer].clone());
                if sides.has_mt() && side == 0 && layer + 1 == blocks.len() {
                    mt_scores = Some(attention.scores(x.clone(), spans, angles, input.clone()));
                }
                x = attention.across(x, spans, angles, input, dropout);
            }
            x = block.feed_forward.forward(x, dropout);
        }
        DecoderOutput {
            states: self.decoder.norm.forward(x),
            mt_scores,
        }
    }
}

impl DecoderState for State<'_> {
    fn force(
        &self,
        embedded: Tensor<2>,
        lines: &Lines,
        dropout: &mut Dropout,
        _: &mut Dropout,
    ) -> DecoderOutput {
        let Lines {
            spans, segments, ..
        } = lines;
        let numbers = spans.ranges().iter().flat_map(|line| 0..line.len());
        let numbers = spans.place(numbers.map(|number| number as f32));
        self.forward(
            embedded,
            &numbers,
            spans,
            segments,
            History::Earlier,
            dropout,
        )
    }

    fn advance(&mut self, embedded: Tensor<2>, step: &Step) -> Result<DecoderOutput> {
        let (paths, spans, segments) = step.layout();
        let lengths = paths.spans.ranges().iter().map(|path| path.len());
        let numbers = Vec::from_iter(lengths.map(|it| it.saturating_sub(1) as f32));
        let mut caches = std::mem::take(&mut self.caches);
        let history = History::Cached(&mut caches, &paths);
        let output = self.forward(
            embedded,
            &numbers,
            &spans,
            &segments,
            history,
            &mut Dropout::off(),
        );
        self.caches = caches;
        Ok(output)
    }
}
