//! The search itself: the unfinished hypotheses of each piece, a subword longer at every step.
//!
//! A finished hypothesis keeps its place, so the beam narrows and a piece ends with a full list.

use postedit_core::Search;

use super::super::pieces::Piece;
use super::Hypothesis;
use super::columns::Columns;
use super::decoder::{Decoder, Row};
use super::guide::{Choice, Plan, Progress};
use super::spelling::Spelling;
use crate::error::Result;
use crate::ops::cpu::simd::max;
use crate::vocabulary::subwords::{DELETED, END, START, UNKNOWN};

/// The decoders of a log-linear model, with weights that sum to 1.
pub(crate) struct BeamSearch<'a, D> {
    pub(crate) members: Vec<(D, f32)>,
    /// The text of each subword.
    pub(crate) spelling: &'a [String],
    pub(crate) options: &'a Search,
    /// For each piece, the subwords of the whole words that have been typed of it.
    pub(crate) typed: Vec<Vec<u32>>,
    /// The GPU that all members are on, if there is one. Only shortlists are read from it.
    #[cfg_attr(not(feature = "gpu"), allow(dead_code))]
    pub(crate) gpu: Option<&'a crate::Device>,
}

struct Frontier<'a> {
    piece: &'a Piece<'a>,
    plan: Plan<'a>,
    typed: Vec<u32>,
    open: Vec<Partial>,
    finished: Vec<Hypothesis>,
}

#[derive(Clone, Default)]
struct Partial {
    written: Vec<u32>,
    /// What each of those subwords added to the score.
    prices: Vec<f32>,
    progress: Progress,
    score: f32,
    /// The score that each member gives it.
    parts: Vec<f32>,
    /// The row that scored its last subword.
    row: Option<usize>,
}

/// An open hypothesis with one more subword.
struct Extension {
    of: usize,
    id: u32,
    score: f32,
}

/// The best extensions so far, best first; of equals, the earliest.
struct Best {
    extensions: Vec<Extension>,
    room: usize,
}

impl Best {
    fn floor(&self) -> f32 {
        let last = self.extensions.get(self.room - 1);
        last.map_or(f32::NEG_INFINITY, |last| last.score)
    }

    fn offer(&mut self, new: Extension) {
        if new.score > self.floor() {
            let place = self.extensions.partition_point(|e| e.score >= new.score);
            self.extensions.insert(place, new);
            self.extensions.truncate(self.room);
        }
    }
}

