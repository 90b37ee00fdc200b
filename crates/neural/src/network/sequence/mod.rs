//! The networks that write the post-edit as a sequence of subwords: the thesis's GRUs, and a
//! transformer. Each has an encoder for every side of the input that it reads, and a [`Writer`].

mod encoders;
mod recurrent;
mod sides;
mod transformer;

use burn::tensor::Tensor;

pub(super) use encoders::Apart;
use recurrent::{Recurrent, RecurrentMemory};
use transformer::{Transformer, TransformerMemory};

use super::builder::Builder;
use super::{History, Inputs, Network};
use crate::error::Result;
use crate::ops::{Dropout, Shapes, Spans};
use crate::subwords::START;
use crate::{Architecture, ModelConfig};

/// A decoder that scores the next subword of a post-edit.
#[allow(clippy::large_enum_variant, reason = "a network has one")]
pub(crate) enum Writer {
    Recurrent(Recurrent),
    Transformer(Transformer),
}

/// A writer with all that it needs of a batch, computed once however many steps follow.
#[allow(clippy::large_enum_variant, reason = "a batch has one")]
pub(crate) enum Reading<'a> {
    Recurrent(RecurrentMemory<'a>),
    Transformer(TransformerMemory<'a>),
}

/// Whole post-edits, to be scored in one pass.
pub(crate) struct Lines {
    pub(crate) spans: Spans,
    /// For each row, the subword before the one to score.
    pub(crate) fed: Vec<u32>,
    /// The segment of each span.
    pub(crate) segments: Vec<u32>,
}

/// What a writer made of each row.
pub(crate) struct Written {
    /// To be scored against the embeddings: `[row, width]`.
    pub(crate) states: Tensor<2>,
    /// The attention's scores of the MT's subwords and its end, if the MT is read:
    /// `[row, longest MT]`, forbidden past the end.
    pub(crate) mt_scores: Option<Tensor<2>>,
}

impl Lines {
    /// From the segment and the subwords of each line.
    pub(crate) fn new(lines: &[(usize, &[u32])], shapes: Shapes) -> Self {
        let spans = shapes.grid(lines.iter().map(|(_, line)| line.len()));
        let fed = lines
            .iter()
            .flat_map(|(_, line)| [START].iter().chain(*line).take(line.len()).copied());
        Self {
            fed: spans.place(fed),
            segments: shapes.pad(lines.iter().map(|&(segment, _)| segment as u32).collect()),
            spans,
        }
    }
}

impl Writer {
    pub(super) fn build(at: Builder, config: &ModelConfig) -> Result<Self> {
        Ok(match config.architecture {
            Architecture::Gru => Self::Recurrent(Recurrent::build(at, config)?),
            _ => Self::Transformer(Transformer::build(at, config)?),
        })
    }

    /// Takes in the encoders' `states`. `context_dropout` is the GRUs' alone.
    pub(crate) fn read(
        &self,
        (states, inputs): (Tensor<2>, &Inputs),
        context_dropout: &mut Dropout,
    ) -> Reading<'_> {
        match self {
            Self::Recurrent(writer) => {
                Reading::Recurrent(writer.remember(states, inputs, context_dropout))
            }
            Self::Transformer(writer) => Reading::Transformer(writer.remember(states, inputs)),
        }
    }
}

impl Reading<'_> {
    /// Teacher forcing: every row sees the rows of its line before it.
    pub(crate) fn force(
        &self,
        network: &Network,
        lines: &Lines,
        [dropout, context_dropout]: [&mut Dropout; 2],
    ) -> Written {
        let embedded = dropout.apply(network.embedding.forward(&lines.fed));
        let place = (&lines.spans, &lines.segments[..]);
        match self {
            Self::Recurrent(memory) => {
                let start = memory.start(&lines.segments);
                let dropouts = [dropout, context_dropout];
                memory.forward([embedded, start], place, dropouts).0
            }
            Self::Transformer(memory) => {
                let numbers = lines.spans.ranges().iter().flat_map(|line| 0..line.len());
                let numbers = lines.spans.place(numbers.map(|number| number as f32));
                memory.forward((embedded, &numbers), place, History::Earlier, dropout)
            }
        }
    }
}
