//! The faults of a corpus, all at once.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};

use postedit_files::is_repeatable;
use serde::Serialize;

use super::drift::drift;
use super::{TEXTS, fingerprint, text};
use crate::{Corpus, Error, Fault, Field, Form, Format, Lines, Record, Result, Segment};

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The corpus can be used, but results may suffer or mislead.
    Warning,
    /// The corpus cannot be used as it is.
    Error,
}

/// One thing that is wrong. Displays as `warning: FILE:LINE: problem` and a `help:` line.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// The file.
    pub path: PathBuf,
    /// The first line that shows it, from 1.
    pub line: Option<u64>,
    /// What is wrong, and the cure.
    #[serde(flatten)]
    pub fault: Fault,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            severity,
            path,
            line,
            fault,
        } = self.clone();
        let label = if severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        write!(f, "{label}: {}", Error::Invalid { path, line, fault })
    }
}

/// Looks for files that drift apart, labels that do not fit, empty and repeated segments, mixed
/// tokenisation and, given `train`, sources that also occur there.
///
/// Bad content is a finding; `Err` is for a file that cannot be read at all, or a faulty `train`.
pub fn check(corpus: &Corpus, train: Option<&Corpus>) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    let mut tally = Tally::default();
    if let Some(train) = train {
        train.require(&[Field::Src])?;
        let sources = train.records()?.map(|record| Ok(key(&record?.src)));
        tally.train = sources.collect::<Result<_>>()?;
    }
    let outcome = drifts(corpus).and_then(|drifts| {
        findings = drifts;
        // Past a lost line, whatever else is found would only be its echo.
        if findings.iter().any(|f| f.severity == Severity::Error) {
            return Ok(());
        }
        for record in corpus.records()? {
            tally.add(corpus, &record?);
        }
        findings.extend(tally.findings(corpus));
        Ok(())
    });
    match outcome {
        Err(Error::Invalid { path, line, fault }) => {
            let severity = Severity::Error;
            findings.push(Finding {
                severity,
                path,
                line,
                fault,
            });
        }
        other => other?,
    }
    Ok(findings)
}

