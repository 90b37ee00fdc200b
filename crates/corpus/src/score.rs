//! Sentence scores.

use std::fmt;
use std::str::FromStr;

use postedit_files::quote;
use serde::{Deserialize, Serialize};

use crate::Fault;

/// What a sentence score measures, and so which end of it is good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ScoreKind {
    /// The share of a segment that its post-edit changes.
    #[default]
    Hter,
    /// The penalties of its error spans, added up.
    Mqm,
    /// Any other score of which less is better.
    Penalty,
    /// Direct assessment.
    Da,
    /// The score of error span annotation, from 0 to 100.
    Esa,
    /// Any other score of which more is better.
    Quality,
}

impl ScoreKind {
    const ALL: [Self; 6] = [
        Self::Hter,
        Self::Mqm,
        Self::Penalty,
        Self::Da,
        Self::Esa,
        Self::Quality,
    ];

    /// Whether a better translation has a higher score.
    pub fn higher_is_better(self) -> bool {
        matches!(self, Self::Da | Self::Esa | Self::Quality)
    }
}

impl fmt::Display for ScoreKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Hter => "HTER",
            Self::Mqm => "MQM",
            Self::Penalty => "penalty",
            Self::Da => "DA",
            Self::Esa => "ESA",
            Self::Quality => "quality",
        })
    }
}

impl FromStr for ScoreKind {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        let mut all = Self::ALL.into_iter();
        all.find(|kind| text.eq_ignore_ascii_case(&kind.to_string()))
            .ok_or_else(|| {
                Fault::new(
                    format!("{} is not a kind of score", quote(text)),
                    "use hter, mqm or penalty if lower is better; da, esa or quality if higher is",
                )
            })
    }
}

/// Reads a sentence score, such as HTER: any finite number.
///
/// A decimal comma is taken, as spreadsheets write it, unless it could separate thousands.
pub fn parse_score(text: &str) -> Result<f64, Fault> {
    let text = text.trim();
    let refuse = |what: &str| {
        let problem = format!("{} {what}", quote(text));
        Fault::new(problem, "give each segment one number, such as 0.25")
    };
    if let Some((whole, fraction)) = text.trim_start_matches(['-', '−', '+']).split_once(',')
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && fraction.len() == 3
    {
        return Err(refuse("has a comma that may mark decimals or thousands"));
    }
    let number = text.replace(',', ".").replace('−', "-").parse::<f64>();
    let number = number.ok().filter(|number| number.is_finite());
    number.ok_or_else(|| refuse("is not a score"))
}
