//! A step's examples as rows and weights, prepared away from the device.
//!
//! Every term of the loss is a sum of weighted rows, and the weights are set over the whole step.
//! So the losses of a step's batches add up to the same total however the step is shared out.

use std::borrow::Cow;

use rand::RngExt;

use super::post_edits::PostEdits;
use super::{Batch, Encoded, Programs, Scores, Targets, split_evenly};
use crate::layers::tagger::{GAP, SCORES, SEGMENT, SOURCE, WORD};
use crate::layers::{Inputs, Steps};
use crate::ops::{FORBIDDEN, Shapes, Tables};
use crate::vocabulary::program::{Cursor, DELETE, INSERT, KEEP, OPERATIONS, Step};
use crate::vocabulary::subwords::{SPECIAL, UNKNOWN};
use crate::{TrainConfig, random};

/// The share of second opinions that training leaves out, so that the model works without one.
const ALT_DROPOUT: f64 = 0.3;

/// Cuts a step into at most `parts` batches. With a `seed`, subwords are hidden for training.
pub(crate) fn batches(
    examples: &[Encoded],
    parts: usize,
    shapes: Shapes,
    config: &TrainConfig,
    seed: Option<u64>,
) -> Vec<Batch> {
    let mut examples = Cow::Borrowed(examples);
    if let Some(seed) = seed.filter(|_| examples.iter().any(|it| !it.input.alt_starts.is_empty())) {
        let (mut rng, all) = (random::seeded(&[seed, 1]), examples.to_mut().iter_mut());
        all.filter(|_| rng.random_bool(ALT_DROPOUT))
            .for_each(|it| it.input.drop_alt());
    }
    let examples = &*examples;
    let total =
        |count: fn(&Encoded) -> usize| examples.iter().map(count).sum::<usize>().max(1) as f32;
    let step = 1.0
        / total(|e| match e.target.len() {
            0 => e.program.len().max(e.input.mt_starts.len()),
            subwords => subwords,
        });
    let mut collator = Collator {
        shapes,
        is_training: seed.is_some(),
        tokens: total(Encoded::tokens),
        rng: random::seeded(&[seed.unwrap_or_default()]),
        hide: if seed.is_some() { config.hide } else { 0.0 },
        smoothing: config.label_smoothing as f32,
        step,
        masked_lm: config.guess_weight as f32 * step,
        word: config.word_weight as f32 / total(|e| e.words.len()),
        gap: config.gap_weight as f32 / total(|e| e.gaps.len()),
        source: config.source_weight as f32 / total(|e| e.source.len()),
        score: config.score_weight as f32 / total(|e| e.score.is_some().into()),
    };
    let parts = split_evenly(examples, parts).into_iter().zip(0..);
    let dropout_seed = |part| random::mix(&[seed.unwrap_or_default(), part]);
    parts
        .map(|(examples, part)| collator.batch(examples, dropout_seed(part)))
        .collect()
}

/// The weight of one row of each kind, and the step's random numbers.
struct Collator {
    shapes: Shapes,
    is_training: bool,
    tokens: f32,
    rng: random::Rng,
    hide: f64,
    smoothing: f32,
    step: f32,
    masked_lm: f32,
    word: f32,
    gap: f32,
    source: f32,
    score: f32,
}

impl Collator {
    fn batch(&mut self, examples: &[Encoded], dropout_seed: u64) -> Batch {
        let inputs: Vec<_> = examples.iter().map(|example| &example.input).collect();
        let mut inputs = Inputs::new(&inputs, self.shapes);
        let (mut tags, mut hidden, mut cursors) =
            (Targets::default(), Targets::default(), Vec::new());
        let mut fed = Vec::new();

        // One example after another, so that each gets the same random numbers in any batch.
        for (segment, example) in examples.iter().enumerate() {
            for row in inputs.spans.ranges()[segment].clone() {
                if self.hides(inputs.ids[row]) {
                    hidden.push(row as u32, inputs.hide(row), self.masked_lm);
                }
            }
            cursors.push(self.cursors(example));
            let shown = |&subword| {
                if self.hides(subword) {
                    UNKNOWN
                } else {
                    subword
                }
            };
            fed.push(example.target.iter().map(shown).collect());
            let kinds = [
                (&example.words, &example.input.mt_starts, WORD, self.word),
                (&example.gaps, &example.input.mt_starts, GAP, self.gap),
                (
                    &example.source,
                    &example.input.src_starts,
                    SOURCE,
                    self.source,
                ),
            ];
            for (gold, starts, column, weight) in kinds {
                for (&is_bad, &start) in gold.iter().zip(starts) {
                    tags.push(
                        cell(&inputs, segment, start, column),
                        f32::from(is_bad),
                        weight,
                    );
                }
            }
            let words = example.words.iter().zip(&example.input.mt_starts);
            for ((_, &start), &is_major) in words.zip(&example.major).filter(|it| *it.0.0) {
                let cell = cell(&inputs, segment, start, SOURCE);
                tags.push(cell, f32::from(is_major), self.word);
            }
        }
        let mut batch = Batch {
            tables: Tables::new(self.shapes),
            tags: tags.padded(self.shapes),
            scores: self.scores(examples, &inputs),
            hidden: hidden.padded(self.shapes),
            post_edits: PostEdits::new(examples, &fed, self.shapes, [self.step, self.smoothing]),
            programs: self.programs(examples, &cursors, &inputs),
            inputs,
            dropout_seed,
            is_training: self.is_training,
            share: examples.iter().map(Encoded::tokens).sum::<usize>() as f32 / self.tokens,
        };
        if self.shapes == Shapes::Packed {
            batch.list_tables();
        }
        batch
    }

