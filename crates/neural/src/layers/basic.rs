//! The small parts that the encoder and the decoder share.

use std::sync::OnceLock;

use burn::tensor::{DType, Tensor};

use super::builder::{Builder, Origin, Start};
use crate::error::Result;
use crate::ops::{Dropout, Weight};
use crate::{ModelConfig, ops};

/// The names of a low-rank adapter's two factors, beside the `weight` that their product adds to.
pub(crate) const ADAPTER: [&str; 2] = ["lora_down", "lora_up"];

pub(crate) struct Linear {
    weight: Weight,          // [inputs, outputs]
    bias: Option<Tensor<2>>, // [1, outputs]
    /// LoRA (Hu et al., 2022): `[inputs, rank]` and `[rank, outputs]`.
    adapter: Option<[Tensor<2>; 2]>,
}

impl Linear {
    pub(crate) fn unbiased(mut at: Builder, inputs: usize, outputs: usize) -> Result<Self> {
        let (shape, start) = ([inputs, outputs], Self::start(inputs));
        let Some(rank) = at.adapter_rank() else {
            return Ok(Self::of(at.projection(shape, start)?));
        };
        let frozen = Self::of(at.taken(Origin::Frozen).projection(shape, start.clone())?);
        let mut at = at.taken(Origin::Added);
        let down = at.parameter(ADAPTER[0], [inputs, rank], start)?;
        let up = at.parameter(ADAPTER[1], [rank, outputs], Start::Constant(0.0))?;
        Ok(Self {
            adapter: Some([down, up]),
            ..frozen
        })
    }

    pub(crate) fn biased(mut at: Builder, inputs: usize, outputs: usize) -> Result<Self> {
        Self::unbiased(at.same(), inputs, outputs)?.with_bias(at)
    }

    /// A layer from a state to a few scores.
    pub(crate) fn head(mut at: Builder, inputs: usize, outputs: usize) -> Result<Self> {
        let weight = at.parameter("weight", [inputs, outputs], Self::start(inputs))?;
        Self::of(weight.into()).with_bias(at)
    }

    fn of(weight: Weight) -> Self {
        Self {
            weight,
            bias: None,
            adapter: None,
        }
    }

    fn with_bias(self, mut at: Builder) -> Result<Self> {
        let bias = at.parameter("bias", [1, self.weight.dims()[1]], Start::Constant(0.0))?;
        Ok(Self {
            bias: Some(bias),
            ..self
        })
    }

    pub(crate) fn start(inputs: usize) -> Start {
        Start::Noise((3.0 * inputs as f32).powf(-0.5))
    }

    pub(crate) fn forward(&self, x: Tensor<2>) -> Tensor<2> {
        let through = |x, weight| ops::linear(x, weight, None);
        let adapted = self
            .adapter
            .clone()
            .map(|it| it.into_iter().fold(x.clone(), through));
        let y = self.weight.project(x, self.bias.clone(), usize::MAX);
        match adapted {
            Some(adapted) => y + adapted,
            None => y,
        }
    }
}

pub(crate) struct LayerNorm {
    gain: Tensor<2>, // [1, width]
    bias: Tensor<2>, // [1, width]
}

impl LayerNorm {
    pub(crate) fn build(mut at: Builder, width: usize) -> Result<Self> {
        Ok(Self {
            gain: at.parameter("gain", [1, width], Start::Constant(1.0))?,
            bias: at.parameter("bias", [1, width], Start::Constant(0.0))?,
        })
    }

    pub(crate) fn forward(&self, x: Tensor<2>) -> Tensor<2> {
        ops::layer_norm([x, self.gain.clone(), self.bias.clone()], DType::F32)
    }

    /// The same, perhaps in the half precision of the layer that reads it. A block then stays in
    /// that precision until it is added to its residual.
    pub(crate) fn before(&self, reader: &Linear, x: Tensor<2>) -> Tensor<2> {
        ops::layer_norm(
            [x, self.gain.clone(), self.bias.clone()],
            reader.weight.dtype(),
        )
    }
}

pub(crate) struct Embedding {
    /// What subwords are scored against: `[subword, width]`.
    pub(crate) table: Weight,
    /// What they are read as, times `scale`. It is the same table, unless a pretrained model has two.
    input: Weight,
    scale: f32,
    /// Added to the scores when the table is used to choose a subword.
    pub(crate) bias: Tensor<2>, // [1, subword]
    /// The most channels that one sum of a score runs over.
    summed: usize,
    /// The table in parts of `[summed, subword]`, which only search needs, unless it is packed.
    transposed: OnceLock<Vec<Tensor<2>>>,
}

impl Embedding {
    pub(crate) fn build(mut at: Builder, subwords: usize, width: usize) -> Result<Self> {
        let start = Start::Noise(0.5 / (width as f32).sqrt());
        let table = at.table("table", [subwords, width], start)?;
        let bias = at.parameter("bias", [1, subwords], Start::Constant(0.0))?;
        Ok(Self::new(table.clone(), (width as f32).sqrt(), table, bias))
    }

    pub(crate) fn new(input: Weight, scale: f32, table: Weight, bias: Tensor<2>) -> Self {
        Self {
            summed: usize::MAX,
            table,
            input,
            scale,
            bias,
            transposed: OnceLock::new(),
        }
    }

    /// For large logits: T5's reach 80, where one long sum in f32 is off by more than 0.0001.
    pub(crate) fn summed_in_parts(self) -> Self {
        Self {
            summed: 128,
            ..self
        }
    }

    /// The score of each subword for each state: `[row, subword]`.
    pub(crate) fn scores(&self, states: Tensor<2>) -> Tensor<2> {
        let Weight::Tensor(table) = &self.table else {
            return self
                .table
                .project(states, Some(self.bias.clone()), self.summed);
        };
        let parts = |x: Tensor<2>| x.split(self.summed.min(table.dims()[1]), 1).into_iter();
        let transposed = || parts(table.clone()).map(ops::transposed).collect();
        let mut bias = Some(self.bias.clone());
        let products = parts(states)
            .zip(self.transposed.get_or_init(transposed))
            .map(|(states, table)| ops::linear(states, table.clone(), bias.take()));
        products
            .reduce(|sum, part| sum + part)
            .expect("a state has channels")
    }

    pub(crate) fn forward(&self, ids: &[u32]) -> Tensor<2> {
        self.input.rows(ids) * self.scale
    }
}

pub(crate) struct FeedForward {
    norm: LayerNorm,
    up: Linear,
    down: Linear,
}

impl FeedForward {
    pub(crate) fn build(mut at: Builder, config: &ModelConfig) -> Result<Self> {
        Ok(Self {
            norm: LayerNorm::build(at.at("norm"), config.width)?,
            up: Linear::biased(at.at("up"), config.width, config.feed_forward)?,
            down: Linear::biased(at.at("down"), config.feed_forward, config.width)?,
        })
    }

    pub(crate) fn forward(&self, x: Tensor<2>, dropout: &mut Dropout) -> Tensor<2> {
        let inner = ops::gelu(self.up.forward(self.norm.before(&self.up, x.clone()))); // [row, feed forward]
        dropout.add(x, self.down.forward(inner))
    }
}
