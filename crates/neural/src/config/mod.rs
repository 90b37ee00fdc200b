//! The settings of a model and of its training.

pub(crate) mod pretrained;
pub(crate) mod seq2seq;
#[cfg(feature = "train")]
pub(crate) mod train;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::pretrained::{Description, Pretrained};

/// The sizes of a model. The defaults are the small edit model: 1.8 million parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelConfig {
    /// The architecture. A config file chooses it with `model.kind`.
    #[serde(skip_serializing_if = "Architecture::is_edit")]
    pub architecture: Architecture,
    /// The width of embeddings and states: a multiple of four times `heads`.
    pub width: usize,
    /// The inner width of each feed-forward block.
    pub feed_forward: usize,
    /// Attention heads in each block.
    pub heads: usize,
    /// Blocks of the encoder, which reads the MT and the source together. There may be none after
    /// a pretrained encoder.
    pub encoder_layers: usize,
    /// Blocks of the decoder. With none, the model is a tagger alone.
    pub decoder_layers: usize,
    /// The most subwords, shared by both languages. A small corpus yields fewer.
    pub vocabulary: usize,
    /// The most subwords of an MT, and of a source, that are read at once. Longer segments are
    /// left out of training, and corrected in pieces.
    pub window: usize,
    /// The share of activations dropped in training.
    pub dropout: f64,
    /// What a sequence model reads.
    pub inputs: Sides,
    /// Whether a sequence model reads the source and the MT with the same weights.
    pub shared_encoder: bool,
    /// Whether a sequence model's attention to an MT subword adds to that subword's probability.
    pub attention_reward: bool,
    /// The share of the encoders' states, and of the merged context, that a GRU decoder drops.
    pub context_dropout: f64,
    /// A pretrained encoder, which reads the input before the model's own does.
    pub pretrained: Pretrained,
    /// Whether the edit model also reads a second opinion, where a segment has one. A config file
    /// chooses it with `evidence.alt`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub alt: bool,
    /// Present if it is, or was fine-tuned from, another program's model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imported: Option<Imported>,
}

/// What is known of a model that another program trained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Imported {
    /// The licence of its weights, which also binds what is fine-tuned from them.
    pub licence: String,
    /// The score that fine-tuning taught it; `None` as long as it is as it came.
    pub score: Option<postedit_corpus::ScoreKind>,
    /// The settings that only its architecture reads.
    pub(crate) head: serde_json::Value,
}

/// The name of an architecture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// One encoder for the MT and the source, and a decoder that keeps, deletes and inserts.
    #[default]
    Edit,
    /// A sequence model of GRUs, with an encoder and an attention for each input.
    Gru,
    /// A sequence model of transformers, with an encoder for each input.
    Transformer,
    /// Any other, by the name of its [`Definition`](crate::Definition).
    Named(&'static str),
}

impl Serialize for Architecture {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.name().serialize(to)
    }
}

impl Architecture {
    /// As `model.kind` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Edit => "edit",
            Self::Gru => "gru",
            Self::Transformer => "transformer",
            Self::Named(name) => name,
        }
    }

    pub(crate) fn of(name: &'static str) -> Self {
        let mut variants = [Self::Edit, Self::Gru, Self::Transformer].into_iter();
        variants
            .find(|it| it.name() == name)
            .unwrap_or(Self::Named(name))
    }

    fn is_edit(&self) -> bool {
        *self == Self::Edit
    }
}

/// The inputs that a model reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sides {
    /// The source and the MT.
    #[default]
    Both,
    /// The source alone: the model translates anew.
    Src,
    /// The MT alone.
    Mt,
    /// Neither: the model is a language model of the post-edits.
    None,
}

impl Sides {
    /// Whether the source is among them.
    pub fn has_src(self) -> bool {
        matches!(self, Self::Both | Self::Src)
    }

    /// Whether the MT is among them.
    pub fn has_mt(self) -> bool {
        matches!(self, Self::Both | Self::Mt)
    }
}

impl Default for ModelConfig {
    fn default() -> Self {
        Self {
            architecture: Architecture::Edit,
            width: 128,
            feed_forward: 384,
            heads: 4,
            encoder_layers: 3,
            decoder_layers: 2,
            vocabulary: 6000,
            window: 160,
            dropout: 0.1,
            inputs: Sides::Both,
            shared_encoder: false,
            attention_reward: false,
            context_dropout: 0.2,
            pretrained: Pretrained::default(),
            alt: false,
            imported: None,
        }
    }
}

impl ModelConfig {
    /// Whether it is a pretrained encoder and the tagger's one layer, with nothing in between.
    pub(crate) fn is_bare(&self) -> bool {
        self.encoder().is_some() && self.encoder_layers == 0 && self.decoder_layers == 0
    }

    pub(crate) fn reads_alt(&self) -> bool {
        self.alt && self.architecture == Architecture::Edit && self.encoder_layers > 0
    }

    /// The pretrained encoder, which only the sizes of a loaded model know.
    pub(crate) fn encoder(&self) -> Option<&Arc<Description>> {
        self.pretrained.description.as_ref()
    }
}
