//! The `[evidence]` table.

use postedit_core::chat::ChatConfig;
use postedit_core::check::{require, within};
use postedit_corpus::{Fault, Field};
use postedit_model::ModelKind;
use serde::{Deserialize, Serialize};

use super::{Config, EngineKind};

/// `[evidence]`: what a model is told about an MT beside its source. It is tuned with and without
/// each kind, and so works on segments that lack them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EvidenceConfig {
    /// Whether the corpora's field `alt` is read: a second opinion on each segment.
    pub alt: bool,
    /// Or the engine that makes those: `hf:NAME`, the URL of an OpenAI-compatible server, or the
    /// folder of an online model, for its best match.
    pub alt_engine: String,
    /// Whether the field `logprobs` is read: the engine's own log-probabilities.
    pub logprobs: bool,
    /// A pretrained translation model that scores each MT word by forced decoding: `hf:NAME`.
    pub translator: String,
}

impl EvidenceConfig {
    /// Those that train and dev must have.
    pub(crate) fn fields(&self) -> Vec<Field> {
        let mut sources = postedit_model::Sources::default();
        (sources.alt, sources.logprobs) = (self.alt && self.alt_engine.is_empty(), self.logprobs);
        sources.fields()
    }

    pub(crate) fn has_alt(&self) -> bool {
        self.alt || !self.alt_engine.is_empty()
    }
}

impl Config {
    /// The settings of the server that gives second opinions, if one does.
    pub(crate) fn alt_server(&self) -> Option<ChatConfig> {
        let mut chat = self.engine.chat.clone();
        chat.url.clone_from(&self.evidence.alt_engine);
        Some(chat).filter(|it| it.url.contains("://"))
    }

    pub(super) fn validate_evidence(&self) -> Result<(), Fault> {
        let evidence = &self.evidence;
        if let Some(chat) = self.alt_server() {
            chat.validate(&self.engine.pair)?;
        }
        require(
            !evidence.logprobs || self.engine.kind == EngineKind::None,
            "`evidence.logprobs` is for a corpus with its own MT, and an engine replaces that",
            "leave one of them out; `evidence.translator` scores any MT",
        )?;
        let weight = self.search.translator_weight;
        within("search.translator_weight", weight, 0.0..=1.0)?;
        require(
            weight == 0.0 || !evidence.translator.is_empty(),
            "`search.translator_weight` has no translation model to weigh",
            "name one, as with `--set evidence.translator=hf:google-t5/t5-small`",
        )?;
        let is_used = evidence.has_alt() || evidence.logprobs || !evidence.translator.is_empty();
        let kind = self.model.kind;
        require(
            !is_used || ![ModelKind::None, ModelKind::Rules, ModelKind::Online].contains(&kind),
            &format!(
                "`model.kind` is {:?}, which makes no use of `[evidence]`",
                kind.name()
            ),
            "choose a neural model or an ensemble, or leave the evidence out",
        )
    }
}
