//! Scoring a checkpoint on the dev set.

use std::fmt;

use postedit_corpus::Tag;
use postedit_metrics::{
    BleuStats, Case, Measure, SentenceScores, TerStats, best_threshold, bleu, ter,
};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::batch::batches;
use super::example::{self, Encoded, Example};
use super::loss::loss;
use super::{KeepBest, TrainConfig, Training};
use crate::error::{Result, require};
use crate::search::greedy;
use crate::subwords::Subwords;
use crate::{EditModel, Prediction, SearchOptions, Segment};

/// A checkpoint is judged at its best of these, as the finished model will be at its own.
const CAUTIONS: [f32; 3] = [0.2, 0.6, 1.0];

/// A checkpoint's scores on the dev set; absent where the model or the labels allow none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Validation {
    /// The training objective, with nothing hidden or dropped.
    pub loss: f64,
    /// TER of the corrections, from 0 to 100; the MT's own if none gains without lowering BLEU.
    pub ter: Option<f64>,
    /// BLEU of the same corrections, from 0 to 100.
    pub bleu: Option<f64>,
    /// MCC of the tagger's word tags, at its best threshold.
    pub mcc: Option<f64>,
    /// F1-mult of the tagger's word tags, at its best threshold, from 0 to 100.
    pub f1_mult: Option<f64>,
    /// Pearson's correlation of the tagger's segment scores.
    pub pearson: Option<f64>,
}

impl fmt::Display for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "loss {:.3}", self.loss)?;
        let scores = [
            ("TER", self.ter, 2),
            ("BLEU", self.bleu, 2),
            ("MCC", self.mcc, 3),
            ("F1-mult", self.f1_mult, 1),
            ("Pearson", self.pearson, 3),
        ];
        scores.into_iter().try_for_each(|(name, score, digits)| {
            score.map_or(Ok(()), |score| write!(f, ", {name} {score:.digits$}"))
        })
    }
}

impl Validation {
    /// Ties, as between checkpoints that both leave the MT alone, go to the better tagger.
    pub(super) fn beats(&self, other: &Self, measure: KeepBest) -> bool {
        let merit = |scores: &Self| {
            let (ter, loss) = (scores.ter.map(|ter| -ter), Some(-scores.loss));
            let first = match measure {
                KeepBest::Auto | KeepBest::Ter | KeepBest::Last => ter,
                KeepBest::Bleu => scores.bleu,
                KeepBest::Mcc => scores.mcc,
                KeepBest::F1Mult => scores.f1_mult,
                KeepBest::Pearson => scores.pearson,
                KeepBest::Loss => loss,
            };
            [first, scores.mcc, scores.pearson, loss]
        };
        measure == KeepBest::Last || merit(self) > merit(other)
    }
}

/// Refuses a measure that the model or the dev set cannot give.
pub(super) fn check_measure(job: &Training) -> Result<()> {
    let any = |has: fn(&Example) -> bool| job.dev.iter().any(has);
    let (is_possible, needs) = match job.train.keep_best {
        KeepBest::Auto | KeepBest::Last => return Ok(()),
        KeepBest::Ter | KeepBest::Bleu => (
            job.model.decoder_layers > 0 && any(|e| e.pe.is_some()),
            "a decoder and post-edits",
        ),
        KeepBest::Mcc | KeepBest::F1Mult => (any(|e| e.word_tags.is_some()), "word tags"),
        KeepBest::Pearson => (any(|e| e.score.is_some()), "sentence scores"),
        KeepBest::Loss => (any(|_| true), "labels"),
    };
    let name = serde_json::json!(job.train.keep_best);
    require(
        is_possible,
        "train.keep_best",
        name,
        format!("\"auto\" without {needs} in the dev set"),
    )
}

pub(super) struct Dev<'a> {
    examples: &'a [Example],
    encoded: Vec<Encoded>,
    config: &'a TrainConfig,
}

