//! A folder for each architecture, and the list of them. `sequence` is what two of them share.

mod comet;
mod edit;
mod gru;
mod seq2seq;
mod sequence;
mod transformer;

use std::sync::{PoisonError, RwLock};

use serde::de::{Deserialize, Deserializer, Error};

#[cfg(feature = "train")]
pub use self::comet::CometCheckpoint;
use crate::error::{Result, require, require_within};
use crate::network::{Definition, Target};
use crate::{Architecture, ModelConfig, Sides};

const BUILT_IN: &[&dyn Definition] = &[
    &edit::Edit,
    &gru::Gru,
    &transformer::Transformer,
    &seq2seq::FineTuned,
    &comet::Comet,
];

static REGISTERED: RwLock<Vec<&dyn Definition>> = RwLock::new(Vec::new());

fn definitions() -> Vec<&'static dyn Definition> {
    [
        BUILT_IN,
        &REGISTERED.read().unwrap_or_else(PoisonError::into_inner),
    ]
    .concat()
}

impl Architecture {
    /// Lets this process train and load another architecture, whose name must be new.
    pub fn register(definition: &'static dyn Definition) -> Result<Self> {
        let mut registered = REGISTERED.write().unwrap_or_else(PoisonError::into_inner);
        let name = definition.name();
        let is_new = BUILT_IN
            .iter()
            .chain(&*registered)
            .all(|it| it.name() != name);
        require(
            is_new,
            "model.kind",
            format_args!("{name:?} twice"),
            "a new name",
        )?;
        registered.push(definition);
        Ok(Self::of(name))
    }

    /// Those that are built in, and then those that were registered.
    pub fn all() -> Vec<Self> {
        definitions().iter().map(|it| Self::of(it.name())).collect()
    }

    /// The one with this name.
    pub fn find(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|it| it.name() == name)
    }

    /// Whether its decoder writes the post-edit as a sequence of subwords.
    pub fn is_sequence(self) -> bool {
        self.target() == Target::Subwords
    }

    fn definition(self) -> Option<&'static dyn Definition> {
        definitions()
            .into_iter()
            .find(|it| it.name() == self.name())
    }

    fn target(self) -> Target {
        self.definition().map_or(Target::None, Definition::target)
    }
}

impl<'de> Deserialize<'de> for Architecture {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let name = String::deserialize(from)?;
        Self::find(&name).ok_or_else(|| Error::custom(format!("unknown architecture `{name}`")))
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
        let fewest = usize::from(!self.pretrained.is_set());
        require_within("model.encoder_layers", self.encoder_layers, fewest..=48)?;
        require_within("model.decoder_layers", self.decoder_layers, 0..=48)?;
        require_within("model.vocabulary", self.vocabulary, 32..=256_000)?;
        require_within("model.window", self.window, 8..=1024)?;
        require_within("model.context_dropout", self.context_dropout, 0.0..=0.9)?;
        require_within("model.dropout", self.dropout, 0.0..=0.9)?;
        self.validate_inputs()?;
        self.definition()?.check(self)
    }

    fn validate_inputs(&self) -> Result<()> {
        let (is_sequence, inputs) = (
            self.architecture.is_sequence(),
            serde_json::json!(self.inputs),
        );
        let unless = "unless `model.kind` is a sequence model, such as \"transformer\"";
        let is_possible = is_sequence || self.inputs == Sides::Both;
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
        let is_possible = !self.attention_reward || (is_sequence && self.inputs.has_mt());
        let allowed = format!("false {unless}, and the MT is read");
        require(is_possible, "model.attention_reward", true, allowed)
    }

    /// What kind of model it is, in a few words.
    pub fn description(&self) -> String {
        let kind = self
            .architecture
            .definition()
            .map_or("unknown model".into(), |it| it.describe(self));
        match self.pretrained.portable().name {
            name if name.is_empty() => kind,
            name => format!("{kind}, on {name}"),
        }
    }

    /// Whether it writes post-edits, or is a tagger alone.
    pub fn has_decoder(&self) -> bool {
        self.target() != Target::None
    }

    pub(crate) fn target(&self) -> Target {
        match self.decoder_layers {
            0 => Target::None,
            _ => self.architecture.target(),
        }
    }

    pub(crate) fn definition(&self) -> Result<&'static dyn Definition> {
        self.architecture
            .definition()
            .ok_or_else(|| crate::Error::Setting {
                key: "model.kind",
                value: format!("{:?}", self.architecture.name()),
                allowed: "an architecture that is built in or registered".into(),
            })
    }
}
