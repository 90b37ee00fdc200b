//! Submissions to the WMT shared tasks on APE and QE, 2015 to 2024.
//!
//! ```no_run
//! use postedit_corpus::submission::{self, Entry, Predictions};
//! # use postedit_corpus::{Corpus, ReadOptions};
//!
//! let test = Corpus::open("test21", &ReadOptions::default())?.load()?;
//! let mut entry = Entry::new(2021, "TEAM", "tagger");
//! entry.pair = Some("en-de".into());
//! entry.model_bytes = 7_200_000;
//! entry.parameters = 1_800_000;
//! let mut predictions = Predictions::default();
//! predictions.scores = Some(vec![0.2; test.len()]);
//! for file in submission::write("out", &entry, &test, &predictions)? {
//!     println!("{}", file.display());
//! }
//! # Ok::<(), postedit_corpus::Error>(())
//! ```

mod archive;
mod read;
mod rows;
mod write;

use std::ops::RangeInclusive;

use postedit_files::quote;

use crate::{ErrorSpan, Fault, Tag, Tags};

#[doc(hidden)]
pub use archive::{is_zip, unzip, zip};
pub use read::{check, check_pair, is_submission, pairs, read, read_pair};
pub use write::write;

/// Who submits what, to which year's task.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The year whose format is wanted.
    pub year: u16,
    /// The team or institution.
    pub team: String,
    /// The name of the system.
    pub method: String,
    /// The language pair, such as `en-de`. QE needs it from 2020.
    pub pair: Option<String>,
    /// Whether an APE run is contrastive and not the primary one.
    pub contrastive: bool,
    /// The model's size on disk. QE needs it from 2021.
    pub model_bytes: u64,
    /// The model's number of parameters. QE needs it from 2021.
    pub parameters: u64,
    /// The number of models in the ensemble, for QE from 2022. Default: 1.
    pub ensemble: u64,
    /// A few sentences on the system, for QE from 2022. Default: the method's name.
    pub description: String,
    /// Whether the rows of other pairs that the folder already has are kept, for QE from 2020.
    pub append: bool,
}

impl Entry {
    /// A primary entry of one model.
    pub fn new(year: u16, team: impl Into<String>, method: impl Into<String>) -> Self {
        let method = method.into();
        Self {
            year,
            team: team.into(),
            description: method.clone(),
            method,
            pair: None,
            contrastive: false,
            model_bytes: 0,
            parameters: 0,
            ensemble: 1,
            append: false,
        }
    }

    /// Checks what an APE submission needs. Call it before the predictions are computed.
    pub fn check_for_ape(&self) -> Result<(), Fault> {
        check_year(self.year)?;
        self.check_names()
    }

    fn check_names(&self) -> Result<(), Fault> {
        for (what, name) in [("team", &self.team), ("method", &self.method)] {
            let fits = |c: char| c.is_alphanumeric() || "-_.+".contains(c);
            let has_letter = name.contains(char::is_alphabetic);
            if !has_letter || name.starts_with('.') || !name.chars().all(fits) {
                return Err(Fault::new(
                    format!("{} cannot name a {what}", quote(name)),
                    "use letters, digits and hyphens: it goes into file names and tab-separated rows",
                ));
            }
        }
        Ok(())
    }

    /// Checks what a QE submission needs. Call it before the predictions are computed.
    pub fn check_for_qe(&self) -> Result<(), Fault> {
        if LATER_YEARS.contains(&self.year) {
            return self.check_names();
        }
        self.check_for_ape()?;
        let needs = |what: &str| format!("a submission of {} needs {what}", self.year);
        if self.year >= 2020 && !self.pair.as_deref().is_some_and(is_pair) {
            return Err(Fault::new(
                needs("a language pair"),
                "add it, as in `--pair en-de`",
            ));
        }
        if self.year >= 2021 && [self.model_bytes, self.parameters, self.ensemble].contains(&0) {
            let help = "give the model, or its bytes on disk and its number of parameters";
            return Err(Fault::new(needs("the model's size"), help));
        }
        if self.year >= 2022 && self.description.trim().is_empty() {
            return Err(Fault::new(
                needs("a description"),
                "describe the system briefly",
            ));
        }
        Ok(())
    }
}

/// What a submission holds: each part that is present has one item for each test segment.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Predictions {
    /// APE output.
    pub corrections: Option<Vec<String>>,
    /// Sentence scores. Ranks take the lowest for the best, as with HTER.
    pub scores: Option<Vec<f64>>,
    /// Tags of the MT's words, and of its gaps in the years that have them.
    pub tags: Option<Vec<Tags>>,
    /// Tags of the source's words, which only the years 2018 to 2021 take.
    pub source_tags: Option<Vec<Vec<Tag>>>,
    /// Error spans of the MT, which the years from 2023 take.
    pub spans: Option<Vec<Vec<ErrorSpan>>>,
}

/// The columns of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Shape {
    Ape,
    RankedScore,
    PairScore,
    Word,
    TypedWord,
    PairWord,
    PairSpans,
}

impl Shape {
    fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Ape => &["METHOD", "SEGMENT", "TEXT"],
            Self::RankedScore => &["METHOD", "SEGMENT", "SCORE", "RANK"],
            Self::PairScore => &["PAIR", "METHOD", "SEGMENT", "SCORE"],
            Self::Word => &["METHOD", "SEGMENT", "INDEX", "WORD", "TAG"],
            Self::TypedWord => &["METHOD", "TYPE", "SEGMENT", "INDEX", "WORD", "TAG"],
            Self::PairWord => &["PAIR", "METHOD", "TYPE", "SEGMENT", "INDEX", "WORD", "TAG"],
            Self::PairSpans => &[
                "PAIR", "METHOD", "SEGMENT", "TARGET", "STARTS", "ENDS", "TYPES",
            ],
        }
    }

    /// QE in 2019 and APE in 2024 had no rows of any shape, only plain lines.
    fn years(self) -> RangeInclusive<u16> {
        match self {
            Self::Ape => 2015..=2023,
            Self::RankedScore => 2015..=2018,
            Self::Word => 2015..=2017,
            Self::TypedWord => 2018..=2018,
            Self::PairScore => 2020..=2024,
            Self::PairWord => 2020..=2023,
            Self::PairSpans => 2023..=2024,
        }
    }

    fn first_segment(self) -> usize {
        usize::from(matches!(self, Self::Ape | Self::RankedScore))
    }
}

const YEARS: RangeInclusive<u16> = 2015..=2024;

/// Their submissions go by the test set's ids, and are written and read in the crate `report`.
pub const LATER_YEARS: RangeInclusive<u16> = 2025..=2026;

/// How many of bytes, parameters and ensemble size head a QE file.
fn header_lines(year: u16) -> usize {
    match year {
        ..=2020 => 0,
        2021 => 2,
        _ => 3,
    }
}

fn check_year(year: u16) -> Result<(), Fault> {
    if YEARS.contains(&year) {
        return Ok(());
    }
    if LATER_YEARS.contains(&year) {
        return Err(Fault::new(
            format!("of {year}, only the tasks on scores and error spans are known"),
            "use `submit qe`, with the organisers' test set as `--input`",
        ));
    }
    Err(Fault::new(
        format!("the format of {year} is not known"),
        "give a year from 2015 to 2026 whose format matches your task's page",
    ))
}

fn is_pair(text: &str) -> bool {
    let is_code = |code: &str| code.len() >= 2 && code.bytes().all(|b| b.is_ascii_alphabetic());
    let codes = text.split_once('-');
    codes.is_some_and(|(source, target)| is_code(source) && is_code(target))
}
