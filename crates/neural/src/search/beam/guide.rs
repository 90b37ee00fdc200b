//! Guided beam search (Chatterjee, 2019, §7.3.2).
//!
//! A word that must be kept falls due when attention reaches it. It is then forced into the beam,
//! but a hypothesis may also write something else first, such as a missing article, provided that
//! it comes to the word within the look-ahead. Unlike there, a hypothesis cannot end while it
//! owes a word, so every kept word is in every result, in the MT's order.

use std::ops::Range;

use postedit_core::Guide;

use super::super::pieces::Piece;
use super::columns::Columns;
use crate::vocabulary::subwords::{END, UNKNOWN};

/// What every hypothesis of a piece has to write: its kept words, and last its end.
pub(super) struct Plan<'a> {
    kept: Vec<Kept<'a>>,
    /// From this many subwords on, nothing more is written than is owed.
    longest: usize,
}

struct Kept<'a> {
    /// Its place among the MT's words.
    word: usize,
    /// And among the MT's subwords.
    at: usize,
    ids: &'a [u32],
    /// The subwords of the words that may change, between the kept word before and this one.
    distance: usize,
    /// Whether there are none, and the gap is closed.
    is_tight: bool,
    /// Whether one of them is the same word, so that only attention tells the two apart.
    has_twin: bool,
    /// Those of them that must change.
    banned: Vec<&'a [u32]>,
}

/// How far a hypothesis has come in its plan.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    /// Just past each kept word that it has written.
    kept_ends: Vec<usize>,
    /// Where its last word starts, unless that is a kept word; then it is just past it.
    word_start: usize,
    /// Whether it has begun the next kept word and has to finish it.
    is_bound: bool,
    /// The other subwords that it has written since that word fell due.
    overdue: usize,
}

/// What a hypothesis may write next.
pub(super) struct Choice {
    /// The next subword of the next kept word.
    pub(super) owed: u32,
    /// Whether that word is due. Any other subword then uses up look-ahead.
    pub(super) is_due: bool,
    /// Whether any other subword is allowed at all.
    pub(super) is_free: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(piece: &'a Piece) -> Self {
        let input = &piece.input;
        let start = |word: usize| input.mt_starts[word] as usize;
        let ids = |word: usize| match piece.mt.get(word) {
            Some(_) => &input.ids[start(word)..start(word + 1)],
            None => &[END],
        };
        // A word that the model cannot spell would be lost, so it is kept as if by request.
        let is_unspellable = |word: usize| {
            let texts = &piece.texts[start(word)..start(word + 1)];
            let bytes: usize = texts.iter().map(String::len).sum();
            ids(word).contains(&UNKNOWN) || bytes <= piece.mt[word].len()
        };
        let is_kept = |&word: &usize| match piece.guide.get(word) {
            None | Some(Guide::Keep) => true,
            Some(Guide::Change) => false,
            Some(_) => is_unspellable(word),
        };
        let (mut kept, mut first) = (Vec::new(), 0);
        for word in (0..=piece.mt.len()).filter(is_kept) {
            let before = |guide| (first..word).filter(move |&w| piece.guide[w] == guide);
            let is_free = |other: &[u32]| before(Guide::Free).any(|w| ids(w) == other);
            let banned = before(Guide::Change).map(ids);
            kept.push(Kept {
                word,
                at: start(word),
                ids: ids(word),
                distance: start(word) - start(first),
                is_tight: first == word && piece.closed_gaps[word],
                has_twin: is_free(ids(word)),
                banned: banned.filter(|ids| !is_free(ids)).collect(),
            });
            first = word + 1;
        }
        Self {
            kept,
            longest: input.mt_len().max(input.src_len()) * 3 / 2 + 8,
        }
    }

