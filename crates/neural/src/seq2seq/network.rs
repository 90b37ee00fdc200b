//! The encoder-decoder.

use std::sync::Arc;

use burn::tensor::{Tensor, activation};

use crate::config::pretrained::Pretrained;
use crate::config::seq2seq::{Activation, Description, Positions, Sizes, StackSizes};
use crate::error::Result;
use crate::layers::attention::KeysAndValues;
use crate::layers::basic::{Embedding, LayerNorm, Linear};
use crate::layers::builder::Start;
use crate::layers::{Builder, History, Lines, Origin};
use crate::ops::{self, Attend, Cache, Dropout, Shapes, Spans};
use crate::search::decoding::{DecoderOutput, DecoderState, Step};

pub(crate) struct Seq2Seq {
    pub(crate) description: Arc<Description>,
    pub(crate) embedding: Embedding,
    encoder: Stack,
    decoder: Stack,
}

/// The encoder or the decoder.
struct Stack {
    sizes: Sizes,
    own: StackSizes,
    positions: Option<Tensor<2>>, // [position, width]
    embedding_norm: Option<Norm>,
    blocks: Vec<Block>,
    final_norm: Option<Norm>,
}

struct Block {
    within: Attention,
    /// In the decoder.
    across: Option<Attention>,
    norm: Norm,
    up: Linear,
    gate: Option<Linear>,
    down: Linear,
}

struct Attention {
    norm: Norm,
    query: Linear,
    key: Linear,
    value: Linear,
    output: Linear,
}

#[allow(
    clippy::large_enum_variant,
    reason = "a network has only one of the two"
)]
enum Norm {
    Layer(LayerNorm),
    /// The gain, and the epsilon.
    Rms(Tensor<2>, f32),
}

/// The encoder's rows, and their keys and values in each layer of the decoder.
type Memory<'a> = (Spans, &'a [KeysAndValues]);

impl Seq2Seq {
    /// The tokens' embeddings are frozen, as an encoder's are.
    pub(crate) fn build(
        mut at: Builder,
        description: &Arc<Description>,
        settings: &Pretrained,
    ) -> Result<Self> {
        let (sizes, zero) = (&description.sizes, || Start::Constant(0.0));
        let mut frozen = at.taken(Origin::Frozen);
        let shape = [sizes.tokens, sizes.width];
        let input = frozen.table("tokens", shape, zero())?;
        let output = match sizes.tied {
            true => input.clone(),
            false => frozen.table("output", shape, zero())?,
        };
        let bias = frozen.parameter("bias", [1, sizes.tokens], zero())?;
        Ok(Self {
            embedding: Embedding::new(input, sizes.scales[0], output, bias).summed_in_parts(),
            encoder: Stack::build(at.at("encoder"), sizes, false, settings)?,
            decoder: Stack::build(at.at("decoder"), sizes, true, settings)?,
            description: Arc::clone(description),
        })
    }

    /// The state `[token, width]` of each token of each line, and where the lines lie.
    pub(crate) fn encode(
        &self,
        lines: &[Vec<u32>],
        shapes: Shapes,
        dropout: &mut Dropout,
    ) -> (Tensor<2>, Spans) {
        let spans = shapes.grid(lines.iter().map(Vec::len));
        let embedded = self
            .embedding
            .forward(&spans.place(lines.iter().flatten().copied()));
        let (places, history) = (places(&spans), History::Everything);
        let states = self
            .encoder
            .forward(embedded, &places, &spans, history, None, dropout);
        (states, spans)
    }

    /// Takes in the encoder's `states`, once however many steps follow.
    pub(crate) fn start(&self, states: Tensor<2>, spans: Spans) -> Box<dyn DecoderState + '_> {
        let layers = self.decoder.blocks.iter().flat_map(|block| &block.across);
        Box::new(State {
            decoder: &self.decoder,
            caches: layers.clone().map(|_| Cache::new(spans.rows())).collect(),
            memory: layers
                .map(|it| it.keys_and_values(states.clone()))
                .collect(),
            spans,
        })
    }
}

/// The place of each row in its span.
fn places(spans: &Spans) -> Vec<usize> {
    spans.place(spans.ranges().iter().flat_map(|span| 0..span.len()))
}

