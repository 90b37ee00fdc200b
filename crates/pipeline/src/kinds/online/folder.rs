//! The files of an online model.

use std::path::Path;

use postedit_adapt::online::{Memory, OnlineConfig};
use postedit_corpus::Fault;
use postedit_neural::Device;

use super::Online;
use crate::{Kind, Manifest, Model, Result};

/// It changes with each post-edit, so it holds its own checksums and the manifest has none.
pub(crate) const MEMORY: &str = "memory.redb";
/// A copy of the model that corrects first.
const FIRST: &str = "first";

pub(crate) fn open_memory(folder: &Path, settings: &OnlineConfig) -> Result<Memory> {
    let path = folder.join(MEMORY);
    if !path.is_file() {
        return Err(crate::json::damaged(&path, "it is missing"));
    }
    Ok(Memory::open(&path, settings)?)
}

impl Online {
    pub(crate) fn open(
        folder: &Path,
        settings: &OnlineConfig,
        has_first: bool,
        device: &Device,
    ) -> Result<Self> {
        let first = has_first.then(|| Model::open(folder.join(FIRST), device));
        Ok(Self {
            memory: open_memory(folder, settings)?,
            first: first.transpose()?,
        })
    }

    /// Starts an empty memory in `folder`, beside a copy of the model that it is to stand after.
    pub(crate) fn create(
        folder: &Path,
        settings: &OnlineConfig,
        after: Option<(&Path, &Device)>,
    ) -> Result<(Self, Kind)> {
        let (mut first, mut parameters) = (None, 0);
        if let Some((original, device)) = after {
            let model = Model::open(original, device)?;
            if !model.corrects() || model.learns() {
                let problem =
                    "an online model can stand only after a corrector that does not learn";
                let help = "name a trained model that corrects, such as the edit model";
                return Err(Fault::new(problem, help).in_file(original).into());
            }
            let manifest = Manifest::open(original)?;
            manifest.copy(original, &folder.join(FIRST))?;
            (first, parameters) = (Some(model), manifest.kind.parameters());
        }
        let kind = Kind::Online {
            settings: settings.clone(),
            after: first.is_some(),
            parameters,
        };
        let memory = Memory::create(&folder.join(MEMORY), settings)?;
        Ok((Self { memory, first }, kind))
    }
}
