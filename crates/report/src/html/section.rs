//! All that the page says about one set.

use postedit_core::Result;
use postedit_corpus::{Record, Tag};
use postedit_metrics::{Bootstrap, Calibration, Confusion, Interval, Scorer};
use postedit_model::labels::{CaseTag, Labels};
use postedit_model::scores::{QeScores, scorer_of, shared_layout};
use postedit_model::{Diagnosis, Review};
use rayon::prelude::*;
use serde::Serialize;

use super::risk::RiskCurve;
use super::segments::{Attempt, Row};
use super::{Set, System};
use crate::{Comparer, SystemComparison};

#[derive(Serialize)]
pub(super) struct Section<'a> {
    name: &'a str,
    is_dev: bool,
    /// A blind set has none.
    standings: Option<SystemComparison>,
    diagnosis: Option<Diagnosis>,
    segments: Vec<Row<'a>>,
    systems: Vec<Work<'a>>,
}

/// One system's part.
#[derive(Serialize)]
struct Work<'a> {
    name: &'a str,
    corrects: bool,
    qe: Option<QeScores>,
    words: Option<WordQe>,
    risk: Option<RiskCurve>,
    segments: Vec<Attempt>,
}

/// More on the tags of MT words than [`QeScores`] has.
#[derive(Serialize)]
struct WordQe {
    mcc: Interval,
    f1_mult: Interval,
    calibration: Calibration,
}

impl<'a> Section<'a> {
    pub(super) fn of(set: &'a Set) -> Result<Self> {
        let label = |record: &Record| Labels::of(record, set.text, CaseTag::default());
        let gold: Vec<Labels> = set.records.par_iter().map(label).collect();
        let scorer = set.scorer();
        let rows = set.records.par_iter().zip(&gold);
        let systems = set
            .systems
            .iter()
            .map(|system| Work::of(system, set, &gold));
        Ok(Self {
            name: &set.name,
            is_dev: set.is_dev,
            standings: standings(set)?,
            diagnosis: Diagnosis::of(&set.records, set.text, set.run.as_deref())?,
            segments: rows
                .map(|(record, gold)| Row::new(record, gold, set.text, scorer))
                .collect(),
            systems: systems.collect::<Result<_>>()?,
        })
    }
}

impl Set {
    fn scorer(&self) -> Scorer {
        let references = self
            .records
            .iter()
            .filter_map(|record| record.pe.as_deref());
        scorer_of(self.text, self.tokenize, references)
    }
}

fn standings(set: &Set) -> Result<Option<SystemComparison>> {
    let references = set.records.iter().map(|r| Some(vec![r.pe.as_deref()?]));
    let Some(references) = references.collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let mut judge = Comparer::new(references, set.text);
    (judge.scorer, judge.intervals, judge.errors) = (set.scorer(), true, true);
    let mt: Vec<&str> = set
        .records
        .iter()
        .map(|record| record.mt.as_str())
        .collect();
    let systems = set.systems.iter().filter_map(|system| {
        let lines = system.corrections.as_ref()?.iter().map(String::as_str);
        Some((system.name.as_str(), Vec::from_iter(lines)))
    });
    judge
        .rank(Some(&mt), &systems.collect::<Vec<_>>())
        .map(Some)
}

impl<'a> Work<'a> {
    fn of(system: &'a System, set: &Set, gold: &[Labels]) -> Result<Self> {
        let scorer = set.scorer();
        let attempt = |(index, record): (usize, &Record)| {
            let correction = system.corrections.as_ref().map(|all| all[index].as_str());
            let review = system.reviews.as_ref().map(|all| &all[index]);
            Attempt::new(record, correction, review, set.text, scorer)
        };
        let (mut qe, mut words) = (system.qe.clone(), None);
        if let Some(reviews) = &system.reviews {
            let predicted = Vec::from_iter(reviews.iter().map(|it| it.estimate.labels()));
            if qe.is_none() {
                qe = Some(QeScores::new(&predicted, gold)?).filter(|it| *it != QeScores::default());
            }
            words = WordQe::of(reviews, &predicted, gold);
        }
        Ok(Self {
            name: &system.name,
            corrects: system.corrections.is_some(),
            qe,
            words,
            risk: system
                .reviews
                .as_ref()
                .and_then(|it| RiskCurve::of(it, gold)),
            segments: set.records.par_iter().enumerate().map(attempt).collect(),
        })
    }
}

impl WordQe {
    /// `None` unless both sides tag every word.
    fn of(reviews: &[Review], predicted: &[Labels], gold: &[Labels]) -> Option<Self> {
        let mut counts = Vec::new();
        let (mut probabilities, mut truth): (Vec<f32>, Vec<Tag>) = Default::default();
        for ((review, predicted), gold) in reviews.iter().zip(predicted).zip(gold) {
            let (predicted, gold) = (predicted.tags.as_ref()?, gold.tags.as_ref()?);
            let layout = shared_layout(predicted, gold);
            counts
                .push(Confusion::new(&predicted.to_layout(layout), &gold.to_layout(layout)).ok()?);
            probabilities.extend(
                review
                    .estimate
                    .words
                    .as_ref()?
                    .iter()
                    .map(|it| it.probability),
            );
            truth.extend(&gold.words);
        }
        Some(Self {
            mcc: Bootstrap::default().interval(&counts, Confusion::mcc),
            f1_mult: Bootstrap::default().interval(&counts, Confusion::f1_mult),
            calibration: Calibration::new(&probabilities, &truth).ok()?,
        })
    }
}
