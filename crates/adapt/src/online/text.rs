//! Words as the numbers that the memory files them under.

use std::hash::Hasher;
use std::ops::Range;

use fnv::FnvHasher;
use postedit_metrics::{Case, Step, align};

/// A word's hash. Keys are stored, so it must be the same on every machine and in every release.
pub(super) type Word = u64;

/// Stands before the first word of a segment and after the last.
pub(super) const EDGE: Word = 0;

/// Where something is filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key(pub(super) u64);

/// What a key is the key of. The numbers are part of the stored format.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    SourceTerm = 1,
    MtTerm = 2,
    Ngram = 3,
    Record = 4,
    Feedback = 5,
    Phrase = 6,
    PhrasePair = 7,
    NextOrientation = 8,
    Link = 9,
    Segment = 10,
    Triplet = 11,
}

impl Key {
    /// The key of some phrases, which is another if a word moves from one of them to the next.
    pub(super) fn of(topic: Topic, phrases: &[&[Word]]) -> Self {
        let numbers = phrases
            .iter()
            .flat_map(|phrase| phrase.iter().copied().chain([phrase.len() as u64]));
        Self(numbers.fold(topic as u64, |key, number| {
            let mixed = (key ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            mixed ^ (mixed >> 29)
        }))
    }
}

pub(super) fn word(text: &str) -> Word {
    let mut hasher = FnvHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish()
}

/// The words of one segment.
#[derive(Clone, Debug)]
pub(super) struct Text<'a> {
    pub(super) words: Vec<&'a str>,
    /// Their hashes, with an [`EDGE`] at either end.
    pub(super) padded: Vec<Word>,
}

impl<'a> Text<'a> {
    pub(super) fn new(words: impl IntoIterator<Item = &'a str>) -> Self {
        let words = Vec::from_iter(words);
        let hashes = words.iter().map(|text| word(text));
        let padded = [EDGE].into_iter().chain(hashes).chain([EDGE]).collect();
        Self { words, padded }
    }

    pub(super) fn of(words: &'a [impl AsRef<str>]) -> Self {
        Self::new(words.iter().map(AsRef::as_ref))
    }

    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    pub(super) fn hashes(&self) -> &[Word] {
        &self.padded[1..=self.len()]
    }

    pub(super) fn span(&self, span: &Range<usize>) -> &[Word] {
        &self.padded[span.start + 1..span.end + 1]
    }

    /// The word before a span, and the word after it.
    pub(super) fn around(&self, span: &Range<usize>) -> [Word; 2] {
        [self.padded[span.start], self.padded[span.end + 1]]
    }

    pub(super) fn contains(&self, phrase: &[Word]) -> bool {
        phrase.is_empty() || self.padded.windows(phrase.len()).any(|it| it == phrase)
    }

    /// The same text with other words in the place of a span.
    pub(super) fn with(&self, span: &Range<usize>, words: &[&'a str]) -> Vec<&'a str> {
        [&self.words[..span.start], words, &self.words[span.end..]].concat()
    }

    pub(super) fn steps_to(&self, other: &Text) -> Vec<Step> {
        align(&self.words, &other.words, Case::Sensitive)
    }
}
