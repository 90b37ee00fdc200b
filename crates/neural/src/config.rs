//! The sizes of a model.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Result, require, require_within};
use crate::pretrained::{Description, Pretrained};
use crate::subwords::Subwords;

/// The sizes of a model. The defaults are the small edit model: 1.8 million parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelConfig {
    /// The family of networks. A config file chooses it with `model.kind`.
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
}

/// A family of networks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Architecture {
    /// One encoder for the MT and the source, and a decoder that keeps, deletes and inserts.
    #[default]
    Edit,
    /// A sequence model of GRUs, with an encoder and an attention for each input.
    Gru,
    /// A sequence model of transformers, with an encoder for each input.
    Transformer,
}

impl Architecture {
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
        }
    }
}

impl ModelConfig {
    /// Refuses sizes that no model can have.
    pub fn validate(&self) -> Result<()> {
        require_within("model.heads", self.heads, 1..=64)?;
        require_within("model.width", self.width, 4..=4096)?;
        let fits = self.width.is_multiple_of(4 * self.heads);
        let allowed = format!("a multiple of {}, four times `model.heads`", 4 * self.heads);
        require(fits, "model.width", self.width, allowed)?;
        require_within("model.feed_forward", self.feed_forward, 1..=16_384)?;
        self.pretrained.validate()?;
        let fewest =
            usize::from(!self.pretrained.is_set() || self.architecture == Architecture::Gru);
        require_within("model.encoder_layers", self.encoder_layers, fewest..=48)?;
        require_within("model.decoder_layers", self.decoder_layers, 0..=48)?;
        require_within("model.vocabulary", self.vocabulary, 32..=256_000)?;
        require_within("model.window", self.window, 8..=1024)?;
        require_within("model.context_dropout", self.context_dropout, 0.0..=0.9)?;
        self.validate_inputs()?;
        require_within("model.dropout", self.dropout, 0.0..=0.9)
    }

    fn validate_inputs(&self) -> Result<()> {
        let (edits, inputs) = (self.architecture.is_edit(), serde_json::json!(self.inputs));
        let unless = "unless `model.kind` is \"gru\" or \"transformer\"";
        let is_possible = !edits || self.inputs == Sides::Both;
        require(
            is_possible,
            "model.inputs",
            &inputs,
            format!("\"both\" {unless}"),
        )?;
        let is_possible = self.decoder_layers > 0 || self.inputs.has_mt();
        let allowed = "\"both\" or \"mt\" in a tagger, which has no decoder";
        require(is_possible, "model.inputs", &inputs, allowed)?;
        let is_possible = !self.pretrained.is_set() || self.inputs != Sides::None;
        let allowed = "something for the pretrained encoder to read";
        require(is_possible, "model.inputs", &inputs, allowed)?;
        let is_possible = !self.attention_reward || (!edits && self.inputs.has_mt());
        let allowed = format!("false {unless}, and the MT is read");
        require(is_possible, "model.attention_reward", true, allowed)
    }

    /// What kind of model it is, in a few words.
    pub fn description(&self) -> String {
        match self.pretrained.portable().name {
            name if name.is_empty() => self.family(),
            name => format!("{}, on {name}", self.family()),
        }
    }

    fn family(&self) -> String {
        let family = match self.architecture {
            _ if self.decoder_layers == 0 => return "tagger".into(),
            Architecture::Edit => return "edit model with a tagger".into(),
            Architecture::Gru => "GRU",
            Architecture::Transformer => "transformer",
        };
        let inputs = match self.inputs {
            Sides::Both => "the source and the MT",
            Sides::Src => "the source",
            Sides::Mt => "the MT",
            Sides::None => "nothing: a language model",
        };
        format!("{family} sequence model that reads {inputs}")
    }

    /// The width of the encoders' states. A GRU's has a half for each direction.
    pub(crate) fn state_width(&self) -> usize {
        match (self.architecture, self.encoder()) {
            (_, Some(encoder)) if self.is_bare() => encoder.sizes.width,
            (Architecture::Gru, _) => 2 * self.width,
            _ => self.width,
        }
    }

    /// Whether it is a pretrained encoder and the tagger's one layer, with nothing in between.
    pub(crate) fn is_bare(&self) -> bool {
        self.encoder().is_some() && self.encoder_layers == 0 && self.decoder_layers == 0
    }

    /// The pretrained encoder, which only [`completed`](Self::completed) sizes know.
    pub(crate) fn encoder(&self) -> Option<&Arc<Description>> {
        self.pretrained.description.as_ref()
    }

    /// With the sizes of the pretrained encoder whose tokens these subwords come with.
    pub(crate) fn completed(&self, subwords: &Subwords) -> Result<Self> {
        let mut config = self.clone();
        if let Some(tokens) = &subwords.tokens {
            self.pretrained.check(&tokens.description, self.window)?;
            config.pretrained.description = Some(Arc::clone(&tokens.description));
        }
        Ok(config)
    }
}
