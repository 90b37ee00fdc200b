//! The thesis's decoder: a conditional GRU with an attention for each encoder (equations 2.24 to
//! 2.28, 6.1 and 6.2).

use burn::tensor::Tensor;

use super::Written;
use super::sides::{Side, names};
use crate::error::Result;
use crate::network::Inputs;
use crate::network::builder::{Builder, Start};
use crate::network::layers::Linear;
use crate::ops::{self, Conditions, Dropout, Shapes, Spans, Timeline};
use crate::{ModelConfig, Sides};

pub(super) struct Gru {
    input: Linear,
    recurrent: Tensor<2>, // [width, 3 * width]
}

impl Gru {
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

fn projection(mut at: Builder, shape: [usize; 2]) -> Result<Tensor<2>> {
    at.projection(shape, Linear::start(shape[0]))
}

pub(crate) struct Recurrent {
    /// The first reads the last subword. Any others lie on top, each with a residual.
    layers: Vec<Gru>,
    /// Absent in a language model.
    attention: Option<Attention>,
    readout: Linear,
    sides: Sides,
    width: usize,
}

struct Attention {
    readers: Vec<Reader>,
    query: Tensor<2>,     // [width, side * width]
    vectors: Tensor<2>,   // [side, width]
    context: Tensor<2>,   // [width, 3 * width]
    recurrent: Tensor<2>, // [width, 3 * width]
}

/// The layers on one encoder's states.
struct Reader {
    start: Linear,
    key: Linear,
    /// This side's rows of the layer that joins the contexts. A context is a weighted mean of
    /// states, so the layer can be applied to them, once, instead of to it at every step.
    merge: Linear,
}

/// The decoder, and what it has made of the encoders' states.
pub(crate) struct RecurrentMemory<'a> {
    writer: &'a Recurrent,
    /// Of every layer: `[segment, layer * width]`.
    start: Tensor<2>,
    /// The keys and the values `[row, width]` of all sides, and the rows of each.
    keys_and_values: Option<[Tensor<2>; 2]>,
    sides: Vec<Spans>,
    shapes: Shapes,
}

impl Recurrent {
    pub(super) fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let (width, reads) = (config.width, config.inputs != Sides::None);
        Ok(Self {
            layers: (0..config.decoder_layers)
                .map(|layer| Gru::build(at.at(layer), width, width))
                .collect::<Result<_>>()?,
            attention: reads
                .then(|| Attention::build(at.at("attention"), config))
                .transpose()?,
            readout: Linear::biased(at.at("readout"), (2 + usize::from(reads)) * width, width)?,
            sides: config.inputs,
            width,
        })
    }

    pub(super) fn remember(
        &self,
        states: Tensor<2>,
        inputs: &Inputs,
        context_dropout: &mut Dropout,
    ) -> RecurrentMemory<'_> {
        let (segments, device) = (inputs.spans.ranges().len(), states.device());
        let mut start = Tensor::zeros([segments, self.layers.len() * self.width], &device);
        // One mask for each segment, shared by its encoders, on what the attention scores.
        let owners = inputs.spans.ranges().iter().zip(0..);
        let owners = owners.flat_map(|(rows, segment)| rows.clone().map(move |_| segment));
        let mask = context_dropout.mask([segments, states.dims()[1]], &device);
        let scored = states.clone() * ops::gather(mask, &inputs.spans.place(owners));

        let (mut keys, mut values, mut sides, mut first) = (Vec::new(), Vec::new(), Vec::new(), 0);
        let readers = self.attention.iter().flat_map(|all| &all.readers);
        for (reader, side) in readers.zip(Side::each(inputs, self.sides)) {
            // The backward GRU has read the whole side when it comes to the first row.
            let firsts = side.spans.ranges().iter().map(|rows| side.rows[rows.start]);
            let firsts = ops::gather(states.clone(), &firsts.collect::<Vec<_>>());
            start = start + reader.start.forward(firsts);
            keys.push(reader.key.forward(ops::gather(scored.clone(), &side.rows)));
            values.push(
                reader
                    .merge
                    .forward(ops::gather(states.clone(), &side.rows)),
            );
            sides.push(side.spans.after(first));
            first += side.spans.rows();
        }
        RecurrentMemory {
            writer: self,
            start: start.tanh(),
            keys_and_values: (first > 0).then(|| [keys, values].map(|all| Tensor::cat(all, 0))),
            sides,
            shapes: inputs.shapes,
        }
    }
}

