//! A GRU layer, and the bidirectional encoder that is made of them.

use burn::tensor::Tensor;

use crate::ModelConfig;
use crate::error::Result;
use crate::layers::Builder;
use crate::layers::basic::Linear;
use crate::models::sequence::encoders::SideEncoder;
use crate::models::sequence::sides::Side;
use crate::ops::{self, Dropout, Shapes, Timeline};

pub(super) struct Layer {
    pub(super) input: Linear,
    pub(super) recurrent: Tensor<2>, // [width, 3 * width]
}

impl Layer {
    pub(super) fn build(mut at: Builder, inputs: usize, width: usize) -> Result<Self> {
        Ok(Self {
            input: Linear::biased(at.at("input"), inputs, 3 * width)?,
            recurrent: projection(at.at("recurrent"), [width, 3 * width])?,
        })
    }

    /// From arranged rows to their states, which begin at `start` or else at zero.
    pub(super) fn forward(
        &self,
        x: Tensor<2>,
        start: Option<Tensor<2>>,
        timeline: &Timeline,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let (shape, device) = ([timeline.order.len(), self.recurrent.dims()[0]], x.device());
        let start = start.unwrap_or_else(|| Tensor::zeros(shape, &device));
        let (x, mask) = (self.input.forward(x), dropout.mask(shape, &device));
        ops::gru([x, start, self.recurrent.clone(), mask], timeline)
    }
}

pub(super) fn projection(mut at: Builder, shape: [usize; 2]) -> Result<Tensor<2>> {
    Ok(at.projection(shape, Linear::start(shape[0]))?.tensor())
}

/// Layers of a forward and a backward GRU.
pub(super) struct Encoder(Vec<[Layer; 2]>);

impl SideEncoder for Encoder {
    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let width = config.width;
        let layer = |layer| {
            let (mut at, inputs) = (at.at(layer), if layer == 0 { width } else { 2 * width });
            Ok([
                Layer::build(at.at("forward"), inputs, width)?,
                Layer::build(at.at("backward"), inputs, width)?,
            ])
        };
        let layers = (0..config.encoder_layers).map(layer);
        Ok(Self(layers.collect::<Result<_>>()?))
    }

    fn forward(
        &self,
        mut x: Tensor<2>,
        side: &Side,
        shapes: Shapes,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let timelines = [false, true].map(|back| Timeline::new(&side.spans, back, shapes));
        for (layer, grus) in self.0.iter().enumerate() {
            let dropped = dropout.apply(x.clone());
            let run = |(gru, timeline): (&Layer, &Timeline)| {
                let x = timeline.arrange(dropped.clone());
                timeline.restore(gru.forward(x, None, timeline, dropout))
            };
            let both = Tensor::cat(grus.iter().zip(&timelines).map(run).collect(), 1);
            x = if layer == 0 { both } else { x + both }; // [row, 2 * width]
        }
        x
    }
}
