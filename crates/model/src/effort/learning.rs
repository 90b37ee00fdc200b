//! Learning about effort from a model's training corpus, and from its estimates of dev.

use std::path::Path;

use postedit_core::{Result, json};
use postedit_corpus::{Form, Output, Record, Segment};
use postedit_metrics::{Case, ter};
use postedit_phrase::Aligner;
use rayon::prelude::*;

use super::sparse::{SUPPORT, Sparse, key};
use super::units::{Edited, Linked, groups, lowercase, tally};
use super::{Cost, Effort, NEW_SHARE, Timing};
use crate::tuning::regression::{self, Link};

/// The regressions take a longer time for a break, and count it as this many seconds.
const LONGEST: f64 = 600.0;
/// The most segments of dev whose errors are kept for intervals.
const RATIOS: usize = 2000;

impl Effort {
    /// `train` has post-edits. Each segment of `dev` comes with the expected edits of its MT, and
    /// with the cost of its cheapest aid.
    pub(crate) fn learn(
        train: &[Record],
        dev: &[(&Record, f32, Cost)],
        text: Form,
        aligner: &Aligner,
    ) -> Self {
        let examples = train
            .par_iter()
            .map(|record| Edited::new([&record.src, &record.mt, post_edit(record)], text, aligner));
        let examples: Vec<_> = examples.collect();
        let mut effort = Self::default();
        (effort.consistency, effort.mendable) = shares(&examples);
        let rows = examples.par_iter().flat_map_iter(|it| {
            let targets = (0..it.src.len()).map(|at| f32::from(it.edits(&(at..at + 1)).0 > 0));
            effort.word_features(&it.src).into_iter().zip(targets)
        });
        effort.difficulty = Sparse::fit(rows.collect(), 20.0);

        let ratio = |(record, _, cost): &(&Record, f32, Cost)| {
            let [aid, pe] = [&cost.text, record.pe.as_ref()?].map(|it| Segment::new(it, text));
            let edits = ter(&aid.words(), &pe.words(), Case::Sensitive).edits;
            Some((edits as f32 + 1.0) / (cost.edits + 1.0))
        };
        effort.edit_ratios = spread(dev.iter().filter_map(ratio).collect());
        effort.learn_seconds(train, dev, text);
        effort
    }

    fn learn_seconds(&mut self, train: &[Record], dev: &[(&Record, f32, Cost)], text: Form) {
        let target = |seconds: f64| seconds.clamp(1.0, LONGEST).ln();
        let row = |record: &Record| {
            let seconds = record.seconds?;
            let [src, mt] = [&record.src, &record.mt].map(|it| Segment::new(it, text));
            Some((Timing::features(&src, &mt), target(seconds) as f32))
        };
        let words = Sparse::fit(train.iter().filter_map(row).collect(), 4.0);
        let timed = Vec::from_iter(dev.iter().filter_map(|(record, edits, _)| {
            let seconds = record.seconds?;
            let [src, mt] = [&record.src, &record.mt].map(|it| Segment::new(it, text));
            Some((Timing::stacked(&words, &src, &mt, *edits), seconds))
        }));
        if timed.is_empty() {
            return;
        }
        let rows = Vec::from_iter(timed.iter().map(|(x, seconds)| (&x[..], target(*seconds))));
        let stack = regression::fit(&rows, Link::Linear);
        let ratios = timed.iter().map(|(features, seconds)| {
            let expected: f32 = features.iter().zip(&stack).map(|(x, w)| x * w).sum();
            *seconds as f32 / expected.exp()
        });
        self.seconds = Some(Timing {
            ratios: spread(ratios.collect()),
            words,
            stack,
        });
    }

    /// On one line, since it is long and not for reading.
    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        let (path, mut value) = (folder.join(Self::FILE), serde_json::json!(self));
        value["format"] = 1.into();
        let short = |ratios: &[f32]| Vec::from_iter(ratios.iter().map(|&it| rounded(it))).into();
        value["edit_ratios"] = short(&self.edit_ratios);
        if let Some(timing) = &self.seconds {
            value["seconds"]["ratios"] = short(&timing.ratios);
        }
        Ok(Output::save(&path, json::line(&path, &value)? + "\n")?)
    }
}

fn rounded(ratio: f32) -> f64 {
    (f64::from(ratio) * 1000.0).round() / 1000.0
}

fn post_edit(record: &Record) -> &str {
    record.pe.as_deref().unwrap_or(&record.mt)
}

/// Evenly chosen from all, in order of size.
fn spread(mut ratios: Vec<f32>) -> Vec<f32> {
    ratios.sort_by(f32::total_cmp);
    let kept = ratios.len().min(RATIOS);
    Vec::from_iter((0..kept).map(|at| ratios[(2 * at + 1) * ratios.len() / (2 * kept)]))
}

/// Each phrase's consistency, and its mendable share.
fn shares(train: &[Edited]) -> (Sparse, Sparse) {
    let words = Vec::from_iter(train.iter().map(|it| lowercase(&it.src)));
    let all = groups(&words).into_iter();
    // A phrase needs more support than a word, or phrases would be most of the file.
    let known = all.filter(|(phrase, places)| places.len() >= SUPPORT * phrase.len());
    let both = known.map(|(phrase, places)| {
        let places = places.iter().map(|(at, span)| (&train[*at], span));
        let translations = places
            .clone()
            .filter_map(|(it, span)| it.pe.translation(span));
        let (answer, times) = tally(translations).into_iter().next().unwrap_or_default();
        // One occurrence gives the answer, and the others test it.
        let consistency = (times.saturating_sub(1) as f32 + NEW_SHARE) / places.len() as f32;
        let hard = places.filter(|(it, span)| it.edits(span).0 > 0);
        let mended = hard.clone().filter(|(it, span)| {
            let has = |side: &Linked| side.translation(span) == Some(&answer);
            has(&it.pe) && !has(&it.mt)
        });
        let mendable = (mended.count() as f32 + NEW_SHARE) / (hard.count() + 1) as f32;
        ((key(phrase), consistency), (key(phrase), mendable))
    });
    let (consistency, mendable): (Vec<_>, Vec<_>) = both.unzip();
    (
        Sparse::of(consistency.into_iter()),
        Sparse::of(mendable.into_iter()),
    )
}
