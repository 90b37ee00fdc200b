//! The `[online]` table.

use std::path::{Path, PathBuf};

use postedit_adapt::online::OnlineConfig;
use postedit_corpus::Fault;
use serde::{Deserialize, Serialize};

use super::validate::require;
use super::{Config, ModelKind};

/// `[online]`: for `model.kind = "online"`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OnlineSection {
    /// The folder of a model that corrects first, or nothing.
    pub after: PathBuf,
    /// Whether the corrections that are made in training are kept and scored.
    pub replay: bool,
    /// How the memory corrects and learns.
    #[serde(flatten)]
    pub settings: OnlineConfig,
}

impl Default for OnlineSection {
    fn default() -> Self {
        Self {
            after: PathBuf::new(),
            replay: true,
            settings: OnlineConfig::default(),
        }
    }
}

impl OnlineSection {
    pub(crate) fn after(&self) -> Option<&Path> {
        Some(self.after.as_path()).filter(|folder| !folder.as_os_str().is_empty())
    }
}

impl Config {
    pub(super) fn validate_online(&self) -> Result<(), Fault> {
        let is_online = self.model.kind == ModelKind::Online;
        require(
            is_online || self.online.after().is_none(),
            "`online.after` serves only an online model",
            "set `model.kind = \"online\"`",
        )?;
        require(
            !(is_online && self.tune.refit),
            "`tune.refit` trains again, which an online model has no need of",
            "leave it out, and teach the model dev with `postedit learn`",
        )?;
        self.online.settings.validate()
    }
}
