//! The kinds of model, each in a file of its own, and the one place that tells them apart.

mod command;
pub(crate) mod edit;
pub(crate) mod ensemble;
pub(crate) mod labelled;
mod listed;
#[cfg(feature = "train")]
mod neural;
pub(crate) mod online;
pub(crate) mod phrase;
pub(crate) mod rules;
mod sequence;
mod voted;

use std::path::Path;
use std::sync::Arc;

use postedit_adapt::online::OnlineConfig;
use postedit_adapt::rules::RulesConfig;
use postedit_corpus::Fault;
use postedit_neural::{Device, EditModel, ModelConfig, Sides};
use serde::{Deserialize, Serialize};

pub use command::CommandEngine;
pub use ensemble::{Combination, Ensemble, Member};
pub use phrase::PhraseEngine;
pub use rules::Reranker;

use crate::guidance::protection::Protected;
use crate::{Corrector, Estimator, Result};

/// What a model folder holds, with all that is needed to load it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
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
}

/// The parts that a loaded model plays.
#[derive(Clone)]
pub(crate) struct Roles {
    pub(crate) corrector: Option<Arc<dyn Corrector>>,
    pub(crate) estimator: Arc<dyn Estimator>,
    pub(crate) learner: Option<Arc<online::Online>>,
}

impl Roles {
    fn new(corrector: Option<Arc<dyn Corrector>>, estimator: Arc<dyn Estimator>) -> Self {
        let corrector = corrector.map(|corrector| Arc::new(Protected(corrector)) as _);
        Self {
            corrector,
            estimator,
            learner: None,
        }
    }
}

fn neural_roles(model: EditModel) -> Roles {
    if model.writes() {
        return sequence::roles(model);
    }
    edit::roles(model)
}

impl Kind {
    /// As manifests spell them. Any other name comes from a later release.
    pub(crate) const NAMES: &[&str] =
        &["edit", "ensemble", "online", "phrase", "rules", "sequence"];

    /// As its manifest spells it.
    #[cfg(feature = "train")]
    pub(crate) fn name(&self) -> String {
        let fields = serde_json::json!(self);
        fields["kind"].as_str().unwrap_or_default().to_owned()
    }

    /// Whether it corrects by a beam search, and so has n-best lists.
    pub fn has_nbest(&self) -> bool {
        match self {
            Self::Sequence { network, .. } => {
                network.decoder_layers > 0 && network.inputs != Sides::None
            }
            Self::Ensemble(ensemble) => ensemble.method != Combination::Pool,
            _ => false,
        }
    }

    /// How many weights its networks have.
    pub(crate) fn parameters(&self) -> u64 {
        match self {
            Self::Edit { parameters, .. }
            | Self::Sequence { parameters, .. }
            | Self::Online { parameters, .. }
            | Self::Rules {
                reranker: Some(Reranker { parameters, .. }),
                ..
            }
            | Self::Ensemble(Ensemble { parameters, .. }) => *parameters,
            _ => 0,
        }
    }

    pub(crate) fn load(&self, folder: &Path, device: &Device) -> Result<Roles> {
        match self {
            Self::Edit { network, .. } | Self::Sequence { network, .. } => {
                Ok(neural_roles(EditModel::load(folder, network, device)?))
            }
            Self::Ensemble(ensemble) => ensemble.load(folder, device),
            Self::Online {
                settings, after, ..
            } => Ok(online::Online::open(folder, settings, *after, device)?.roles()),
            Self::Rules { reranker, .. } => {
                Ok(rules::PhraseBased::open(folder, reranker.as_ref(), device)?.roles())
            }
            Self::Phrase => {
                let problem = "this is a translation engine: it neither corrects nor estimates";
                Err(Fault::new(problem, "give it to `translate --engine`")
                    .in_file(folder)
                    .into())
            }
        }
    }
}
