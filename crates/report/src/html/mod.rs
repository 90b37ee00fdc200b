//! One HTML file that shows what systems did to a test set, and needs no network.
//!
//! Every figure is computed here and put into the page as JSON; the scripts in `page/` only draw.

mod curves;
mod differences;
mod page;
mod risk;
mod run;
mod section;
mod segments;

use std::path::Path;

use postedit_core::{Error, Result};
use postedit_corpus::{Encoding, Form, Output, Record};
use postedit_metrics::Tokenize;
use postedit_model::Review;
use postedit_model::scores::QeScores;

use self::run::Run;
use crate::predictions;

pub use curves::Curves;

/// Runs and outputs to show side by side.
#[derive(Default)]
pub struct Report {
    /// The heading. By default, the names of the systems.
    pub title: Option<String>,
    runs: Vec<Run>,
    sets: Vec<Set>,
    /// Of all systems; a system's place here decides its colour.
    names: Vec<String>,
}

/// Segments, and what each system made of them.
struct Set {
    name: String,
    text: Form,
    /// Of TER and BLEU, if a run chose it.
    tokenize: Option<Tokenize>,
    records: Vec<Record>,
    /// Whether the systems were tuned on it.
    is_dev: bool,
    systems: Vec<System>,
    /// The folder of the run that it is from.
    run: Option<std::path::PathBuf>,
}

struct System {
    name: String,
    /// A tagger has none.
    corrections: Option<Vec<String>>,
    /// From a model of ours, which adds tags and confidences.
    reviews: Option<Vec<Review>>,
    /// As its run scored it.
    qe: Option<QeScores>,
}

impl Report {
    /// Adds any systems' outputs for a test set: lines of text, an APE submission, or a model's
    /// JSON Lines in a file that ends in `.jsonl`.
    pub fn add_outputs(
        &mut self,
        name: &str,
        records: Vec<Record>,
        text: Form,
        outputs: &[impl AsRef<Path>],
        encoding: Encoding,
    ) -> Result<()> {
        if records.is_empty() {
            let help = "check that it is the right one";
            return Err(Error::refused("the test set is empty", help));
        }
        let mut systems = Vec::new();
        for path in outputs.iter().map(AsRef::as_ref) {
            let is_json = path.extension().is_some_and(|end| end == "jsonl");
            let reviews = is_json
                .then(|| predictions::reviews(path, records.len()))
                .transpose()?;
            let corrections = match &reviews {
                Some(reviews) => texts(reviews),
                None => predictions::corrections(path, records.len(), encoding)?,
            };
            systems.push(System {
                name: self.name_after(path),
                corrections: Some(corrections),
                reviews,
                qe: None,
            });
        }
        self.add_set(Set {
            name: name.to_owned(),
            text,
            tokenize: None,
            run: None,
            records,
            is_dev: false,
            systems,
        });
        Ok(())
    }

    /// Writes the page.
    pub fn save(&self, path: &Path) -> Result<()> {
        let sections = self.sets.iter().map(section::Section::of);
        let data = page::Data {
            title: self.title.clone().unwrap_or_else(|| self.names.join(", ")),
            version: env!("CARGO_PKG_VERSION"),
            names: &self.names,
            runs: &self.runs,
            sets: sections.collect::<Result<_>>()?,
        };
        Ok(Output::save(
            path,
            page::html(&postedit_core::json::line(path, &data)?),
        )?)
    }

    /// Systems share a table only if they worked on the very same segments.
    fn add_set(&mut self, mut set: Set) {
        fn texts(set: &Set) -> impl Iterator<Item = (&str, &str, Option<&str>)> {
            set.records
                .iter()
                .map(|r| (r.src.as_str(), r.mt.as_str(), r.pe.as_deref()))
        }
        let is_same = |other: &&mut Set| {
            let is_new = |it: &System| set.systems.iter().all(|own| own.name != it.name);
            (other.is_dev, other.text, other.tokenize) == (set.is_dev, set.text, set.tokenize)
                && other.systems.iter().all(is_new)
                && texts(other).eq(texts(&set))
        };
        if let Some(same) = self.sets.iter_mut().find(is_same) {
            return same.systems.append(&mut set.systems);
        }
        if self.sets.iter().any(|other| other.name == set.name) {
            set.name = format!(
                "{} ({})",
                set.name,
                self.names.last().map_or("", String::as_str)
            );
        }
        self.sets.push(set);
    }

    /// The last part of the path; all of it if that is taken, and then with a number.
    fn name_after(&mut self, path: &Path) -> String {
        let full = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let last = full.file_name().map(|name| name.display().to_string());
        let whole = path.display().to_string();
        let numbered = (2..).map(|number| format!("{whole} ({number})"));
        let mut choices = last.into_iter().chain([whole.clone()]).chain(numbered);
        let name = choices
            .find(|name| !self.names.contains(name))
            .unwrap_or_default();
        self.names.push(name.clone());
        name
    }
}

fn texts(reviews: &[Review]) -> Vec<String> {
    let texts = reviews
        .iter()
        .map(|it| postedit_corpus::strip_eos(&it.correction.text));
    texts.map(str::to_owned).collect()
}
