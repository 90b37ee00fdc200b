//! Words as the numbers that their counts are filed under.

use std::hash::Hasher;
use std::ops::Range;

use fnv::FnvHasher;
use postedit_metrics::{Case, Step, align};

/// A word's hash. Keys are stored, so it must be the same on every machine and in every release.
pub(crate) type Word = u64;

/// Stands before the first word of a segment and after the last.
pub(crate) const EDGE: Word = 0;

/// Where something is filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(pub(super) u64);

/// What a key is the key of. The numbers are part of the stored format.
#[derive(Clone, Copy)]
pub(crate) enum Topic {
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
    WordFate = 12,
    GapFate = 13,
    Source = 14,
}

impl Key {
    /// The key of some phrases, which is another if a word moves from one of them to the next.
    pub(crate) fn of(topic: Topic, phrases: &[&[Word]]) -> Self {
        let numbers = phrases
            .iter()
            .flat_map(|phrase| phrase.iter().copied().chain([phrase.len() as u64]));
        Self(numbers.fold(topic as u64, |key, number| {
            let mixed = (key ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            mixed ^ (mixed >> 29)
        }))
    }
}

pub(crate) fn word(text: &str) -> Word {
    let mut hasher = FnvHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish()
}

/// The words of one segment.
#[derive(Clone, Debug)]
pub(crate) struct Text<'a> {
    pub(crate) words: Vec<&'a str>,
    /// Their hashes, with an [`EDGE`] at either end.
    pub(crate) padded: Vec<Word>,
}

impl<'a> Text<'a> {
    pub(crate) fn new(words: impl IntoIterator<Item = &'a str>) -> Self {
        let words = Vec::from_iter(words);
        let hashes = words.iter().map(|text| word(text));
        let padded = [EDGE].into_iter().chain(hashes).chain([EDGE]).collect();
        Self { words, padded }
    }

    pub(crate) fn of(words: &'a [impl AsRef<str>]) -> Self {
        Self::new(words.iter().map(AsRef::as_ref))
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    pub(crate) fn hashes(&self) -> &[Word] {
        &self.padded[1..=self.len()]
    }

    pub(crate) fn span(&self, span: &Range<usize>) -> &[Word] {
        &self.padded[span.start + 1..span.end + 1]
    }

    /// The word before a span, and the word after it.
    pub(crate) fn around(&self, span: &Range<usize>) -> [Word; 2] {
        [self.padded[span.start], self.padded[span.end + 1]]
    }

    pub(crate) fn contains(&self, phrase: &[Word]) -> bool {
        phrase.is_empty() || self.padded.windows(phrase.len()).any(|it| it == phrase)
    }

    /// The same text with other words in the place of a span.
    pub(crate) fn with(&self, span: &Range<usize>, words: &[&'a str]) -> Vec<&'a str> {
        [&self.words[..span.start], words, &self.words[span.end..]].concat()
    }

    pub(crate) fn steps_to(&self, other: &Text) -> Vec<Step> {
        align(&self.words, &other.words, Case::Sensitive)
    }
}
