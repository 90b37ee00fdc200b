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

mod data;
mod engine;
mod evaluation;
mod folder;
mod handover;
pub(crate) mod members;
mod refit;
mod seeds;
mod stages;
mod synthetic;
mod tensorboard;
mod training;
mod translation;
mod watch;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use postedit_corpus::Form;
use postedit_neural::Device;
use serde::{Deserialize, Serialize};

pub use crate::kinds::online::replay::{Replay, Stretch};
pub(crate) use data::DataSet;
pub use evaluation::Exhibit;
pub use seeds::{SeedResults, Spread};
pub(crate) use training::{Lesson, Trained};
pub use watch::{Event, TrainingEvent, Watch};

use self::data::Data;
use self::folder::{ENGINE, MODEL, REFIT, RESULTS, RunFolder};
use crate::config::{Config, ModelKind};
use crate::scores::Scores;
use crate::{Checksum, Error, Manifest, Result, json};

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
}

impl Experiment {
    /// Finds every fault that can be found quickly, and then claims `folder`.
    pub fn open(config: Config, folder: &Path, start: Start, device: Device) -> Result<Self> {
        for choice in &config.train.devices {
            Device::open(choice)?;
        }
        engine::spare_given_engine(&config, folder)?;
        let data = Data::open(&config)?;
        let mut checksums = data.train.checksums()?;
        for set in [&data.dev]
            .into_iter()
            .chain(&data.more)
            .chain(&data.pretraining)
            .chain(data.parallel.iter().map(|(set, _)| set))
        {
            checksums.extend(set.checksums()?);
        }
        if let Some(start) = stages::check_start(&config)? {
            let files = start.files.into_iter();
            checksums.extend(files.map(|(name, sum)| (format!("{name} of `model.start`"), sum)));
        }
        members::check(&config, folder, data.text, 0)?;
        if let Some(first) = config.online.after() {
            let manifest = first.join(Manifest::FILE);
            Manifest::open(first)?;
            checksums.insert("`online.after`".to_owned(), Checksum::of(&manifest)?);
        }
        if let Some(tags) = config.rules.tags() {
            checksums.insert("`rules.tags`".to_owned(), Checksum::of(tags)?);
        }
        let folder = RunFolder::claim(folder, &config, checksums, start)?;
        Ok(Self {
            config,
            data,
            folder,
            device,
        })
    }

    /// The model folder that it makes: the engine's, if the config has no other model.
    pub fn product(&self) -> Option<PathBuf> {
        match (self.config.model.kind, self.config.engine.kind) {
            (ModelKind::None, engine) if engine.learns() => Some(self.folder.path(ENGINE)),
            (ModelKind::None, _) => None,
            _ => Some(self.last_model()),
        }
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
        match self.config.model.kind {
            ModelKind::None => drop(self.translator(watch)?),
            _ => self.train_model(watch)?,
        }
        Ok(product)
    }

    /// Does every stage that is not done yet.
    pub fn run(&self, watch: &mut Watch) -> Result<Results> {
        let results = match self.config.model.kind {
            ModelKind::None => self.evaluate_engine(watch)?,
            _ => {
                self.train_model(watch)?;
                self.evaluate_model(watch)?
            }
        };
        json::write(&self.folder.path(RESULTS), &results)?;
        self.write_submissions(watch)?;
        self.write_report(watch)?;
        Ok(results)
    }
}