    /// `written` are the hypothesis' subwords. `attended` gives the MT subword that the model is
    /// looking at, if it reads the MT; it is asked only while a word is owed.
    pub(super) fn choice(
        &self,
        written: &[u32],
        progress: &Progress,
        attended: impl FnOnce() -> Option<usize>,
        look_ahead: usize,
    ) -> Choice {
        let next = self.next(progress);
        let is_forced = progress.is_bound || next.is_tight || written.len() >= self.longest;
        let since_kept = written.len() - progress.kept_ends.last().unwrap_or(&0);
        let is_reached = || attended().map_or(since_kept >= next.distance, |at| at >= next.at);
        let is_due = is_forced || progress.overdue > 0 || (next.ids != [END] && is_reached());
        Choice {
            owed: self.owed(written, progress),
            is_due,
            is_free: !is_forced && (!is_due || progress.overdue < look_ahead),
        }
    }

    /// The next subword of the next kept word.
    pub(super) fn owed(&self, written: &[u32], progress: &Progress) -> u32 {
        let (next, word) = (self.next(progress), &written[progress.word_start..]);
        let is_begun = word.len() < next.ids.len() && next.ids.starts_with(word);
        next.ids[if is_begun { word.len() } else { 0 }]
    }

    /// The most subwords that [`forbid`](Self::forbid) picks out one by one, beside the end.
    #[cfg(feature = "gpu")]
    pub(super) fn banned(&self, progress: &Progress) -> usize {
        self.next(progress).banned.len()
    }

    /// Takes the subwords that would break the plan out of a free choice.
    pub(super) fn forbid(
        &self,
        written: &[u32],
        progress: &Progress,
        spelling: &[String],
        columns: &Columns,
        scores: &mut [f32],
    ) {
        let next = self.next(progress);
        if next.ids != [END] || written.is_empty() {
            columns.set(scores, END, f32::NEG_INFINITY);
        }
        let word = &written[progress.word_start..];
        for (last, before) in next.banned.iter().filter_map(|ids| ids.split_last()) {
            if before.is_empty() || before == word {
                columns.set(scores, *last, f32::NEG_INFINITY);
            }
        }
        // Nothing may stick to a kept word.
        if progress.kept_ends.last() == Some(&written.len()) {
            for (column, score) in scores.iter_mut().enumerate() {
                let id = columns.id(column);
                if id != END && !spelling[id as usize].starts_with(' ') {
                    *score = f32::NEG_INFINITY;
                }
            }
        }
    }

    /// Takes note of the last subword of `written`, which was written under `choice`.
    pub(super) fn advance(
        &self,
        written: &[u32],
        progress: &mut Progress,
        choice: &Choice,
        spelling: &[String],
    ) {
        let (next, id) = (self.next(progress), written[written.len() - 1]);
        progress.is_bound = choice.is_due && id == choice.owed;
        let goes_on = progress.is_bound && next.ids.starts_with(&written[progress.word_start..]);
        if !goes_on && (progress.is_bound || spelling[id as usize].starts_with(' ')) {
            progress.word_start = written.len() - 1;
        }
        progress.overdue = match choice.is_due && !progress.is_bound {
            true => progress.overdue + 1,
            false => 0,
        };
        let is_whole = written[progress.word_start..] == *next.ids;
        if is_whole && id != END && (progress.is_bound || !next.has_twin) {
            progress.kept_ends.push(written.len());
            (progress.word_start, progress.is_bound) = (written.len(), false);
            progress.overdue = 0;
        }
    }

    /// For each kept word of a finished hypothesis, and last for its end: the subwords written
    /// freely before it, and the MT words that they stand for.
    pub(super) fn stretches(&self, written: &[u32], progress: &Progress) -> Vec<[Range<usize>; 2]> {
        let ends = progress.kept_ends.iter().copied().chain([written.len()]);
        let (mut done, mut first) = (0, 0);
        let before = |(kept, end): (&Kept, usize)| {
            let stretch = [done..end - kept.ids.len(), first..kept.word];
            (done, first) = (end, kept.word + 1);
            stretch
        };
        self.kept.iter().zip(ends).map(before).collect()
    }

    fn next(&self, progress: &Progress) -> &Kept<'a> {
        &self.kept[progress.kept_ends.len()]
    }
}
