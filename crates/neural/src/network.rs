//! What an architecture is to the rest of Postedit.

// The hidden methods are for the decoders of this crate, which no other crate can write yet.
#![allow(private_interfaces)]

use std::any::Any;

use burn::tensor::Tensor;
use postedit_core::{Pair, Quality, Search};
use serde_json::Value;

use crate::ModelConfig;
#[cfg(feature = "train")]
use crate::batch::{Batch, Losses};
use crate::error::Result;
use crate::export::Graphs;
use crate::layers::{Builder, Inputs};
use crate::search::decoding::Decoding;
use crate::search::pieces::Piece;
use crate::search::{Context, Prediction};
use crate::vocabulary::input::Input;

/// An architecture: how it is named, checked, built and described.
pub trait Definition: Sync {
    /// Its value of `model.kind`.
    fn name(&self) -> &'static str;

    /// Assembles a network for a vocabulary of so many `subwords`. It must ask for the same
    /// parameters, in the same order, whenever it is given the same sizes.
    fn build(
        &self,
        parameters: Builder,
        config: &ModelConfig,
        subwords: usize,
    ) -> Result<Box<dyn Network>>;

    /// Refuses sizes that it cannot have.
    fn check(&self, _config: &ModelConfig) -> Result<()> {
        Ok(())
    }

    /// What kind of model it is, in a few words.
    fn describe(&self, _config: &ModelConfig) -> String {
        format!("`{}` tagger", self.name())
    }

    /// What its decoder learns to write.
    #[doc(hidden)]
    fn target(&self) -> Target {
        Target::None
    }

    /// Whether `model.pretrained` names a translation model that it starts as, and not an encoder.
    #[doc(hidden)]
    fn is_pretrained_whole(&self) -> bool {
        false
    }

    /// Its export to ONNX, if it has one.
    #[doc(hidden)]
    fn graphs(&self) -> Option<Graphs> {
        None
    }
}

/// The form in which a decoder learns a post-edit.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    /// There is no decoder.
    None,
    Program,
    Subwords,
}

/// A network with its parameters, on a device.
pub trait Network: Any + Send + Sync {
    /// The logits of each row of `inputs`: `[row, score]`, in the columns of [`tagger`](crate::tagger).
    fn tag(&self, inputs: &Inputs) -> Tensor<2>;

    /// The terms of its loss on a batch. By default, those of tagging.
    #[cfg(feature = "train")]
    fn losses(&self, batch: &Batch) -> Losses {
        batch.tagging_losses(self.tag(batch.inputs()))
    }

    /// Tags a batch of pieces, and draws post-edits of them if it writes edit programs.
    #[doc(hidden)]
    fn predict(
        &self,
        context: Context,
        inputs: &Inputs,
        pieces: &[&Piece],
        _: &Search,
    ) -> Result<Vec<Prediction>> {
        Prediction::of_tagger(self.tag(inputs), inputs, pieces, context.device)
    }

    /// Judges whole lines, if it does not read words in windows as the others do.
    #[doc(hidden)]
    fn estimate_lines(&self, _: Context, _: &[Pair]) -> Option<Result<Vec<Quality>>> {
        None
    }

    /// Encodes a batch for beam search, if it writes subwords.
    #[doc(hidden)]
    fn decoding<'a>(&'a self, _: Context<'a>, _: &[&Input]) -> Option<Decoding<'a>> {
        None
    }

    /// What its decoder's graph is given at some steps, and what that should answer.
    #[doc(hidden)]
    fn trace(&self, _: Context, _: &Input) -> Result<Option<Value>> {
        Ok(None)
    }
}
