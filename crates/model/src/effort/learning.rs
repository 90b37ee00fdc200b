//! Learning about effort from a model's training corpus, and from its estimates of dev.

use std::path::Path;

use postedit_core::{Result, json};
use postedit_corpus::{Form, Output, Record, Segment};
use postedit_metrics::{Case, Labels, ter};
use postedit_phrase::Aligner;
use rayon::prelude::*;

use super::sparse::{SUPPORT, Sparse, key};
use super::units::{Linked, groups, lowercase, tally};
use super::{Cost, Effort, NEW_CONSISTENCY, Timing};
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
        let sources = Vec::from_iter(train.iter().map(|it| Segment::new(&it.src, text)));
        let mut effort = Self {
            consistency: consistency(train, &sources, aligner),
            ..Self::default()
        };
        let rows = train
            .par_iter()
            .zip(&sources)
            .flat_map_iter(|(record, src)| {
                let mt = Linked::new(src, &record.mt, Some(aligner));
                let pe = Segment::new(post_edit(record), text).words();
                let tags = Labels::new(&mt.words, &pe, Case::Sensitive).words;
                let is_hard =
                    move |at| mt.linked(&(at..at + 1)).iter().any(|&it| tags[it].is_bad());
                let targets = (0..src.len()).map(is_hard).map(f32::from);
                effort.word_features(src).into_iter().zip(targets)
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
            let [src, mt] = [&record.src, &record.mt].map(|it| Segment::new(it, text));
            Some((Timing::features(&src, &mt), target(record.seconds?) as f32))
        };
        let words = Sparse::fit(train.iter().filter_map(row).collect(), 4.0);
        let timed = Vec::from_iter(dev.iter().filter_map(|(record, edits, _)| {
            let [src, mt] = [&record.src, &record.mt].map(|it| Segment::new(it, text));
            Some((Timing::stacked(&words, &src, &mt, *edits), record.seconds?))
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

fn consistency(train: &[Record], sources: &[Segment], aligner: &Aligner) -> Sparse {
    let linked = train.par_iter().zip(sources);
    let linked: Vec<_> = linked
        .map(|(record, src)| Linked::new(src, post_edit(record), Some(aligner)))
        .collect();
    let words = Vec::from_iter(sources.iter().map(lowercase));
    let all = groups(&words).into_iter();
    // A phrase needs more support than a word, or phrases would be most of the file.
    let known = all.filter(|(phrase, places)| places.len() >= SUPPORT * phrase.len());
    Sparse::of(known.map(|(phrase, places)| {
        let translations = places
            .iter()
            .filter_map(|(at, span)| linked[*at].translation(span));
        let commonest = tally(translations).first().map_or(1, |it| it.1);
        // One occurrence gives the answer, and the others test it.
        let share = ((commonest - 1) as f32 + NEW_CONSISTENCY) / places.len() as f32;
        (key(phrase), share)
    }))
}
