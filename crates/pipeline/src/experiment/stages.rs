//! Where a training starts: from nothing, from another model, or from a stage of pretraining.

use std::path::{Path, PathBuf};

use postedit_corpus::Fault;
use serde_json::{Value, json};

use super::data::DataSet;
use super::folder::{PRETRAINED, PRETRAINING};
use super::{Experiment, Lesson, Watch};
use crate::config::Config;
use crate::{Manifest, Result};

/// The keys of `[model]` that do not shape its weights. The vocabulary is the first model's,
/// and so is the pretrained encoder, whose settings the trainer checks.
const FREE_KEYS: [&str; 5] = [
    "context_dropout",
    "dropout",
    "pretrained",
    "vocabulary",
    "window",
];

impl Experiment {
    /// The model folder whose weights `lesson` starts from, pretrained first if need be.
    pub(super) fn start(&self, lesson: &Lesson, watch: &mut Watch) -> Result<Option<PathBuf>> {
        let given = given_start(&self.config);
        let pretrain = &self.config.pretrain;
        // No error, since `--set` gives it to all members of an ensemble.
        if !pretrain.synthesizes() && !pretrain.parallel.is_empty() {
            watch.note(
                "this model does not use `pretrain.parallel`: it neither injects nor translates",
            );
        }
        if !pretrain.is_wanted() || !self.config.model.kind.is_network() {
            return Ok(given.map(Path::to_owned));
        }
        let destination = self.folder.path(PRETRAINED);
        if !self.folder.has(PRETRAINED)
            && let Some(corpora) = self.pretraining_data(watch)?
        {
            watch.note("pretraining");
            let mut config = self.config.clone();
            config.train = config.pretrain.settings(&config.train);
            let first = Lesson {
                config: &config,
                train: &corpora,
                later: Some(lesson.train),
                start: given,
                checkpoints: &self.folder.path(PRETRAINING),
                destination: &destination,
                ..*lesson
            };
            let trained = first.teach(watch)?;
            let mut manifest = Manifest::new(trained.kind, lesson.text, corpora.segments as u64);
            manifest.labels = corpora.labels();
            manifest.seal(trained.folder)?;
        }
        watch.note("fine-tuning");
        Ok(Some(destination))
    }

    /// What the model learns from, and dev.
    pub(super) fn lesson_data(&self, watch: &mut Watch) -> Result<(DataSet, DataSet)> {
        let (train, dev) = self.training_data(watch)?;
        let more = self.data.more.iter().cloned();
        Ok((more.fold(train, |all, next| all.followed_by(next)), dev))
    }

    fn pretraining_data(&self, watch: &mut Watch) -> Result<Option<DataSet>> {
        let mut corpora = self.data.pretraining.clone();
        corpora.extend(self.synthetic(watch)?);
        let repeat = self.config.pretrain.repeat_train;
        if repeat > 0 {
            corpora.push(self.training_data(watch)?.0.repeated(repeat));
        }
        Ok(corpora
            .into_iter()
            .reduce(|all, next| all.followed_by(next)))
    }
}

fn given_start(config: &Config) -> Option<&Path> {
    Some(config.model.start.as_path()).filter(|folder| !folder.as_os_str().is_empty())
}

/// The manifest of `model.start`, if the config has one. It must be of the config's network.
pub(super) fn check_start(config: &Config) -> Result<Option<Manifest>> {
    let Some(folder) = given_start(config) else {
        return Ok(None);
    };
    let manifest = Manifest::open(folder)?;
    let (stored, wanted) = (json!(manifest.kind), json!(config.model));
    let mut sizes = stored["network"].as_object().cloned().unwrap_or_default();
    // A config names a sequence model by its architecture.
    let kind = sizes.remove("architecture");
    sizes.insert("kind".to_owned(), kind.unwrap_or(stored["kind"].clone()));
    let differs = |(key, value): &(String, Value)| {
        !FREE_KEYS.contains(&key.as_str()) && wanted.get(key).is_some_and(|own| own != value)
    };
    let assignments = sizes.into_iter().filter(differs);
    let assignments = Vec::from_iter(assignments.map(|(key, it)| format!("`model.{key} = {it}`")));
    if assignments.is_empty() {
        return Ok(Some(manifest));
    }
    let problem = "`model.start` is another network than the config's";
    let help = format!("to start from it, set {}", assignments.join(", "));
    Err(Fault::new(problem, help).in_file(folder).into())
}
