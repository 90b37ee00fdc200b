//! A run's folder, read for a report.

use std::path::Path;

use postedit_core::{Result, json};
use postedit_corpus::{Corpus, Fault, Form, ReadOptions, with_suffix};
use postedit_model::Manifest;
use postedit_model::scores::Scores;
use serde::Serialize;
use serde_json::Value;

use super::{Set, System, texts};
use crate::{Curves, Report, predictions};

/// How a system came to be.
#[derive(Serialize)]
pub(super) struct Run {
    name: String,
    /// Of the model that was tuned on dev, or else of the engine.
    manifest: Option<Manifest>,
    /// Whether the test sets are the work of a last training on train and dev.
    is_refit: bool,
    /// Of an online model, as its results have it.
    replay: Value,
    #[serde(skip)]
    text: Form,
    #[serde(flatten)]
    curves: Curves,
}

impl Report {
    /// Adds the folder of a finished run: its training, its tuning and all of its sets.
    pub fn add_run(&mut self, folder: &Path) -> Result<()> {
        let path = folder.join("results.json");
        if !path.exists() || !folder.join("outputs/dev.gold.jsonl").exists() {
            let help = "give the folder that `postedit run` left; run that again to complete it";
            return Err(Fault::new("this is not a finished run", help)
                .in_file(folder)
                .into());
        }
        let results = json::read(&path)?;
        let mut products = ["model", "engine"]
            .map(|name| folder.join(name))
            .into_iter();
        let run = Run {
            name: self.name_after(folder),
            manifest: products
                .find(|it| it.exists())
                .map(Manifest::open)
                .transpose()?,
            is_refit: results["refit"] == true,
            replay: results["replay"].clone(),
            text: json::parse(&path, results["text"].clone())?,
            curves: Curves::read(&folder.join("training"))?,
        };
        let tests = results["test"].as_object().into_iter().flatten();
        let tests = tests.map(|(name, scores)| (name.as_str(), scores));
        for (name, scores) in tests.chain([("dev", &results["dev"])]) {
            self.add_set(run.set(folder, name, json::parse(&path, scores.clone())?)?);
        }
        self.runs.push(run);
        Ok(())
    }
}

impl Run {
    fn set(&self, folder: &Path, name: &str, scores: Scores) -> Result<Set> {
        let output = |suffix| with_suffix(folder.join("outputs").join(name), suffix);
        let mut options = ReadOptions::default();
        options.form = self.text;
        let records = Corpus::from_file(output("gold.jsonl"), &options)?.load()?;
        let mut systems = Vec::new();
        if output("jsonl").exists() {
            let reviews = predictions::reviews(&output("jsonl"), records.len())?;
            systems.push(System {
                name: self.name.clone(),
                corrections: output("ape").exists().then(|| texts(&reviews)),
                reviews: Some(reviews),
                qe: scores.qe,
            });
        }
        Ok(Set {
            name: name.to_owned(),
            text: self.text,
            tokenize: self
                .manifest
                .as_ref()
                .and_then(|it| it.tuning.as_ref()?.tokenize),
            run: Some(folder.to_owned()),
            records,
            is_dev: name == "dev",
            systems,
        })
    }
}