fn drifts(corpus: &Corpus) -> Result<Vec<Finding>> {
    let mut files: Vec<(Field, &Path, Vec<u32>)> = Vec::new();
    for field in Field::ALL
        .into_iter()
        .filter(|_| corpus.format() == Format::Lines)
    {
        if let Some(path) = corpus.path(field).filter(|path| is_repeatable(path)) {
            let lines = Lines::of_segments(path, corpus.options().encoding)?;
            let lengths = lines.map(|line| Ok(line?.chars().count() as u32));
            files.push((field, path, lengths.collect::<Result<_>>()?));
        }
    }
    // The file to trust has the commonest length; the MT is the best guide to all the others.
    let votes = |lines: usize| files.iter().filter(|file| file.2.len() == lines).count();
    let trust = |file: &&(Field, &Path, Vec<u32>)| (votes(file.2.len()), file.0 == Field::Mt);
    let Some((_, guide, expected)) = files.iter().rev().max_by_key(trust) else {
        return Ok(Vec::new());
    };
    let mut findings = Vec::new();
    for (field, path, lengths) in files.iter().filter(|file| file.1 != *guide) {
        let is_equal = lengths.len() == expected.len();
        let has_lengths = !matches!(field, Field::Score | Field::Doc);
        let is_judged = TEXTS.contains(field) || (has_lengths && !is_equal);
        let found = is_judged.then(|| drift(expected, lengths)).flatten();
        if is_equal && found.is_none() {
            continue;
        }
        let (lines, guide) = (lengths.len(), guide.display());
        let mut problem = match is_equal {
            true => format!("the lines seem to stop matching those of {guide}"),
            false => format!("{lines} lines, but {guide} has {}", expected.len()),
        };
        if let Some((_, shift)) = found {
            let what = if shift < 0 { "missing" } else { "extra" };
            problem += &format!(
                "; about here {} {what}",
                count(shift.unsigned_abs() as u64, "line")
            );
        }
        findings.push(Finding {
            severity: if is_equal {
                Severity::Warning
            } else {
                Severity::Error
            },
            path: path.to_path_buf(),
            line: found.map(|(at, _)| at as u64 + 1),
            fault: Fault::new(
                problem,
                "compare the files there: line N of each must be segment N",
            ),
        });
    }
    Ok(findings)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trait {
    Empty,
    Repeated,
    InTrain,
    Raw,
    Tokenized,
}

#[derive(Default)]
struct Tally {
    train: HashSet<u64>,
    seen: HashSet<u64>,
    /// How many segments have each trait, and the line of the first.
    traits: BTreeMap<(Trait, Field), (u64, u64)>,
}

impl Tally {
    fn add(&mut self, corpus: &Corpus, record: &Record) {
        let mut note = |what, field| {
            self.traits
                .entry((what, field))
                .or_insert((0, record.line))
                .0 += 1
        };
        let mut fields = TEXTS.into_iter().filter(|field| corpus.has(*field));
        for field in fields.clone() {
            match Form::detect(text(record, field)) {
                Some(Form::Raw) => note(Trait::Raw, field),
                Some(Form::Tokenized) => note(Trait::Tokenized, field),
                None if text(record, field).trim().is_empty() => note(Trait::Empty, field),
                None => {}
            }
        }
        let keys = TEXTS.map(|field| key(text(record, field)));
        if !self.seen.insert(fingerprint(keys)) {
            note(Trait::Repeated, fields.next().unwrap_or(Field::Src));
        }
        if !record.src.trim().is_empty() && self.train.contains(&keys[0]) {
            note(Trait::InTrain, Field::Src);
        }
    }

    fn findings(&self, corpus: &Corpus) -> Vec<Finding> {
        let total = |form, only: Option<Field>| -> u64 {
            let fields = TEXTS
                .into_iter()
                .filter(|f| only.is_none_or(|only| only == *f));
            fields
                .filter_map(|f| self.traits.get(&(form, f)))
                .map(|t| t.0)
                .sum()
        };
        let is_raw = total(Trait::Raw, None) > total(Trait::Tokenized, None);
        let usual = if is_raw { Trait::Raw } else { Trait::Tokenized };
        let describe = |(&(what, field), &(number, line)): (&(Trait, Field), &(u64, u64))| {
            let (state, help) = match what {
                Trait::Empty => ("empty", "fill them in, or drop them from every file"),
                Trait::Repeated => (
                    "a repeat of an earlier one",
                    "repeats weigh more in training and in scores",
                ),
                Trait::InTrain => (
                    "also in the training data",
                    "scores on them overstate what the model does on new text",
                ),
                // One line shows its form unreliably, so a few prove nothing.
                _ if what == usual || number * 20 < total(usual, Some(field)) => return None,
                Trait::Raw => (
                    "raw, in a tokenised corpus",
                    "tokenise all of the text, or none",
                ),
                Trait::Tokenized => (
                    "tokenised, in a raw corpus",
                    "tokenise all of the text, or none",
                ),
            };
            Some(Finding {
                severity: Severity::Warning,
                path: corpus.path(field)?.to_owned(),
                line: Some(line),
                fault: Fault::new(
                    format!("{} {state}", count(number, &format!("`{field}` segment"))),
                    help,
                ),
            })
        };
        self.traits.iter().filter_map(describe).collect()
    }
}

fn count(number: u64, noun: &str) -> String {
    match number {
        1 => format!("1 {noun} is"),
        _ => format!("{number} {noun}s are"),
    }
}

/// The same for texts that differ only in spacing, tokenisation or normal form.
fn key(text: &str) -> u64 {
    fingerprint(Segment::new(text, Form::Tokenized).words().concat())
}
