//! The files of an online model.

use std::path::Path;

use postedit_adapt::online::{Memory, OnlineConfig};
use postedit_core::Result;
use postedit_corpus::{Fault, Form, OutputDir};
use postedit_neural::Device;

use super::Online;
use crate::kind::{FIRST, MEMORY};
use crate::{Kind, Manifest, Model, Thresholds, Tuning};

pub(crate) fn open_memory(folder: &Path, settings: &OnlineConfig) -> Result<Memory> {
    let path = folder.join(MEMORY);
    if !path.is_file() {
        return Err(postedit_core::json::damaged(&path, "it is missing"));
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
            style: Default::default(),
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
        let style = Default::default();
        Ok((
            Self {
                memory,
                first,
                style,
            },
            kind,
        ))
    }
}

impl Model {
    /// Makes the folder of an online model with an empty memory, where nothing is yet. It has the
    /// default settings and caution 0, and stands `after` a copy of another model if one is given.
    pub fn create_online(
        folder: impl AsRef<Path>,
        text: Form,
        after: Option<(&Path, &Device)>,
    ) -> Result<()> {
        let folder = folder.as_ref();
        let help = "choose another; to teach the model that is there, leave out `--new`";
        let output = new_folder(folder, help)?;
        let (online, kind) = Online::create(output.path(), &OnlineConfig::default(), after)?;
        drop(online);
        let mut tuning = Tuning {
            caution: Some(0.0),
            tagger: Thresholds {
                words: Some(0.3),
                gaps: Some(0.3),
                ..Thresholds::default()
            },
            ..Tuning::default()
        };
        if let Some((first, _)) = after {
            let first = Manifest::open(first)?.tuning.unwrap_or_default();
            (tuning.tagger, tuning.scale) = (first.tagger, first.scale);
            tuning.protect = first.protect;
        }
        let mut manifest = Manifest::new(kind, text, 0);
        manifest.tuning = Some(tuning);
        manifest.seal(output)
    }
}

fn new_folder(path: &Path, help: &str) -> Result<OutputDir> {
    if path
        .read_dir()
        .is_ok_and(|mut entries| entries.next().is_some())
    {
        return Err(Fault::new("this folder is not empty", help)
            .in_file(path)
            .into());
    }
    Ok(OutputDir::create(path)?)
}

impl Manifest {
    /// Copies the online model in `folder` to a new one, while any process learns. Gives the number
    /// of entries in the copy, which has been checked.
    pub fn back_up(folder: &Path, to: &Path) -> Result<u64> {
        let manifest = Self::open(folder)?;
        let Kind::Online { settings, .. } = &manifest.kind else {
            let help = "it never changes, so copy its folder as any other";
            return Err(Fault::new("this model has no memory", help)
                .in_file(folder)
                .into());
        };
        let output = new_folder(to, "choose another, or remove the backup that is there")?;
        manifest.copy(folder, output.path())?;
        Self::open(output.path())?;
        let entries = open_memory(output.path(), settings)?.read()?.triplets();
        output.finish()?;
        Ok(entries)
    }

    /// Checks the memory of the online model in `folder`, and gives its number of triplets.
    pub fn memory(&self, folder: impl AsRef<Path>) -> Result<Option<u64>> {
        let Kind::Online { settings, .. } = &self.kind else {
            return Ok(None);
        };
        let memory = open_memory(folder.as_ref(), settings)?;
        Ok(Some(memory.read()?.triplets()))
    }
}
