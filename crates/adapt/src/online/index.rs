//! Finding the entries with the least word edit distance to a line, exactly.
//!
//! The words that two lines share bound their likeness, and an inverted index counts those. So the
//! distance is taken only of the few that could still win. The index is built in RAM when it is
//! first needed: it adds nothing to the file, and nothing of it has to be forgotten.

use postedit_corpus::{Form, Segment};
use rustc_hash::FxHashMap;

use super::usefulness::Usefulness;
use crate::text::{Word, word};

/// The cells of edit distance tables that one search may fill. Only whole pages reach it.
const BUDGET: usize = 200_000_000;

#[derive(Default)]
pub(super) struct Index {
    /// Of the file that it was built from.
    pub(super) identity: Option<u128>,
    pub(super) sources: Lines,
    /// Of the entries that have no source.
    pub(super) texts: Lines,
    pub(super) usefulness: Usefulness,
}

/// A line for each entry.
#[derive(Default)]
pub(super) struct Lines {
    words: Vec<Vec<Word>>,
    /// For a word and `n`, the lines that have it more than `n` times, in order.
    postings: FxHashMap<(Word, u32), Vec<u32>>,
}

/// One less the word edit distance as a share of the longer line: the fuzzy score of CAT tools.
pub fn likeness(a: &str, b: &str) -> f32 {
    score(&words(a), &words(b))
}

/// Any line is split as raw text, so that one memory can hold both forms.
pub(super) fn words(line: &str) -> Vec<Word> {
    let segment = Segment::new(line, Form::Raw);
    Vec::from_iter(segment.tokens().iter().map(|token| word(&token.word())))
}

#[allow(clippy::ptr_arg, reason = "strsim takes no slices")]
fn score(a: &Vec<Word>, b: &Vec<Word>) -> f32 {
    let longer = a.len().max(b.len()).max(1);
    (longer - strsim::generic_levenshtein(a, b)) as f32 / longer as f32
}

fn numbered(words: &[Word]) -> Vec<(Word, u32)> {
    let mut sorted = words.to_vec();
    sorted.sort_unstable();
    let runs = sorted.chunk_by(|a, b| a == b);
    runs.flat_map(|run| run.iter().copied().zip(0..)).collect()
}

impl Lines {
    pub(super) fn len(&self) -> u32 {
        self.words.len() as u32
    }

    pub(super) fn push(&mut self, words: Vec<Word>) {
        let number = self.len();
        for key in numbered(&words) {
            self.postings.entry(key).or_default().push(number);
        }
        self.words.push(words);
    }

    fn having(&self, key: (Word, u32), among: u32) -> &[u32] {
        let all = self.postings.get(&key).map_or(&[][..], Vec::as_slice);
        &all[..all.partition_point(|&number| number < among)]
    }

    /// The inverse document frequency of a word `among` so many first lines.
    pub(super) fn idf(&self, word: Word, among: u32) -> f32 {
        ((among + 2) as f32 / (self.having((word, 0), among).len() + 1) as f32).ln()
    }

    /// The `most` lines of at `least` this likeness `among` so many first ones, with their
    /// numbers. The best come first; of equals, the latest.
    pub(super) fn nearest(
        &self,
        line: &str,
        among: u32,
        least: f32,
        most: usize,
    ) -> Vec<(f32, u32)> {
        let (query, mut shared) = (words(line), vec![0_u32; among as usize]);
        for key in numbered(&query) {
            for &number in self.having(key, among) {
                shared[number as usize] += 1;
            }
        }
        let fewest = ((least * query.len() as f32) as u32).max(1);
        let enough = shared
            .iter()
            .zip(0..)
            .filter(|(count, _)| **count >= fewest);
        let bounds = enough.map(|(&count, number): (_, u32)| {
            let longer = query.len().max(self.words[number as usize].len());
            (count as f32 / longer as f32, number)
        });
        let mut bounds = Vec::from_iter(bounds.filter(|it| it.0 >= least));
        let best_first = |a: &(f32, u32), b: &(f32, u32)| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1));
        bounds.sort_unstable_by(best_first);

        let (mut found, mut cells) = (Vec::<(f32, u32)>::new(), 0);
        for (bound, number) in bounds {
            let other = &self.words[number as usize];
            cells += query.len() * other.len();
            let is_full = found.len() == most && found.last().is_none_or(|it| it.0 > bound);
            if is_full || cells > BUDGET {
                break;
            }
            let new = (score(&query, other), number);
            if new.0 >= least {
                found.insert(
                    found.partition_point(|it| best_first(it, &new).is_lt()),
                    new,
                );
                found.truncate(most);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn the_index_finds_what_a_scan_finds(
            all in prop::collection::vec("([a-e] ){1,8}", 1..40),
            query in "([a-e] ){1,8}",
            least in 0.2_f32..1.0,
        ) {
            let mut lines = Lines::default();
            all.iter().for_each(|line| lines.push(words(line)));
            let scores = all.iter().map(|line| likeness(&query, line)).zip(0..);
            let mut expected = Vec::from_iter(scores.filter(|it| it.0 >= least));
            expected.sort_by(|a, b| b.partial_cmp(a).unwrap());
            expected.truncate(3);
            prop_assert_eq!(lines.nearest(&query, lines.len(), least, 3), expected);
        }
    }
}