impl Stack {
    fn build(mut at: Builder, sizes: &Sizes, decodes: bool, settings: &Pretrained) -> Result<Self> {
        let own = if decodes {
            &sizes.decoder
        } else {
            &sizes.encoder
        };
        // The decoder's layers count on from the encoder's.
        let first = usize::from(decodes) * sizes.encoder.layers;
        let (last, all) = (
            first + own.layers - 1,
            sizes.encoder.layers + sizes.decoder.layers,
        );
        let mut lowest = at.in_layer(first, all, settings);
        let positions = match sizes.positions {
            Positions::Learned(rows) => {
                Some(lowest.parameter("positions", [rows, sizes.width], Start::Constant(0.0))?)
            }
            Positions::Relative | Positions::Sinusoidal(_) => None,
        };
        let embedding_norm = sizes
            .embedding_norm
            .then(|| Norm::build(lowest.at("embedding_norm"), sizes));
        let block = |layer| {
            Block::build(
                at.in_layer(first + layer, all, settings).at(layer),
                sizes,
                own,
                decodes,
            )
        };
        Ok(Self {
            positions,
            embedding_norm: embedding_norm.transpose()?,
            blocks: (0..own.layers).map(block).collect::<Result<_>>()?,
            final_norm: (sizes.pre_norm)
                .then(|| Norm::build(at.in_layer(last, all, settings).at("final_norm"), sizes))
                .transpose()?,
            sizes: sizes.clone(),
            own: own.clone(),
        })
    }

    fn forward(
        &self,
        embedded: Tensor<2>,
        places: &[usize],
        spans: &Spans,
        mut history: History,
        memory: Option<Memory>,
        dropout: &mut Dropout,
    ) -> Tensor<2> {
        let normal = |norm: &Option<Norm>, x| norm.iter().fold(x, |x, norm| norm.forward(x));
        let mut x = dropout.apply(normal(&self.embedding_norm, self.placed(embedded, places)));
        let mut residual =
            |x: Tensor<2>, norm: &Norm, layer: &mut dyn FnMut(Tensor<2>) -> Tensor<2>| match self
                .sizes
                .pre_norm
            {
                true => dropout.add(x.clone(), layer(norm.forward(x))),
                false => norm.forward(dropout.add(x.clone(), layer(x))),
            };
        let attend = |keys: &Spans, causal, relative| Attend {
            queries: spans.clone(),
            keys: keys.clone(),
            heads: self.own.heads,
            causal,
            relative,
        };
        for (layer, block) in self.blocks.iter().enumerate() {
            let within = &block.within;
            x = residual(x, &within.norm, &mut |x| {
                let queries = within.queries(x.clone(), &self.sizes);
                let [keys, values] = within.keys_and_values(x);
                within.output.forward(match &mut history {
                    History::Cached(caches, paths) => {
                        caches[layer].attend([queries, keys, values], paths, self.own.heads)
                    }
                    _ => {
                        let attend = attend(spans, memory.is_some(), self.own.relative.clone());
                        ops::attention([queries, keys, values], attend)
                    }
                })
            });
            if let Some((across, (rows, memory))) = block.across.as_ref().zip(memory.as_ref()) {
                x = residual(x, &across.norm, &mut |x| {
                    let [keys, values] = memory[layer].clone();
                    let inputs = [across.queries(x, &self.sizes), keys, values];
                    across
                        .output
                        .forward(ops::attention(inputs, attend(rows, false, None)))
                });
            }
            x = residual(x, &block.norm, &mut |x| block.feed_forward(x, &self.sizes));
        }
        normal(&self.final_norm, x)
    }

    /// Adds the embedding of each row's place.
    fn placed(&self, embedded: Tensor<2>, places: &[usize]) -> Tensor<2> {
        let positions = places.iter().map(|place| self.own.first_position + place);
        if let Some(table) = &self.positions {
            let last = table.dims()[0] - 1;
            let rows = Vec::from_iter(positions.map(|position| position.min(last) as u32));
            return embedded + ops::gather(table.clone(), &rows);
        }
        let Positions::Sinusoidal(channels) = self.sizes.positions else {
            return embedded;
        };
        let rate = |channel| 10_000f64.powf(-(channel as f64) / channels as f64);
        let rates = Vec::from_iter((0..self.sizes.width / 2).map(rate));
        let waves = positions.flat_map(|position| {
            let angles = rates.iter().map(move |rate| position as f64 * rate);
            angles.clone().map(f64::sin).chain(angles.map(f64::cos))
        });
        let waves = waves.map(|it| it as f32).collect();
        ops::matrix(waves, self.sizes.width, &embedded.device()) + embedded
    }
}

fn linear(at: Builder, inputs: usize, outputs: usize, sizes: &Sizes) -> Result<Linear> {
    match sizes.rms_epsilon {
        Some(_) => Linear::unbiased(at, inputs, outputs),
        None => Linear::biased(at, inputs, outputs),
    }
}

