//! Scoring a checkpoint on the dev set.

use postedit_core::{LossTerms, Objective, Proposal, edited};
use postedit_corpus::Tag;
use postedit_metrics::{
    BleuStats, Case, Measure, SentenceScores, TerStats, best_threshold, bleu, ter,
};
use rayon::prelude::*;

use super::example::Example;
use super::terms::TermNames;
use super::{DevScorer, Training, Validation, example};
use crate::batch::{Encoded, batches};
use crate::error::{Result, require};
use crate::model::greedy;
use crate::vocabulary::subwords::Subwords;
use crate::{KeepBest, NeuralModel, Prediction, SearchOptions, TrainConfig};

/// A checkpoint is judged at its best of these, as the finished model will be at its own.
const CAUTIONS: [f32; 3] = [0.2, 0.6, 1.0];

impl KeepBest {
    /// Ties, as between checkpoints that both leave the MT alone, go to the better tagger.
    pub(super) fn prefers(self, new: &Validation, old: &Validation) -> bool {
        let merit = |scores: &Validation| {
            let (ter, loss) = (scores.ter.map(|ter| -ter), Some(-scores.loss));
            let first = match self {
                KeepBest::Auto | KeepBest::Ter | KeepBest::Last => ter,
                KeepBest::Bleu => scores.bleu,
                KeepBest::Mcc => scores.mcc,
                KeepBest::F1Mult => scores.f1_mult,
                KeepBest::Pearson => scores.pearson,
                KeepBest::Loss => loss,
            };
            [first, scores.mcc, scores.pearson, loss]
        };
        self == Self::Last || merit(new) > merit(old)
    }
}

/// Refuses a measure that the model or the dev set cannot give.
pub(super) fn check_measure(job: &Training) -> Result<()> {
    let any = |has: fn(&Example) -> bool| job.dev.iter().any(has);
    let (is_possible, needs) = match job.train.keep_best {
        KeepBest::Auto | KeepBest::Last => return Ok(()),
        KeepBest::Ter | KeepBest::Bleu => (
            job.model.has_decoder() && any(|e| e.pe.is_some()),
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
    objective: Objective,
    scorer: Option<&'a DevScorer<'a>>,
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
            objective: job.objective,
            scorer: job.scorer,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.examples.is_empty()
    }

    pub(super) fn score(&self, model: &NeuralModel) -> Result<Validation> {
        let segments = Vec::from_iter(self.examples.iter().map(Example::segment));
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
                objective: self.objective,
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
        let corrects = has_pe && model.config.has_decoder();
        let (ter, bleu) = if has_pe && model.writes() {
            let written = greedy(model, &segments)?;
            Some(self.text_scores(written.into_par_iter()))
        } else {
            corrects.then(|| self.best_correction(&pairs))
        }
        .unzip();
        let mut it = Validation::default();
        (it.loss, it.terms) = self.loss(model)?;
        (it.ter, it.bleu) = (ter, bleu);
        (it.mcc, it.f1_mult) = (
            tags(Measure::Mcc),
            tags(Measure::F1Mult).map(|f1| 100.0 * f1),
        );
        it.pearson = SentenceScores::new(&predicted, &gold_scores)
            .ok()
            .and_then(|s| s.pearson);
        Ok(it)
    }

    fn loss(&self, model: &NeuralModel) -> Result<(f64, LossTerms)> {
        let tokens: usize = self.encoded.iter().map(Encoded::tokens).sum();
        let parts = (2 * tokens).div_ceil(self.config.batch_tokens);
        let batches = batches(
            &self.encoded,
            parts,
            model.device.shapes(),
            self.config,
            None,
        );
        let names = TermNames::default();
        let read = |batch: &crate::Batch| {
            let losses = || model.network.losses(batch);
            let losses = batch
                .tables
                .with(model.device.burn(), burn::tensor::DType::F32, losses);
            model.device.read(names.row(&losses)?)
        };
        let rows: Result<Vec<_>> = if model.device.is_cpu() {
            batches.par_iter().map(read).collect()
        } else {
            batches.iter().map(read).collect()
        };
        let rows = rows?;
        let sum = |column: usize| rows.iter().map(|row| f64::from(row[column])).sum::<f64>();
        Ok((sum(0), names.named(|column| sum(column) as f32)))
    }

    /// TER and BLEU of what was written for the examples, where they have post-edits.
    fn text_scores(&self, written: impl IndexedParallelIterator<Item = Vec<String>>) -> (f64, f64) {
        let stats = written.enumerate().filter_map(|(index, words)| {
            let pe = self.examples[index].pe.as_ref()?;
            Some(match self.scorer.map(|scorer| scorer(index, &words)) {
                Some(stats) => (stats.ter, stats.bleu),
                None => (ter(&words, pe, Case::Sensitive), bleu(&words, pe)),
            })
        });
        let (ter, bleu): (Vec<TerStats>, Vec<BleuStats>) = stats.unzip();
        (
            ter.into_iter().sum::<TerStats>().score(),
            bleu.into_iter().sum::<BleuStats>().score(),
        )
    }

    /// The lowest TER, with its BLEU, among the cautions that do not lower BLEU.
    fn best_correction(&self, pairs: &[(&Example, &Prediction)]) -> (f64, f64) {
        let score = |caution: Option<f32>| {
            self.text_scores(pairs.par_iter().map(|&(example, prediction)| {
                let mt = Vec::from_iter(example.mt.iter().map(String::as_str));
                let edits = caution.map(|caution| Proposal::edits(prediction, caution));
                edited(&mt, edits.unwrap_or_default())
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
}
