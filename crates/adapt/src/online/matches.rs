//! Fuzzy matches: the entries whose source is like a segment's, and the text that is like its MT
//! (Wäschle and Riezler, 2015).

use std::sync::{PoisonError, RwLockReadGuard};

use postedit_corpus::{Form, Segment};
use postedit_phrase::Result;
use serde::Serialize;

use super::index::{Index, words};
use super::usefulness::{Query, Usefulness};
use super::{Entry, Reader};

/// Which matches are wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatchOptions {
    /// The lowest score; 0.5 by default.
    pub least: f32,
    /// The most matches; 5 by default.
    pub most: usize,
}

impl Default for MatchOptions {
    fn default() -> Self {
        Self {
            least: 0.5,
            most: 5,
        }
    }
}

/// An entry that is like a segment. One without a source was compared by its text with the MT.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Match {
    /// One less the word edit distance, as a share of the longer line.
    pub score: f32,
    /// The same score that its translation is expected to have beside the segment's own.
    pub usefulness: f32,
    /// The entry.
    #[serde(flatten)]
    pub entry: Entry,
    /// Where the two lines differ, in order.
    pub differences: Vec<Difference>,
}

/// Words that the segment has, and those that the match has in their place; either may be none.
/// Offsets count Unicode code points.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Where the segment's words start.
    pub start: usize,
    /// Just past them.
    pub end: usize,
    /// Where the match's words start.
    pub match_start: usize,
    /// Just past them.
    pub match_end: usize,
}

/// So many are looked at for each that is wanted, since an entry may repeat another's texts.
const SPARE: usize = 4;

impl Reader<'_> {
    /// The best first, and of equals the latest. `mt` may be blank.
    pub fn matches(&self, src: &str, mt: &str, options: &MatchOptions) -> Result<Vec<Match>> {
        let (index, among) = (self.indexed()?, self.knowledge.len());
        let most = SPARE * options.most.max(1);
        let mut found = Vec::new();
        for (score, number) in index.texts.nearest(mt, among, options.least, most) {
            let entry = self.entry(number)?;
            found.push(Match::new(score, score, differences(mt, &entry.pe), entry));
        }
        let query = Query::new(self, &index.sources, [src, mt], among, None)?;
        for (score, number) in index.sources.nearest(src, among, options.least, most) {
            let entry = self.entry(number)?;
            let is_same = |it: &Match| it.entry.src == entry.src && it.entry.pe == entry.pe;
            if !found.iter().any(is_same) {
                let usefulness = index.usefulness.of(&query, score, number, &entry);
                let differences = differences(src, &entry.src);
                found.push(Match::new(score, usefulness, differences, entry));
            }
        }
        // Of equals, one that has a source says more.
        let key = |it: &Match| (it.score.to_bits(), !it.entry.src.is_empty());
        found.sort_by_key(|it| std::cmp::Reverse(key(it)));
        found.truncate(options.most);
        Ok(found)
    }

    /// The index, with at least this reader's entries.
    fn indexed(&self) -> Result<RwLockReadGuard<'_, Index>> {
        let (identity, count) = (self.knowledge.file.identity, self.knowledge.len());
        loop {
            let index = self.index.read().unwrap_or_else(PoisonError::into_inner);
            if index.identity == identity && index.sources.len() >= count {
                return Ok(index);
            }
            drop(index);
            // Nothing here may wait for rayon, whose other threads may be waiting for this lock.
            let mut index = self.index.write().unwrap_or_else(PoisonError::into_inner);
            if index.identity != identity {
                *index = Index {
                    identity,
                    ..Index::default()
                };
            }
            for number in index.sources.len()..count {
                let Entry { src, pe, .. } = self.entry(number)?;
                let text = if src.trim().is_empty() { &pe } else { "" };
                index.texts.push(words(text));
                index.sources.push(words(&src));
            }
            if index.usefulness.is_outgrown_by(count) {
                index.usefulness = Usefulness::fit(self, &index.sources, count)?;
            }
        }
    }
}

impl Match {
    fn new(score: f32, usefulness: f32, differences: Vec<Difference>, entry: Entry) -> Self {
        Self {
            score,
            usefulness,
            entry,
            differences,
        }
    }
}

fn differences(own: &str, other: &str) -> Vec<Difference> {
    let [own, other] = [own, other].map(|line| Segment::new(line, Form::Raw));
    let places = [&own, &other].map(Segment::char_spans);
    let offsets = |side: usize, first: usize, count: usize| {
        let (places, last) = (&places[side], places[side].last());
        let start = places
            .get(first)
            .map_or(last.map_or(0, |it| it.end), |it| it.start);
        (
            start,
            places[first..first + count]
                .last()
                .map_or(start, |it| it.end),
        )
    };
    let mut growth = 0;
    let difference = |edit: postedit_corpus::Edit| {
        let (start, end) = offsets(0, edit.span.start, edit.span.len());
        let first = edit.span.start.saturating_add_signed(growth);
        let (match_start, match_end) = offsets(1, first, edit.words.len());
        growth += edit.words.len() as isize - edit.span.len() as isize;
        Difference {
            start,
            end,
            match_start,
            match_end,
        }
    };
    own.edits_to(&other.words())
        .into_iter()
        .map(difference)
        .collect()
}