impl Attention {
    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let (width, states) = (config.width, config.state_width());
        let reader = |name| {
            let mut at = at.at(name);
            Ok(Reader {
                start: Linear::biased(at.at("start"), states, config.decoder_layers * width)?,
                key: Linear::biased(at.at("key"), states, width)?,
                merge: Linear::biased(at.at("merge"), states, width)?,
            })
        };
        let readers: Vec<_> = names(config.inputs).map(reader).collect::<Result<_>>()?;
        let sides = readers.len();
        // Large enough for the attention to tell its keys apart from the first steps on.
        let vectors = Start::Noise(4.0 / (width as f32).sqrt());
        Ok(Self {
            readers,
            query: projection(at.at("query"), [width, sides * width])?,
            vectors: at.parameter("vectors", [sides, width], vectors)?,
            context: projection(at.at("context"), [width, 3 * width])?,
            recurrent: projection(at.at("recurrent"), [width, 3 * width])?,
        })
    }
}

impl RecurrentMemory<'_> {
    /// The states `[sequence, layer * width]` before the first subword of these segments.
    pub(crate) fn start(&self, segments: &[u32]) -> Tensor<2> {
        ops::gather(self.start.clone(), segments)
    }

    /// Runs along each span, which belongs to one of `segments`, from its row of `start`. Also
    /// returns the states `[row, layer * width]` from which a sequence can go on after each row.
    pub(crate) fn forward(
        &self,
        [embedded, start]: [Tensor<2>; 2],
        (spans, segments): (&Spans, &[u32]),
        [dropout, context_dropout]: [&mut Dropout; 2],
    ) -> (Written, impl FnOnce() -> Tensor<2> + use<>) {
        let (writer, width) = (self.writer, self.writer.width);
        let timeline = Timeline::new(spans, false, self.shapes);
        let (embedded, start) = (
            timeline.arrange(embedded),
            ops::gather(start, &timeline.order),
        );
        let start = |layer: usize| start.clone().narrow(1, layer * width, width);
        let (first, mut read, mut mt_scores) = (&writer.layers[0], vec![embedded.clone()], None);

        let mut x = match writer.attention.as_ref().zip(self.keys_and_values.clone()) {
            None => first.forward(embedded, Some(start(0)), &timeline, dropout),
            Some((attention, [keys, values])) => {
                let (shape, device) = ([timeline.order.len(), width], embedded.device());
                let conditions = Conditions {
                    x: first.input.forward(embedded),
                    start: start(0),
                    recurrent: [first.recurrent.clone(), attention.recurrent.clone()],
                    query: attention.query.clone(),
                    context: attention.context.clone(),
                    attention: [keys, values, attention.vectors.clone()],
                    masks: [&mut *dropout, context_dropout].map(|d| d.mask(shape, &device)),
                };
                let owners: Vec<_> = timeline
                    .order
                    .iter()
                    .map(|&i| segments[i as usize])
                    .collect();
                let sides = self.sides.iter().map(|side| side.picked(&owners)).collect();
                let [both, scores] = ops::conditional_gru(conditions, sides, &timeline);
                mt_scores = writer.sides.has_mt().then(|| timeline.restore(scores));
                read.push(both.clone().narrow(1, width, width));
                both.narrow(1, 0, width)
            }
        };
        let mut carried = vec![x.clone()];
        for (layer, gru) in writer.layers.iter().enumerate().skip(1) {
            let states = gru.forward(x.clone(), Some(start(layer)), &timeline, dropout);
            x = dropout.add(x, states.clone());
            carried.push(states);
        }
        read.push(dropout.apply(x));
        let states = writer.readout.forward(Tensor::cat(read, 1)).tanh() * READOUT_GAIN;
        let states = timeline.restore(states);
        let carried = move || timeline.restore(Tensor::cat(carried, 1));
        (Written { states, mt_scores }, carried)
    }
}

/// The embeddings, which score the readout, start small, and a `tanh` cannot grow to make up for it.
const READOUT_GAIN: f32 = 3.0;
