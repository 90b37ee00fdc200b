//! Training examples as rows and weights, and the terms of a loss on them.

mod collator;
pub(crate) mod loss;
mod post_edits;
mod tables;

use serde::{Deserialize, Serialize};

pub(crate) use self::collator::batches;
pub use self::loss::Losses;
use self::post_edits::PostEdits;
use crate::layers::{Inputs, Steps};
use crate::ops::{Dropout, Spans, Tables};
use crate::vocabulary::input::Input;
use crate::vocabulary::program::Step;

/// An example as numbers. A label that it lacks is empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Encoded {
    pub(crate) input: Input,
    pub(crate) program: Vec<Step>,
    /// For a sequence model, in place of the program: the post-edit's subwords, then the end mark.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) target: Vec<u32>,
    pub(crate) words: Vec<bool>,
    pub(crate) gaps: Vec<bool>,
    pub(crate) source: Vec<bool>,
    pub(crate) score: Option<f32>,
    /// For each MT word, whether its error is a major one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) major: Vec<bool>,
}

impl Encoded {
    pub(crate) fn tokens(&self) -> usize {
        self.input.ids.len().max(self.target.len())
    }
}

/// What one thread or device takes in one pass.
pub struct Batch {
    pub(crate) inputs: Inputs,
    /// Cells of the tagger's output, whether they are `BAD`, and their weights.
    pub(crate) tags: Targets<f32>,
    pub(crate) scores: Option<Scores>,
    /// Rows of masked subwords, and what they were.
    pub(crate) hidden: Targets<u32>,
    pub(crate) programs: Option<Programs>,
    pub(crate) post_edits: Option<PostEdits>,
    pub(crate) dropout_seed: u64,
    pub(crate) tables: Tables,
    is_training: bool,
    share: f32,
}

impl Batch {
    /// What the network reads. In training, some subwords are masked.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Dropout whose masks follow from the seed and the step, so that a training can be repeated
    /// and resumed bit for bit. In validation it drops nothing. Ask once for each batch.
    pub fn dropout(&self, rate: f64) -> Dropout {
        self.seeded_dropout(rate, self.dropout_seed)
    }

    pub(crate) fn seeded_dropout(&self, rate: f64, seed: u64) -> Dropout {
        Dropout::new(if self.is_training { rate as f32 } else { 0.0 }, seed)
    }

    /// This batch's share of its step's subwords. A term that is a mean over the batch is weighted
    /// by it, so that the loss does not depend on the number of replicas.
    pub fn share(&self) -> f32 {
        self.share
    }
}

#[derive(Default)]
pub(crate) struct Targets<T> {
    pub(crate) rows: Vec<u32>,
    pub(crate) gold: Vec<T>,
    pub(crate) weights: Vec<f32>,
}

pub(crate) struct Scores {
    /// The cells of the tagger's output that a segment's score is the mean of.
    pub(crate) cells: Vec<u32>,
    /// Each segment's among them.
    pub(crate) words: Spans,
    pub(crate) gold: Vec<f32>,
    pub(crate) weights: Vec<f32>,
}

pub(crate) struct Programs {
    pub(crate) steps: Steps,
    /// `[step, operation]`: the weight of each step, under the operation that it takes.
    pub(crate) operations: Vec<f32>,
    /// The steps that insert, and their subwords.
    pub(crate) insertions: Targets<u32>,
    pub(crate) insertion_spans: Spans,
    /// `[insertion, longest input]`: zero where the input has that subword, forbidden elsewhere.
    pub(crate) right_copies: Vec<f32>,
}

/// Cuts `examples` into `parts` runs with about as many tokens, or into single examples if there
/// are fewer. No run is empty.
pub(crate) fn split_evenly(mut examples: &[Encoded], parts: usize) -> Vec<&[Encoded]> {
    let mut tokens_left: usize = examples.iter().map(Encoded::tokens).sum();
    let mut runs = Vec::new();
    for parts_left in (1..=parts.min(examples.len())).rev() {
        let (share, most) = (tokens_left / parts_left, examples.len() - (parts_left - 1));
        let (mut count, mut tokens) = (0, 0);
        while count < most && (count == 0 || tokens + examples[count].tokens() / 2 < share) {
            tokens += examples[count].tokens();
            count += 1;
        }
        tokens_left -= tokens;
        runs.extend(examples.split_off(..count));
    }
    runs
}
