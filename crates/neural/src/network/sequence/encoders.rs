//! An encoder for each side of the input, or one that reads each in turn.

use burn::tensor::Tensor;

use super::recurrent::Gru;
use super::sides::{Side, names};
use crate::error::Result;
use crate::network::Inputs;
use crate::network::builder::Builder;
use crate::network::encoder::Encoder;
use crate::ops::{self, Dropout, Shapes, Timeline};
use crate::{Architecture, ModelConfig, Sides};

pub(crate) struct Apart {
    /// One for each side, or one for both.
    encoders: Vec<SideEncoder>,
    sides: Sides,
    state_width: usize,
}

enum SideEncoder {
    /// Layers of a forward and a backward GRU.
    Recurrent(Vec<[Gru; 2]>),
    Transformer(Box<Encoder>),
}

impl Apart {
    pub(in crate::network) fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let mut names: Vec<_> = names(config.inputs).collect();
        if config.shared_encoder && names.len() > 1 {
            names = vec!["shared"];
        }
        let encoders = names
            .iter()
            .map(|name| SideEncoder::build(at.at(name), config));
        Ok(Self {
            encoders: encoders.collect::<Result<_>>()?,
            sides: config.inputs,
            state_width: config.state_width(),
        })
    }

    /// A state for each row of `inputs`: zeros on a side that is not read.
    pub(crate) fn forward(
        &self,
        embedded: Tensor<2>,
        inputs: &Inputs,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let mut parts = vec![Tensor::zeros([1, self.state_width], &embedded.device())];
        let (mut places, mut first) = (vec![0; inputs.spans.rows()], 1);
        let sides = Side::each(inputs, self.sides);
        // The MT goes last, so that the end mark, which both sides have, gets its state.
        for (index, side) in sides.iter().enumerate().rev() {
            let encoder = &self.encoders[index % self.encoders.len()];
            let x = ops::gather(embedded.clone(), &side.rows);
            parts.push(encoder.forward(x, side, inputs.shapes, dropout));
            for row in side.spans.ranges().iter().cloned().flatten() {
                places[side.rows[row] as usize] = (first + row) as u32;
            }
            first += side.spans.rows();
        }
        ops::gather(Tensor::cat(parts, 0), &places)
    }
}

impl SideEncoder {
    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        if config.architecture != Architecture::Gru {
            return Ok(Self::Transformer(Box::new(Encoder::build(at, config)?)));
        }
        let width = config.width;
        let layer = |layer| {
            let (mut at, inputs) = (at.at(layer), if layer == 0 { width } else { 2 * width });
            Ok([
                Gru::build(at.at("forward"), inputs, width)?,
                Gru::build(at.at("backward"), inputs, width)?,
            ])
        };
        let layers = (0..config.encoder_layers.max(1)).map(layer);
        Ok(Self::Recurrent(layers.collect::<Result<_>>()?))
    }

    fn forward(
        &self,
        mut x: Tensor<2>,
        side: &Side,
        shapes: Shapes,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let layers = match self {
            Self::Recurrent(layers) => layers,
            Self::Transformer(encoder) => {
                let sides = vec![u32::from(!side.is_mt); side.spans.rows()];
                let place = (&side.spans, &sides[..], &side.positions(|_| 1.0)[..]);
                return encoder.forward_rows(x, place, dropout).states;
            }
        };
        let timelines = [false, true].map(|back| Timeline::new(&side.spans, back, shapes));
        for (layer, grus) in layers.iter().enumerate() {
            let dropped = dropout.apply(x.clone());
            let run = |(gru, timeline): (&Gru, &Timeline)| {
                let x = timeline.arrange(dropped.clone());
                timeline.restore(gru.forward(x, None, timeline, dropout))
            };
            let both = Tensor::cat(grus.iter().zip(&timelines).map(run).collect(), 1);
            x = if layer == 0 { both } else { x + both }; // [row, 2 * width]
        }
        x
    }
}
