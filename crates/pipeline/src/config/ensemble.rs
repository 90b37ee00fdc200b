//! `[ensemble]`, and the configs of an ensemble's members.

use std::path::{Path, PathBuf};

use postedit_corpus::Fault;
use postedit_tune::Objective;
use serde::{Deserialize, Serialize};

use super::setting::{Origin, Setting};
use super::validate::require;
use super::{Config, ModelKind};
use crate::kinds::ensemble::are_sound;
use crate::{Combination, Ensemble, Result};

/// The keys whose values a member's config starts from.
const INHERITED: [&str; 4] = ["data.", "engine.", "pretrain.", "ensemble.runs"];
/// What `--set` changes in the ensemble alone.
const OWN: [&str; 5] = ["ensemble.", "search.", "tune.", "submit.", "model.kind"];

/// `[ensemble]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EnsembleConfig {
    /// How the members work together.
    pub method: Combination,
    /// Model folders, run folders, or configs to train.
    pub members: Vec<PathBuf>,
    /// The say of each member; none for equal say.
    pub weights: Vec<f32>,
    /// The most times that a log-linear ensemble's weights are tuned on new n-best lists.
    pub rounds: usize,
    /// What those weights, or a reranker's, are tuned for.
    pub objective: Objective,
    /// Where the members' configs are run, if not in the ensemble's own folder.
    pub runs: PathBuf,
    /// The settings that the ensemble was read from, some of which reach its members.
    #[serde(skip)]
    pub(super) settings: Vec<Setting>,
}

impl Default for EnsembleConfig {
    fn default() -> Self {
        Self {
            method: Combination::default(),
            members: Vec::new(),
            weights: Vec::new(),
            rounds: 3,
            objective: Objective::Bleu,
            runs: PathBuf::new(),
            settings: Vec::new(),
        }
    }
}

impl Config {
    /// Reads a member's config: over this one's data, and under what the command line has set.
    pub(crate) fn member(&self, path: &Path) -> Result<Self> {
        let is_among = |keys: &[&str], it: &Setting| keys.iter().any(|key| it.key.starts_with(key));
        let own = self.ensemble.settings.iter();
        let inherited = own.clone().filter(|it| is_among(&INHERITED, it));
        let assigned =
            own.filter(|it| matches!(it.origin, Origin::CommandLine(_)) && !is_among(&OWN, it));
        let all = inherited.cloned().chain(Setting::from_file(path)?);
        Self::from_settings(path, all.chain(assigned.cloned()).collect())
    }

    pub(super) fn validate_ensemble(&self) -> Result<(), Fault> {
        let EnsembleConfig {
            method,
            members,
            weights,
            rounds,
            ..
        } = &self.ensemble;
        let is_ensemble = self.model.kind == ModelKind::Ensemble;
        require(
            is_ensemble != members.is_empty(),
            "`ensemble.members` and `model.kind = \"ensemble\"` go together",
            "set both, or neither",
        )?;
        require(
            members.len() <= Ensemble::MAX_MEMBERS,
            "`ensemble.members` are too many",
            &format!("name at most {}", Ensemble::MAX_MEMBERS),
        )?;
        require(
            *method != Combination::Rerank || members.len() <= 1,
            "`ensemble.members` must be one model, whose n-best lists are reranked",
            "combine them with `ensemble.method = \"log-linear\"`, and name that ensemble here",
        )?;
        require(
            *rounds <= 100,
            "`ensemble.rounds` is out of range",
            "use 0 to 100; with 0 the weights stay as they are given",
        )?;
        require(
            weights.is_empty() || (weights.len() == members.len() && are_sound(weights)),
            "`ensemble.weights` must be a number for each member, none below 0 and not all 0",
            "leave it out to give all the same say",
        )?;
        require(
            !is_ensemble || !self.tune.refit,
            "`tune.refit` cannot train an ensemble again",
            "leave it out",
        )
    }
}
