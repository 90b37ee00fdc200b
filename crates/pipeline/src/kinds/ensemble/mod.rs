//! Several models as one. Each member is a whole model folder inside the ensemble's.

mod averaged;
mod log_linear;
mod pool;
mod rerank;
#[cfg(feature = "train")]
pub(crate) mod training;
#[cfg(feature = "train")]
mod weights;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use postedit_neural::Device;
use serde::{Deserialize, Serialize};

use self::log_linear::Writers;
use self::pool::Voice;
use super::Roles;
use crate::json::damaged;
use crate::{Manifest, Result};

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

impl Ensemble {
    /// The most members.
    pub const MAX_MEMBERS: usize = 64;

    /// The name of the folder of a member, counted from 0.
    pub(crate) fn member_folder(index: usize) -> String {
        format!("member-{}", index + 1)
    }

    pub(crate) fn load(&self, folder: &Path, device: &Device) -> Result<Roles> {
        if !are_sound(&self.weights()) {
            let why = "its members' weights must be 0 or more, and not all 0";
            return Err(damaged(&folder.join(Manifest::FILE), why));
        }
        let mut heard = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            if member.weight > 0.0 {
                heard.push((Stored::open(folder, index)?, member.weight));
            }
        }
        let (members, weights): (Vec<_>, Vec<_>) = heard.into_iter().unzip();
        match self.method {
            Combination::Pool => {
                let voice = |(member, weight): (&Stored, f32)| {
                    Ok(Voice {
                        roles: member.roles(device)?,
                        weight,
                        caution: member.manifest.tuning.as_ref().and_then(|it| it.caution),
                    })
                };
                let voices = members.iter().zip(weights).map(voice);
                Ok(pool::roles(voices.collect::<Result<_>>()?))
            }
            Combination::LogLinear => Writers::load(&members, device)?.roles(&weights),
            Combination::Rerank => rerank::roles(members[0].roles(device)?, &self.features)
                .ok_or_else(|| {
                    let why =
                        "a reranker needs a member that corrects, and a weight for each feature";
                    damaged(&folder.join(Manifest::FILE), why)
                }),
        }
    }

    fn weights(&self) -> Vec<f32> {
        self.members.iter().map(|member| member.weight).collect()
    }
}

/// A member's folder, checked against its manifest.
struct Stored {
    folder: PathBuf,
    manifest: Manifest,
}

impl Stored {
    fn open(ensemble: &Path, index: usize) -> Result<Self> {
        let folder = ensemble.join(Ensemble::member_folder(index));
        let manifest = Manifest::open(&folder)?;
        Ok(Self { folder, manifest })
    }

    /// That of its own dev set, under which it reads every segment.
    fn label(&self) -> &str {
        self.manifest.labels.first().map_or("", String::as_str)
    }

    fn roles(&self, device: &Device) -> Result<Roles> {
        let roles = self.manifest.kind.load(&self.folder, device)?;
        Ok(roles.labelled(self.label()))
    }
}

/// Whether weights can be made shares of a whole.
pub(crate) fn are_sound(weights: &[f32]) -> bool {
    weights.iter().all(|&weight| weight >= 0.0) && weights.iter().sum::<f32>().is_normal()
}
