//! Several systems on one test set, each tested against the same baseline.

mod tally;

use postedit_core::Result;
use postedit_corpus::Form;
use postedit_metrics::{Changes, ErrorClasses, Interval, Scorer, Signatures};
use postedit_model::scores::{TextScores, scorer_of};
use serde::Serialize;

pub use self::tally::Tally;

/// Scores systems against the references of one test set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparer<'a> {
    /// One or more for each segment.
    references: Vec<Vec<&'a str>>,
    text: Form,
    /// By default, the field's way to score text of this form.
    pub scorer: Scorer,
    /// Whether a system gets intervals even if it is compared with none.
    pub intervals: bool,
    /// Whether errors are sorted into classes.
    pub errors: bool,
}

/// The outcome. The baseline is the MT, or without it the first system.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SystemComparison {
    /// The MT as it was, if it is known.
    pub do_nothing: Option<ComparedSystem>,
    /// In the order given.
    pub systems: Vec<ComparedSystem>,
    /// How the scores were computed.
    pub signatures: Signatures,
}

/// All that is known of one system.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedSystem {
    /// As it was given.
    pub name: String,
    /// Over the whole test set.
    #[serde(flatten)]
    pub scores: TextScores,
    /// Each score with its 95% interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intervals: Option<PerMetric<Interval>>,
    /// Its scores less the baseline's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub differences: Option<PerMetric<Interval>>,
    /// Of those differences, by paired bootstrap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_values: Option<PerMetric<f64>>,
    /// The segments of the MT that it modified, improved and made worse.
    #[serde(flatten)]
    pub changes: Option<Changes>,
    /// Its words in each class of error, against each segment's nearest reference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub errors: Option<ErrorClasses>,
    /// The characters that a post-editor would type to reach each segment's nearest reference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effort: Option<u64>,
}

/// A figure for each metric.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PerMetric<T> {
    /// For TER.
    pub ter: T,
    /// For BLEU.
    pub bleu: T,
    /// For chrF.
    pub chrf: T,
}

impl<'a> Comparer<'a> {
    /// `references` has one or more for each segment, all of the form `text`.
    pub fn new(references: Vec<Vec<&'a str>>, text: Form) -> Self {
        Self {
            scorer: scorer_of(text, None, references.iter().flatten().copied()),
            references,
            text,
            intervals: false,
            errors: false,
        }
    }

    /// Scores the MT, if it is given, and each named system.
    pub fn rank(
        &self,
        mt: Option<&[&str]>,
        systems: &[(&str, Vec<&str>)],
    ) -> Result<SystemComparison> {
        let mut tally = Tally::new(
            self.scorer,
            self.text,
            mt.is_some(),
            systems.iter().map(|it| it.0),
        );
        (tally.intervals, tally.errors) = (self.intervals, self.errors);
        let rows = mt
            .into_iter()
            .chain(systems.iter().map(|it| it.1.as_slice()));
        tally.add(&self.references, &Vec::from_iter(rows))?;
        tally.finish()
    }
}
