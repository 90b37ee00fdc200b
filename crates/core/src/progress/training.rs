//! What the neural trainer reports.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// The weighted terms of a loss, by name.
pub type LossTerms = BTreeMap<String, f32>;

/// Something that happened in training. Each is also a line of `log.jsonl`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
#[non_exhaustive]
pub enum TrainingEvent {
    /// The corpus has been encoded.
    #[non_exhaustive]
    Encoded {
        /// The segments that are trained on.
        examples: u64,
        /// Those left out: longer than the window, or without MT or labels.
        skipped: u64,
    },
    /// Training starts, or goes on.
    #[non_exhaustive]
    Started {
        /// The number of weights.
        parameters: u64,
        /// The steps done before.
        step: u64,
        /// The steps of the whole training.
        steps: u64,
    },
    /// A step is done.
    #[non_exhaustive]
    Step {
        /// Its number, from 1.
        step: u64,
        /// The steps of the whole training.
        steps: u64,
        /// Its epoch, from 1.
        epoch: u64,
        /// Its loss.
        loss: f32,
        /// The terms that add up to it.
        terms: LossTerms,
        /// Its learning rate.
        learning_rate: f32,
        /// The segments that it saw.
        triplets: u64,
        /// Their subwords of MT and source.
        tokens: u64,
        /// Whether its gradient overflowed f16, so that it changed nothing but the loss scale.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        overflowed: bool,
    },
    /// The dev set has been scored.
    #[non_exhaustive]
    Validated {
        /// After which step.
        step: u64,
        /// In which epoch.
        epoch: u64,
        /// The scores.
        #[serde(flatten)]
        scores: Validation,
        /// Whether this checkpoint is the best so far.
        best: bool,
    },
}

/// The fields of [`TrainingEvent::Step`].
#[doc(hidden)]
pub struct StepReport {
    pub step: u64,
    pub steps: u64,
    pub epoch: u64,
    pub loss: f32,
    pub terms: LossTerms,
    pub learning_rate: f32,
    pub triplets: u64,
    pub tokens: u64,
    pub overflowed: bool,
}

/// The variants may grow, so the trainer's crate can make them only through these.
#[doc(hidden)]
impl TrainingEvent {
    pub fn encoded(examples: u64, skipped: u64) -> Self {
        Self::Encoded { examples, skipped }
    }

    pub fn started(parameters: u64, step: u64, steps: u64) -> Self {
        Self::Started {
            parameters,
            step,
            steps,
        }
    }

    pub fn step(it: StepReport) -> Self {
        Self::Step {
            step: it.step,
            steps: it.steps,
            epoch: it.epoch,
            loss: it.loss,
            terms: it.terms,
            learning_rate: it.learning_rate,
            triplets: it.triplets,
            tokens: it.tokens,
            overflowed: it.overflowed,
        }
    }

    pub fn validated(step: u64, epoch: u64, scores: Validation, best: bool) -> Self {
        Self::Validated {
            step,
            epoch,
            scores,
            best,
        }
    }
}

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
    /// The terms that add up to the loss.
    #[serde(default)]
    pub terms: LossTerms,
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