impl Block {
    fn build(mut at: Builder, sizes: &Sizes, own: &StackSizes, decodes: bool) -> Result<Self> {
        let (width, inner) = (sizes.width, own.feed_forward);
        Ok(Self {
            within: Attention::build(at.at("within"), sizes, own)?,
            across: decodes
                .then(|| Attention::build(at.at("across"), sizes, own))
                .transpose()?,
            norm: Norm::build(at.at("norm"), sizes)?,
            up: linear(at.at("up"), width, inner, sizes)?,
            gate: sizes
                .gated
                .then(|| linear(at.at("gate"), width, inner, sizes))
                .transpose()?,
            down: linear(at.at("down"), inner, width, sizes)?,
        })
    }

    fn feed_forward(&self, x: Tensor<2>, sizes: &Sizes) -> Tensor<2> {
        let inner = self.up.forward(x.clone()); // [row, feed forward]
        let inner = match sizes.activation {
            Activation::Relu => activation::relu(inner),
            Activation::Gelu => ops::gelu(inner),
            Activation::GeluNew => activation::gelu_approximate(inner),
            Activation::Swish => activation::silu(inner),
        };
        self.down.forward(match &self.gate {
            Some(gate) => inner * gate.forward(x),
            None => inner,
        })
    }
}

impl Attention {
    fn build(mut at: Builder, sizes: &Sizes, own: &StackSizes) -> Result<Self> {
        let (width, inner) = (sizes.width, own.heads * sizes.head_width);
        Ok(Self {
            norm: Norm::build(at.at("norm"), sizes)?,
            query: linear(at.at("query"), width, inner, sizes)?,
            key: linear(at.at("key"), width, inner, sizes)?,
            value: linear(at.at("value"), width, inner, sizes)?,
            output: linear(at.at("output"), inner, width, sizes)?,
        })
    }

    /// T5 does not scale its scores, so its queries undo what attention does.
    fn queries(&self, x: Tensor<2>, sizes: &Sizes) -> Tensor<2> {
        match sizes.rms_epsilon {
            Some(_) => self.query.forward(x) * (sizes.head_width as f32).sqrt(),
            None => self.query.forward(x),
        }
    }

    fn keys_and_values(&self, x: Tensor<2>) -> KeysAndValues {
        [self.key.forward(x.clone()), self.value.forward(x)]
    }
}

impl Norm {
    fn build(mut at: Builder, sizes: &Sizes) -> Result<Self> {
        Ok(match sizes.rms_epsilon {
            Some(epsilon) => Self::Rms(
                at.parameter("gain", [1, sizes.width], Start::Constant(1.0))?,
                epsilon,
            ),
            None => Self::Layer(LayerNorm::build(at, sizes.width)?),
        })
    }

    fn forward(&self, x: Tensor<2>) -> Tensor<2> {
        match self {
            Self::Layer(norm) => norm.forward(x),
            Self::Rms(gain, epsilon) => ops::rms_norm(x, gain.clone(), *epsilon),
        }
    }
}

/// The decoder, and what it has made of the encoder's states.
struct State<'a> {
    decoder: &'a Stack,
    spans: Spans,
    memory: Vec<KeysAndValues>,
    /// In a search: the keys and values of its steps, by layer.
    caches: Vec<Cache>,
}

impl State<'_> {
    fn output(&self, states: Tensor<2>) -> DecoderOutput {
        DecoderOutput {
            states: states * self.decoder.sizes.scales[1],
            mt_scores: None,
        }
    }
}

impl DecoderState for State<'_> {
    fn force(
        &self,
        x: Tensor<2>,
        lines: &Lines,
        dropout: &mut Dropout,
        _: &mut Dropout,
    ) -> DecoderOutput {
        let (spans, history) = (&lines.spans, History::Earlier);
        let memory = Some((self.spans.picked(&lines.segments), &self.memory[..]));
        self.output(
            self.decoder
                .forward(x, &places(spans), spans, history, memory, dropout),
        )
    }

    fn advance(&mut self, x: Tensor<2>, step: &Step) -> Result<DecoderOutput> {
        let (mut paths, spans, segments) = step.layout();
        paths.relative = self.decoder.own.relative.clone();
        let lengths = paths.spans.ranges().iter().map(|path| path.len());
        let places = Vec::from_iter(lengths.map(|length| length.saturating_sub(1)));
        let memory = Some((self.spans.picked(&segments), &self.memory[..]));
        let (history, dropout) = (
            History::Cached(&mut self.caches, &paths),
            &mut Dropout::off(),
        );
        let states = self
            .decoder
            .forward(x, &places, &spans, history, memory, dropout);
        Ok(self.output(states))
    }
}