impl<'a> Dev<'a> {
    pub(super) fn new(job: &Training<'a>, subwords: &Subwords) -> Self {
        let mut encoded: Vec<_> = example::encode(job.dev, subwords, job.model)
            .into_iter()
            .flatten()
            .collect();
        encoded.sort_by_key(Encoded::tokens);
        Self {
            examples: job.dev,
            encoded,
            config: job.train,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.examples.is_empty()
    }

    pub(super) fn score(&self, model: &EditModel) -> Result<Validation> {
        let words = |words: &'a [String]| words.iter().map(String::as_str).collect();
        let segments: Vec<_> = self
            .examples
            .iter()
            .map(|e| Segment::new(words(&e.src), words(&e.mt)))
            .collect();
        let has_pe = self.examples.iter().any(|example| example.pe.is_some());
        let samples = if has_pe {
            self.config.validation_samples
        } else {
            0
        };
        let predictions = model.predict(
            &segments,
            &SearchOptions {
                samples,
                ..SearchOptions::default()
            },
        )?;
        let pairs: Vec<_> = self.examples.iter().zip(&predictions).collect();

        let tagged = pairs
            .iter()
            .filter_map(|(e, p)| Some(p.tagger.words.iter().zip(e.word_tags.as_ref()?)));
        let (probabilities, gold): (Vec<f32>, Vec<Tag>) =
            tagged.flatten().map(|(p, g)| (*p, *g)).unzip();
        let tags = |measure| {
            let best = best_threshold(&probabilities, &gold, measure)
                .ok()
                .filter(|_| !gold.is_empty());
            best.map(|threshold| threshold.confusion.score(measure))
        };
        let scored = pairs
            .iter()
            .filter_map(|(e, p)| Some((p.tagger.score, e.score?)));
        let (predicted, gold_scores): (Vec<f32>, Vec<f32>) = scored.unzip();
        let corrects = has_pe && model.network.decoder.is_some();
        let (ter, bleu) = if has_pe && model.writes() {
            let written = greedy(model, &segments)?;
            let all = self.examples.par_iter().zip(written);
            Some(text_scores(all))
        } else {
            corrects.then(|| best_correction(&pairs))
        }
        .unzip();
        Ok(Validation {
            loss: self.loss(model)?,
            ter,
            bleu,
            mcc: tags(Measure::Mcc),
            f1_mult: tags(Measure::F1Mult).map(|f1| 100.0 * f1),
            pearson: SentenceScores::new(&predicted, &gold_scores)
                .ok()
                .and_then(|s| s.pearson),
        })
    }

    fn loss(&self, model: &EditModel) -> Result<f64> {
        let tokens: usize = self.encoded.iter().map(Encoded::tokens).sum();
        let parts = (2 * tokens).div_ceil(self.config.batch_tokens);
        let batches = batches(
            &self.encoded,
            (parts, model.device.shapes()),
            self.config,
            None,
        );
        let read = |batch| {
            Ok(f64::from(
                model.device.read(loss(&model.network, batch, false))?[0],
            ))
        };
        let losses: Result<Vec<f64>> = if model.device.is_cpu() {
            batches.par_iter().map(read).collect()
        } else {
            batches.iter().map(read).collect()
        };
        Ok(losses?.iter().sum())
    }
}

/// TER and BLEU of what was written for the examples that have post-edits.
fn text_scores<'a>(
    written: impl ParallelIterator<Item = (&'a Example, Vec<String>)>,
) -> (f64, f64) {
    let stats = written.filter_map(|(example, words)| {
        let pe = example.pe.as_ref()?;
        Some((ter(&words, pe, Case::Sensitive), bleu(&words, pe)))
    });
    let (ter, bleu): (Vec<TerStats>, Vec<BleuStats>) = stats.unzip();
    (
        ter.into_iter().sum::<TerStats>().score(),
        bleu.into_iter().sum::<BleuStats>().score(),
    )
}

/// The lowest TER, with its BLEU, among the cautions that do not lower BLEU.
fn best_correction(pairs: &[(&Example, &Prediction)]) -> (f64, f64) {
    let score = |caution: Option<f32>| {
        text_scores(pairs.par_iter().map(|&(example, prediction)| {
            let mut words = example.mt.clone();
            for edit in caution
                .map(|c| prediction.edits(c))
                .unwrap_or_default()
                .into_iter()
                .rev()
            {
                words.splice(edit.start..edit.end, edit.words);
            }
            (example, words)
        }))
    };
    let untouched = score(None);
    let harmless = CAUTIONS
        .map(Some)
        .map(score)
        .into_iter()
        .filter(|(_, bleu)| *bleu >= untouched.1);
    harmless.fold(
        untouched,
        |best, scores| if scores.0 < best.0 { scores } else { best },
    )
}
