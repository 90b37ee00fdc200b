//! What a manifest says of its kind of model. A new family needs no variant: it is [`Kind::Named`].

use std::collections::BTreeMap;

use postedit_adapt::online::OnlineConfig;
use postedit_adapt::rules::RulesConfig;
use postedit_neural::ModelConfig;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::Value;

/// The file of a model that goes on learning. It holds its own checksums, and the manifest has none.
pub const MEMORY: &str = "memory.redb";
/// The folder within it of any model that it stands after.
pub(crate) const FIRST: &str = "first";

/// What a model folder holds, with all that is needed to load it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(remote = "Self", tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// The neural edit model with its tagger, or the tagger alone.
    Edit {
        /// Its sizes.
        network: ModelConfig,
        /// How many weights it has.
        parameters: u64,
    },
    /// A phrase-based translation engine.
    Phrase,
    /// Several models as one.
    Ensemble(Ensemble),
    /// A memory of post-edits, which goes on learning.
    #[non_exhaustive]
    Online {
        /// How it corrects and learns.
        settings: OnlineConfig,
        /// Whether another model, in the folder `first`, corrects before it.
        after: bool,
        /// How many weights that model has.
        parameters: u64,
    },
    /// A neural model that writes the post-edit as a sequence of subwords.
    #[non_exhaustive]
    Sequence {
        /// Its architecture, its inputs and its sizes.
        network: ModelConfig,
        /// How many weights it has.
        parameters: u64,
    },
    /// A phrase-based corrector.
    #[non_exhaustive]
    Rules {
        /// How its rules were learned.
        settings: RulesConfig,
        /// Its neural language model, if it has one.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        reranker: Option<Reranker>,
    },
    /// A model of any other [`Family`](crate::Family).
    #[serde(skip)]
    Named(NamedKind),
}

/// What the manifest says of a model whose family has no variant of [`Kind`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedKind {
    /// The name of its family.
    pub kind: String,
    /// Whatever that family needs to load it, beside its files.
    pub settings: Value,
    /// How many weights it has.
    pub parameters: u64,
}

/// What the manifest says of an ensemble.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ensemble {
    /// How the members work together.
    pub method: Combination,
    /// In the order of their folders: `member-1`, `member-2` and so on.
    pub members: Vec<Member>,
    /// A reranker's weight for each feature of a hypothesis.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub features: BTreeMap<String, f32>,
    /// How many weights the members have in all.
    pub parameters: u64,
}

/// The ways in which models can work together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Combination {
    /// Each member searches alone, and the correction is the consensus of all that they find.
    #[default]
    Pool,
    /// Sequence models search together, by the weighted mean of their log-probabilities.
    LogLinear,
    /// One model's n-best lists are put in a new order, by how each entry edits the MT.
    Rerank,
}

/// A model in an ensemble.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Member {
    /// That of the run or folder that it came from.
    pub name: String,
    /// As its own manifest spells it.
    pub kind: String,
    /// Its say, beside the others'. With 0 it is not loaded.
    pub weight: f32,
}

/// What the manifest says of a neural language model that reranks.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reranker {
    /// Its sizes.
    pub network: ModelConfig,
    /// How many weights it has.
    pub parameters: u64,
    /// The say of the decoder's score, of its own, and of the number of words.
    pub weights: [f32; 3],
}

impl Kind {
    /// For a model of the family `name`.
    pub fn named(name: &str, settings: Value, parameters: u64) -> Self {
        Self::Named(NamedKind {
            kind: name.to_owned(),
            settings,
            parameters,
        })
    }

    /// The name of its family, as its manifest spells it.
    pub fn name(&self) -> &str {
        match self {
            Self::Edit { .. } => "edit",
            Self::Ensemble(_) => "ensemble",
            Self::Online { .. } => "online",
            Self::Phrase => "phrase",
            Self::Rules { .. } => "rules",
            Self::Sequence { .. } => "sequence",
            Self::Named(it) => &it.kind,
        }
    }

    /// How many weights its networks have.
    pub fn parameters(&self) -> u64 {
        match self {
            Self::Edit { parameters, .. }
            | Self::Sequence { parameters, .. }
            | Self::Online { parameters, .. }
            | Self::Ensemble(Ensemble { parameters, .. })
            | Self::Named(NamedKind { parameters, .. }) => *parameters,
            Self::Rules { reranker, .. } => reranker.as_ref().map_or(0, |it| it.parameters),
            Self::Phrase => 0,
        }
    }

    /// Its sizes, if it is one network.
    pub fn network(&self) -> Option<&ModelConfig> {
        match self {
            Self::Edit { network, .. } | Self::Sequence { network, .. } => Some(network),
            Self::Ensemble(_)
            | Self::Online { .. }
            | Self::Phrase
            | Self::Rules { .. }
            | Self::Named(_) => None,
        }
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if let Self::Named(it) = self {
            return it.serialize(to);
        }
        Self::serialize(self, to)
    }
}

impl<'de> Deserialize<'de> for Kind {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        const VARIANTS: [&str; 6] = ["edit", "ensemble", "online", "phrase", "rules", "sequence"];
        let value = Value::deserialize(from)?;
        let kind = match VARIANTS.iter().any(|name| value["kind"] == *name) {
            true => Self::deserialize(value),
            false => NamedKind::deserialize(value).map(Self::Named),
        };
        kind.map_err(de::Error::custom)
    }
}
