//! Whether the source asks for a word: how closely, in the similar triplets, the word's presence
//! in the post-edit follows that of some word of this segment's source (Dice's coefficient).

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Case;
use crate::text::{Text, Word};

/// A bit for each of the most similar triplets.
type Set = u64;

/// Added to the divisor, so that one meeting of two words proves little.
const SCEPTICISM: f32 = 1.0;

pub(super) struct Support {
    /// For each word, the triplets whose post-edit has it.
    post_edits: FxHashMap<Word, Set>,
    /// For each word of the segment's source, the triplets whose source has it.
    sources: Vec<Set>,
    /// How well each word of the MT translates it.
    translated: Vec<Vec<f32>>, // [source word, MT word]
}

impl Support {
    pub(super) fn new(case: &Case) -> Self {
        let post_edits = index(case.neighbours.iter().map(|it| &it.pe));
        let all_sources = index(case.neighbours.iter().map(|it| &it.src));
        let sources = case.src.hashes().iter();
        let sources = Vec::from_iter(sources.filter_map(|word| all_sources.get(word).copied()));
        let mt = Vec::from_iter(case.mt.hashes().iter().map(|it| set(&post_edits, it)));
        let row = |&source: &Set| mt.iter().map(|&word| dice(source, word)).collect();
        Self {
            translated: sources.iter().map(row).collect(),
            post_edits,
            sources,
        }
    }

    /// For words that are to stand in a span of the MT, on average: how well they translate a word
    /// of the source, and by how much better than the rest of the MT does.
    pub(super) fn of(&self, words: &[Word], span: &Range<usize>) -> [f32; 2] {
        let mut sums = [0.0; 2];
        for word in words {
            let (word, mut best) = (set(&self.post_edits, word), [0.0_f32; 2]);
            for (&source, row) in self.sources.iter().zip(&self.translated) {
                let own = dice(source, word);
                let rest = row[..span.start].iter().chain(&row[span.end..]);
                let lead = own - rest.copied().fold(0.0, f32::max);
                best = [best[0].max(own), best[1].max(lead)];
            }
            sums = [sums[0] + best[0], sums[1] + best[1]];
        }
        sums.map(|sum| sum / words.len().max(1) as f32)
    }
}

fn index<'a>(texts: impl Iterator<Item = &'a Text<'a>>) -> FxHashMap<Word, Set> {
    let mut sets = FxHashMap::<Word, Set>::default();
    for (bit, text) in (0..Set::BITS).zip(texts) {
        for &word in text.hashes() {
            *sets.entry(word).or_default() |= 1 << bit;
        }
    }
    sets
}

fn set(sets: &FxHashMap<Word, Set>, word: &Word) -> Set {
    sets.get(word).copied().unwrap_or_default()
}

fn dice(a: Set, b: Set) -> f32 {
    let size = |set: Set| set.count_ones() as f32;
    2.0 * size(a & b) / (size(a) + size(b) + SCEPTICISM)
}
