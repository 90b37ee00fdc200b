//! Several models as one. Each member is a whole model folder inside the ensemble's.

mod pool;
#[cfg(feature = "train")]
pub(crate) mod training;

use std::path::Path;

use postedit_neural::Device;
use serde::{Deserialize, Serialize};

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
        let heard = self.members.iter().enumerate();
        let heard = heard.filter(|(_, member)| member.weight > 0.0);
        let voice = |(index, member): (usize, &Member)| {
            let folder = folder.join(Self::member_folder(index));
            let manifest = Manifest::open(&folder)?;
            Ok(Voice {
                roles: manifest
                    .kind
                    .load(&folder, device)?
                    .labelled(label(&manifest)),
                weight: member.weight,
                caution: manifest.tuning.and_then(|tuning| tuning.caution),
            })
        };
        Ok(pool::roles(heard.map(voice).collect::<Result<_>>()?))
    }

    fn weights(&self) -> Vec<f32> {
        self.members.iter().map(|member| member.weight).collect()
    }
}

/// A member reads every segment under the label of its own dev set.
fn label(manifest: &Manifest) -> &str {
    manifest.labels.first().map_or("", String::as_str)
}

/// Whether weights can be made shares of a whole.
pub(crate) fn are_sound(weights: &[f32]) -> bool {
    weights.iter().all(|&weight| weight >= 0.0) && weights.iter().sum::<f32>().is_normal()
}