    fn hides(&mut self, subword: u32) -> bool {
        subword as usize >= SPECIAL.len() && self.rng.random_bool(self.hide)
    }

    fn cursors(&mut self, example: &Encoded) -> Vec<Cursor> {
        let mut cursors: Vec<Cursor> = example
            .program
            .first()
            .map(|_| Cursor::START)
            .into_iter()
            .collect();
        for (index, &step) in example.program.iter().enumerate().rev().skip(1).rev() {
            let mut cursor = cursors[index].after(step, &example.input);
            if self.hides(cursor.last_subword) {
                cursor.last_subword = UNKNOWN;
            }
            cursors.push(cursor);
        }
        cursors
    }

    fn scores(&self, examples: &[Encoded], inputs: &Inputs) -> Option<Scores> {
        examples.iter().find_map(|example| example.score)?;
        let words = self
            .shapes
            .list(examples.iter().map(|example| example.input.mt_words()));
        let cells = examples
            .iter()
            .enumerate()
            .flat_map(|(segment, Encoded { input, .. })| {
                let starts = input.mt_starts[..input.mt_words()].iter();
                starts.map(move |&start| cell(inputs, segment, start, SEGMENT))
            });
        let each = |value: &dyn Fn(f32) -> f32| {
            self.shapes.pad(
                examples
                    .iter()
                    .map(|e| e.score.map_or(0.0, value))
                    .collect(),
            )
        };
        let (gold, weights) = (each(&|score| score), each(&|_| self.score));
        Some(Scores {
            cells: words.place(cells),
            words,
            gold,
            weights,
        })
    }

    fn programs(
        &self,
        examples: &[Encoded],
        cursors: &[Vec<Cursor>],
        inputs: &Inputs,
    ) -> Option<Programs> {
        cursors.iter().find(|cursors| !cursors.is_empty())?;
        let steps = Steps::new(cursors, inputs, self.shapes);
        let longest = inputs.spans.longest();
        let mut operations = vec![0.0; steps.spans.rows() * OPERATIONS];
        let (mut insertions, mut right_copies) = (Targets::default(), Vec::new());
        let mut counts = vec![0; examples.len()];
        for (segment, example) in examples.iter().enumerate() {
            for (&step, row) in example.program.iter().zip(steps.spans.row(segment, 0)..) {
                let operation = match step {
                    Step::Keep => KEEP,
                    Step::Delete => DELETE,
                    Step::Insert(subword) => {
                        insertions.push(row, subword, self.step);
                        counts[segment] += 1;
                        let is_right = |place| example.input.ids.get(place) == Some(&subword);
                        right_copies.extend(
                            (0..longest).map(|p| if is_right(p) { 0.0 } else { FORBIDDEN }),
                        );
                        INSERT
                    }
                };
                operations[row as usize * OPERATIONS + operation] = self.step;
            }
        }
        let insertion_spans = self.shapes.list(counts);
        right_copies.resize(insertion_spans.rows() * longest, FORBIDDEN);
        let insertions = insertions.padded(self.shapes);
        Some(Programs {
            steps,
            operations,
            insertions,
            insertion_spans,
            right_copies,
        })
    }
}

/// The place in the tagger's flattened output of one score of one subword.
fn cell(inputs: &Inputs, segment: usize, subword: u32, column: usize) -> u32 {
    inputs.spans.row(segment, subword as usize) * SCORES as u32 + column as u32
}

impl<T: Clone + Default> Targets<T> {
    fn push(&mut self, row: u32, gold: T, weight: f32) {
        self.rows.push(row);
        self.gold.push(gold);
        self.weights.push(weight);
    }

    fn padded(self, shapes: Shapes) -> Self {
        Self {
            rows: shapes.pad(self.rows),
            gold: shapes.pad(self.gold),
            weights: shapes.pad(self.weights),
        }
    }
}
