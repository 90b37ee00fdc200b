//! From a config to a model, its outputs and its scores.
//!
//! Each stage leaves something that appears whole or not at all, and is skipped if that is there:
//!
//! | Stage | Leaves |
//! |---|---|
//! | Train an engine, if the config asks for one | `engine/` |
//! | Translate the corpora with it | `mt/` |
//! | Pretrain the model, if the config asks | `training/pretrained/` |
//! | Train an ensemble's members, if they are configs | a run for each in `members/` |
//! | Train the model | checkpoints and a log in `training/` |
//! | Tune it on dev | `model/` |
//! | Train again on train and dev, if the config asks | `refit/` |
//! | Correct, estimate and score each set | `outputs/`, `results.json` |
//!
//! `submissions/` and `report.html` are made afresh from those each time.

mod adaptation;
mod data;
mod distillation;
mod engine;
mod evaluation;
mod evidence;
mod folder;
mod members;
mod overlap;
mod plan;
mod refit;
mod stages;
mod submissions;
mod synthetic;
mod tensorboard;
mod training;
mod translation;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use postedit_core::{Error, Result, Translator, Watch, json};
use postedit_corpus::Form;
use postedit_model::scores::Scores;
use postedit_model::{ModelKind, Replay};
use postedit_neural::Device;
use serde::{Deserialize, Serialize};

use self::data::Data;
use self::folder::{ENGINE, MODEL, REFIT, RESULTS, RunFolder};
use crate::config::{Config, EngineKind, family_paths};

pub use evaluation::ShownSegment;
pub use plan::{Plan, PlannedTraining};

/// What to do about earlier work in the folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Refuse the folder if there is any.
    Fresh,
    /// Go on with it, if it is of the same experiment.
    Resume,
    /// Remove it.
    Overwrite,
}

/// `results.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The tuned caution; `None` if the model leaves the MT alone.
    pub caution: Option<f32>,
    /// The form of the text.
    #[serde(default)]
    pub text: Form,
    /// Whether the test sets went to a last model, which was trained on dev too.
    #[serde(default)]
    pub refit: bool,
    /// On the data that the model was tuned on, and so a little too good.
    pub dev: Scores,
    /// By the name of each test set.
    pub test: BTreeMap<String, Scores>,
    /// How an online model fared on the training data, while it learned it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replay: Option<Replay>,
}

/// An experiment whose data has been checked, and which holds the lock on its folder.
pub struct Experiment {
    config: Config,
    data: Data,
    folder: RunFolder,
    device: Device,
    /// These take the place of the engines that the config names.
    engine: Option<Arc<dyn Translator>>,
    alt_engine: Option<Arc<dyn Translator>>,
}

impl Experiment {
    /// Finds every fault that can be found quickly, and then claims `folder`.
    pub fn open(mut config: Config, folder: &Path, start: Start, device: Device) -> Result<Self> {
        // It may have been built, or changed, in Rust.
        config.validate()?;
        if config.model.kind != ModelKind::None {
            config.model.kind.family()?;
        }
        for choice in &config.train.devices {
            Device::open(choice)?;
        }
        engine::spare_given_engine(&config, folder)?;
        let data = Data::open(&config)?;
        let mut checksums = data::checksums(&data.train)?;
        for set in [&data.dev]
            .into_iter()
            .chain(&data.more)
            .chain(&data.more_dev)
            .chain(&data.pretraining)
            .chain(&data.unlabelled)
            .chain(data.parallel.iter().map(|(set, _)| set))
        {
            checksums.extend(data::checksums(set)?);
        }
        let teacher = config
            .pretrain
            .teacher()
            .map(postedit_model::Manifest::open)
            .transpose()?;
        for (key, model) in [
            ("model.start", config.check_start()?),
            ("pretrain.teacher", teacher),
        ] {
            let files = model.into_iter().flat_map(|it| it.files);
            checksums.extend(files.map(|(name, sum)| (format!("{name} of `{key}`"), sum)));
        }
        members::check(&config, folder, data.text, 0)?;
        let entries = config.entries();
        for (key, family) in family_paths() {
            if let Some(path) = entries
                .get(&key)
                .and_then(|it| it.as_str())
                .filter(|it| !it.is_empty())
            {
                checksums.insert(format!("`{key}`"), family.checksum(path.as_ref())?);
            }
        }
        let folder = RunFolder::claim(folder, &mut config, checksums, start)?;
        Ok(Self {
            config,
            data,
            folder,
            device,
            engine: None,
            alt_engine: None,
        })
    }

    /// The same experiment, with `engine` in the place of the program of `engine.command`. That
    /// command is then only a name, by which the folder tells one engine's MT from another's.
    pub fn with_engine(mut self, engine: Arc<dyn Translator>) -> Self {
        self.engine = Some(engine);
        self
    }

    /// The same experiment, with `engine` in the place of `evidence.alt_engine`, which is then only
    /// a name.
    pub fn with_second_opinions(mut self, engine: Arc<dyn Translator>) -> Self {
        self.alt_engine = Some(engine);
        self
    }

    /// The model folder that it makes: the engine's, if the config has no other model.
    pub fn product(&self) -> Option<PathBuf> {
        if self.has_model() {
            return Some(self.last_model());
        }
        let kind = self.config.engine.kind;
        (kind.learns() || kind == EngineKind::Retuned).then(|| self.folder.path(ENGINE))
    }

    fn has_model(&self) -> bool {
        self.config.model.kind != ModelKind::None
    }

    fn last_model(&self) -> PathBuf {
        self.folder
            .path(if self.config.tune.refit { REFIT } else { MODEL })
    }

    /// Trains and tunes, and gives the [`product`](Self::product).
    pub fn train(&self, watch: &mut Watch) -> Result<PathBuf> {
        let Some(product) = self.product() else {
            let problem = "this config trains neither an engine nor a model";
            return Err(Error::refused(problem, "`postedit run` scores its engine"));
        };
        self.data.overlaps.tell(watch);
        match self.has_model() {
            false => drop(self.translator(watch)?),
            true => self.train_model(watch)?,
        }
        Ok(product)
    }

    /// Does every stage that is not done yet.
    pub fn run(&self, watch: &mut Watch) -> Result<Results> {
        if self.product().is_some() {
            self.data.overlaps.tell(watch);
        }
        let results = match self.has_model() {
            false => self.evaluate_engine(watch)?,
            true => {
                self.train_model(watch)?;
                self.evaluate_model(watch)?
            }
        };
        json::update(&self.folder.path(RESULTS), &results)?;
        self.write_submissions(watch)?;
        self.write_report(watch)?;
        Ok(results)
    }
}