impl<D: Decoder> BeamSearch<'_, D> {
    /// The hypotheses of each piece, best first.
    pub(crate) fn run(mut self, pieces: &[&Piece]) -> Result<Vec<Vec<Hypothesis>>> {
        let empty = Partial {
            parts: vec![0.0; self.members.len()],
            ..Partial::default()
        };
        let mut typed = std::mem::take(&mut self.typed).into_iter();
        let mut frontiers = Vec::from_iter(pieces.iter().map(|piece| Frontier {
            piece,
            typed: typed.next().unwrap_or_default(),
            plan: Plan::new(piece),
            open: vec![empty.clone()],
            finished: Vec::new(),
        }));
        let mut scores = vec![0.0; self.spelling.len()];
        #[cfg(feature = "gpu")]
        let shortlister = self.gpu.map(|gpu| {
            super::shortlist::Shortlister::new(
                gpu,
                self.spelling,
                pieces,
                self.options.conservativeness,
            )
        });
        while frontiers.iter().any(|frontier| !frontier.open.is_empty()) {
            let mut rows = Vec::new();
            for (piece, frontier) in frontiers.iter().enumerate() {
                rows.extend(frontier.open.iter().map(|partial| Row {
                    piece,
                    parent: partial.row,
                    last: partial.written.last().copied().unwrap_or(START),
                }));
            }
            let mut columns = Vec::new();
            #[cfg(feature = "gpu")]
            if let Some(shortlister) = &shortlister {
                let open = frontiers
                    .iter()
                    .flat_map(|it| it.open.iter().map(|open| (&it.plan, open)));
                let needs = open.map(|(plan, it)| {
                    (
                        plan.owed(&it.written, &it.progress),
                        plan.banned(&it.progress),
                    )
                });
                let (owed, banned): (Vec<_>, Vec<_>) = needs.unzip();
                let count = self.options.beam + 1 + banned.into_iter().max().unwrap_or(0);
                columns = shortlister.step(&mut self.members, &rows, &owed, count)?;
            }
            if columns.is_empty() {
                for (decoder, _) in &mut self.members {
                    decoder.step(&rows)?;
                }
                columns.resize_with(rows.len(), || Columns::All(self.spelling.len()));
            }
            let mut first_row = 0;
            for frontier in frontiers.iter_mut().filter(|it| !it.open.is_empty()) {
                let rows = frontier.open.len();
                self.extend(frontier, first_row, &columns, &mut scores);
                first_row += rows;
            }
        }
        let ranked = |Frontier { mut finished, .. }| {
            finished.sort_by(|a: &Hypothesis, b| b.score.total_cmp(&a.score));
            finished
        };
        Ok(frontiers.into_iter().map(ranked).collect())
    }

    fn extend(
        &self,
        frontier: &mut Frontier,
        first_row: usize,
        all_columns: &[Columns],
        scratch: &mut [f32],
    ) {
        let (plan, open) = (&frontier.plan, std::mem::take(&mut frontier.open));
        // Hypotheses that put off a due word have a beam of their own. They score better until
        // they pay, and would crowd out those that are sure to finish.
        let [mut punctual, mut overdue] = [(); 2].map(|()| Best {
            extensions: Vec::new(),
            room: self.options.beam - frontier.finished.len(),
        });
        let mut choices = Vec::with_capacity(open.len());
        for (of, partial) in open.iter().enumerate() {
            let (row, written, progress) = (first_row + of, &partial.written, &partial.progress);
            let columns = &all_columns[row];
            let scores = &mut scratch[..columns.len()];
            self.combine(row, frontier.piece, columns, scores);
            let extension = |id: u32, score: f32| Extension {
                of,
                id,
                score: partial.score + score,
            };
            if let Some(&owed) = frontier.typed.get(written.len()) {
                punctual.offer(extension(owed, price(owed, scores[columns.of(owed)])));
                choices.push(Choice {
                    owed,
                    is_due: false,
                    is_free: true,
                });
                continue;
            }
            let attended = || self.attended(row, scores[columns.of(END)] >= max(scores));
            let choice = plan.choice(written, progress, attended, self.options.look_ahead);
            if let Some(prefix) = frontier.piece.prefix {
                self.finish_word(&prefix.partial, &written[frontier.typed.len()..], scores);
            }
            if choice.is_due {
                let score =
                    std::mem::replace(&mut scores[columns.of(choice.owed)], f32::NEG_INFINITY);
                punctual.offer(extension(choice.owed, price(choice.owed, score)));
            }
            if choice.is_free {
                plan.forbid(written, progress, self.spelling, columns, scores);
                let best = if choice.is_due {
                    &mut overdue
                } else {
                    &mut punctual
                };
                let mut floor = best.floor();
                for (column, &score) in scores.iter().enumerate() {
                    if partial.score + score > floor {
                        best.offer(extension(columns.id(column), score));
                        floor = best.floor();
                    }
                }
            }
            choices.push(choice);
        }
        for extension in punctual.extensions.into_iter().chain(overdue.extensions) {
            let (of, row) = (extension.of, first_row + extension.of);
            let cell = [row, all_columns[row].of(extension.id)];
            self.accept(frontier, open[of].clone(), extension, cell, &choices[of]);
        }
        if frontier.finished.len() == self.options.beam {
            frontier.open.clear();
        }
    }

    /// Leaves only the subwords that go on with a `partial` word, after those `begun` of it. Even
    /// without one, nothing may stick to a whole typed word.
    fn finish_word(&self, partial: &str, begun: &[u32], scores: &mut [f32]) {
        let begun = String::from_iter(begun.iter().map(|&id| self.spelling[id as usize].as_str()));
        let wanted = format!(" {partial}");
        let Some(owed) = wanted.strip_prefix(&begun).filter(|it| !it.is_empty()) else {
            return;
        };
        for ((score, text), id) in scores.iter_mut().zip(self.spelling).zip(0..) {
            let fits = text.starts_with(owed) || (!text.is_empty() && owed.starts_with(text));
            if !(if id == END { partial.is_empty() } else { fits }) {
                *score = f32::NEG_INFINITY;
            }
        }
    }

    fn accept(
        &self,
        frontier: &mut Frontier,
        mut partial: Partial,
        Extension { id, score, .. }: Extension,
        [row, column]: [usize; 2],
        choice: &Choice,
    ) {
        let Frontier { piece, plan, .. } = frontier;
        let is_foreign = !piece.input.ids.contains(&id);
        let penalty = f32::from(is_foreign) * self.options.conservativeness;
        for (part, (decoder, _)) in partial.parts.iter_mut().zip(&self.members) {
            *part += price(id, decoder.log_probabilities(row)[column] - penalty);
        }
        partial.prices.push(score - partial.score);
        (partial.score, partial.row) = (score, Some(row));
        partial.written.push(id);
        let written = &partial.written[..];
        if id != END {
            plan.advance(written, &mut partial.progress, choice, self.spelling);
            return frontier.open.push(partial);
        }
        // Scaled to the MT's length, a score is still in nats, and so can be made a probability.
        let ratio = piece.input.mt_len() as f32 / written.len() as f32;
        let scale = ratio.powf(self.options.length_penalty);
        let text = Spelling {
            ids: written,
            prices: &partial.prices,
            spelling: self.spelling,
        };
        let (words, edits) = text.spell(plan.stretches(written, &partial.progress), piece.mt);
        frontier.finished.push(Hypothesis {
            words,
            edits,
            score: score * scale,
            members: partial.parts.iter().map(|part| part * scale).collect(),
        });
    }

    /// The weighted log-probabilities of a row, less the penalty for what the input lacks.
    fn combine(&self, row: usize, piece: &Piece, columns: &Columns, scores: &mut [f32]) {
        scores.fill(-self.options.conservativeness);
        for &id in &piece.input.ids {
            columns.set(scores, id, 0.0);
        }
        for (decoder, weight) in self.members.iter().filter(|(_, weight)| *weight > 0.0) {
            for (score, own) in scores.iter_mut().zip(decoder.log_probabilities(row)) {
                *score += weight * own;
            }
        }
        for id in [UNKNOWN, START, DELETED] {
            columns.set(scores, id, f32::NEG_INFINITY);
        }
    }

    /// The MT subword with the most attention. A model that wants to end has passed them all; but
    /// attention on the MT's end says nothing, since heads rest there when they have no work.
    fn attended(&self, row: usize, wants_to_end: bool) -> Option<usize> {
        if wants_to_end {
            return Some(usize::MAX);
        }
        let mut total = Vec::new();
        for (decoder, weight) in self.members.iter().filter(|(_, weight)| *weight > 0.0) {
            let own = decoder.attention(row);
            total.resize(total.len().max(own.len().saturating_sub(1)), 0.0f32);
            for (total, own) in total.iter_mut().zip(own) {
                *total += weight * own;
            }
        }
        (0..total.len()).min_by(|&a, &b| total[b].total_cmp(&total[a]))
    }
}

/// What a forced subword adds to a score. The model has no opinion on text that it never saw, and
/// no opinion may be so low as to end the search.
fn price(id: u32, log_probability: f32) -> f32 {
    if id == UNKNOWN {
        0.0
    } else {
        log_probability.max(-1e4)
    }
}
