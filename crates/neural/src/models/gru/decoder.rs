//! A conditional GRU with an attention for each encoder (Chatterjee, 2019, equations 2.24 to 2.28,
//! 6.1 and 6.2).

use burn::tensor::Tensor;

use super::encoder::{Layer, projection};
use crate::error::Result;
use crate::layers::basic::Linear;
use crate::layers::builder::{Builder, Start};
use crate::layers::{Inputs, Lines};
use crate::models::sequence::SequenceDecoder;
use crate::models::sequence::sides::{Side, names};
use crate::ops::{Conditions, Dropout, Shapes, Spans, Timeline};
use crate::search::decoding::{DecoderOutput, DecoderState, Node, Prefix, Step};
use crate::{ModelConfig, Sides, ops};

pub(super) struct Decoder {
    /// The first reads the last subword. Any others lie on top, each with a residual.
    layers: Vec<Layer>,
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
struct State<'a> {
    decoder: &'a Decoder,
    /// Of every layer: `[segment, layer * width]`.
    start: Tensor<2>,
    /// The keys and the values `[row, width]` of all sides, and the rows of each.
    keys_and_values: Option<[Tensor<2>; 2]>,
    sides: Vec<Spans>,
    shapes: Shapes,
    /// In a search: each segment's first states, and then each step's, after so many rows.
    states: Vec<(usize, Tensor<2>)>,
}

impl SequenceDecoder for Decoder {
    #[cfg(feature = "train")]
    const DETACHES_TAGGER: bool = true;

    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let (width, reads) = (config.width, config.inputs != Sides::None);
        Ok(Self {
            layers: (0..config.decoder_layers)
                .map(|layer| Layer::build(at.at(layer), width, width))
                .collect::<Result<_>>()?,
            attention: reads
                .then(|| Attention::build(at.at("attention"), config))
                .transpose()?,
            readout: Linear::biased(at.at("readout"), (2 + usize::from(reads)) * width, width)?,
            sides: config.inputs,
            width,
        })
    }

    fn start(
        &self,
        states: Tensor<2>,
        inputs: &Inputs,
        context_dropout: &mut Dropout,
    ) -> Box<dyn DecoderState + '_> {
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
            let firsts = side
                .spans
                .ranges()
                .iter()
                .map(|rows| side.rows.get(rows.start).copied().unwrap_or(0));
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
        Box::new(State {
            states: Vec::new(),
            decoder: self,
            start: start.tanh(),
            keys_and_values: (first > 0).then(|| [keys, values].map(|all| Tensor::cat(all, 0))),
            sides,
            shapes: inputs.shapes,
        })
    }
}

impl Attention {
    fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        let (width, states) = (config.width, 2 * config.width);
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

impl State<'_> {
    /// The states `[sequence, layer * width]` before the first subword of these segments.
    fn start(&self, segments: &[u32]) -> Tensor<2> {
        ops::gather(self.start.clone(), segments)
    }

    /// Runs along each span, which belongs to one of `segments`, from its row of `start`. Also
    /// returns the states `[row, layer * width]` from which a sequence can go on after each row.
    fn forward(
        &self,
        embedded: Tensor<2>,
        start: Tensor<2>,
        spans: &Spans,
        segments: &[u32],
        dropout: &mut Dropout,
        context_dropout: &mut Dropout,
    ) -> (DecoderOutput, impl FnOnce() -> Tensor<2> + use<>) {
        let (decoder, width) = (self.decoder, self.decoder.width);
        let timeline = Timeline::new(spans, false, self.shapes);
        let (embedded, start) = (
            timeline.arrange(embedded),
            ops::gather(start, &timeline.order),
        );
        let start = |layer: usize| start.clone().narrow(1, layer * width, width);
        let (first, mut read, mut mt_scores) = (&decoder.layers[0], vec![embedded.clone()], None);

        let mut x = match decoder.attention.as_ref().zip(self.keys_and_values.clone()) {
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
                mt_scores = decoder.sides.has_mt().then(|| timeline.restore(scores));
                read.push(both.clone().narrow(1, width, width));
                both.narrow(1, 0, width)
            }
        };
        let mut carried = vec![x.clone()];
        for (layer, gru) in decoder.layers.iter().enumerate().skip(1) {
            let states = gru.forward(x.clone(), Some(start(layer)), &timeline, dropout);
            x = dropout.add(x, states.clone());
            carried.push(states);
        }
        read.push(dropout.apply(x));
        let states = decoder.readout.forward(Tensor::cat(read, 1)).tanh() * READOUT_GAIN;
        let states = timeline.restore(states);
        let carried = move || timeline.restore(Tensor::cat(carried, 1));
        (DecoderOutput { states, mt_scores }, carried)
    }
}

impl DecoderState for State<'_> {
    fn force(
        &self,
        embedded: Tensor<2>,
        lines: &Lines,
        dropout: &mut Dropout,
        context_dropout: &mut Dropout,
    ) -> DecoderOutput {
        let Lines {
            spans, segments, ..
        } = lines;
        self.forward(
            embedded,
            self.start(segments),
            spans,
            segments,
            dropout,
            context_dropout,
        )
        .0
    }

    fn advance(&mut self, embedded: Tensor<2>, step: &Step) -> Result<DecoderOutput> {
        let (prefixes, after) = (step.prefixes, |node| step.segments.len() + node);
        if step.first == 0 {
            self.states = vec![(0, self.start(&step.segments))];
        }
        let row = |it: &Prefix| {
            it.parent
                .map_or(it.segment, |Node(node)| after(node as usize))
        };
        // In a beam, every parent is of the last step.
        let earliest = prefixes.iter().map(row).min().unwrap_or(0);
        let needed = &self.states[self.states.partition_point(|it| it.0 <= earliest) - 1..];
        let states = match needed {
            [(_, states)] => states.clone(),
            _ => Tensor::cat(needed.iter().map(|it| it.1.clone()).collect(), 0),
        };
        let rows = prefixes.iter().map(|it| (row(it) - needed[0].0) as u32);
        let start = ops::gather(states, &self.shapes.pad(rows.collect()));
        let spans = self.shapes.list(prefixes.iter().map(|_| 1));
        let segments = self
            .shapes
            .pad(prefixes.iter().map(|it| it.segment as u32).collect());
        let [off, too] = [&mut Dropout::off(), &mut Dropout::off()];
        let (output, states) = self.forward(embedded, start, &spans, &segments, off, too);
        self.states.push((after(step.first), states()));
        Ok(output)
    }
}

/// The embeddings, which score the readout, start small, and a `tanh` cannot grow to make up for it.
const READOUT_GAIN: f32 = 3.0;
