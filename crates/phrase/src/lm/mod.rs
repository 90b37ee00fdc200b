//! Back-off n-gram language models, kept as an automaton: a context is one integer.

mod arpa;
mod builder;
mod kneser_ney;
mod mixture;

use crate::flat::{ArchiveReader, ArchiveWriter, PairMap, Stored, Vocabulary};
use crate::{Error, Result};

/// The highest order that is trained or read.
pub(crate) const MAX_ORDER: usize = 16;

/// The first three ids. Their names in the vocabulary start with a line feed, so that a text may
/// hold the word `<s>`.
pub(crate) const UNKNOWN: u32 = 0;
const BEGIN: u32 = 1;
pub(crate) const END: u32 = 2;
const MARKERS: [&str; 3] = ["<unk>", "<s>", "</s>"];

/// The state without any context.
pub(crate) const NO_CONTEXT: u32 = 0;

/// A back-off n-gram language model.
#[derive(Clone, Debug)]
pub struct LanguageModel {
    order: usize,
    words: Vocabulary,
    /// (state, word) to the bits of a log10 probability, and the state that follows.
    ngrams: PairMap,
    /// For each state, the bits of its log10 back-off weight and the state that it backs off to.
    backoffs: Vec<[u32; 2]>,
    /// For each state, the state and the word that it was made from.
    origins: Vec<[u32; 2]>,
}

impl LanguageModel {
    /// Estimates an interpolated modified Kneser-Ney model from segments of words.
    pub fn train<W: AsRef<str>>(segments: &[Vec<W>], order: usize) -> Result<Self> {
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(Error::invalid(
                format!("a language model cannot have order {order}"),
                format!("choose an order from 1 to {MAX_ORDER}"),
            ));
        }
        let mut words = Vocabulary::default();
        let text = words.intern_segments(segments);
        Ok(kneser_ney::estimate(&words, &mut text.iter(), order))
    }

    pub(crate) fn estimate(
        words: &Vocabulary,
        text: &mut dyn Iterator<Item = &[u32]>,
        order: usize,
    ) -> Self {
        kneser_ney::estimate(words, text, order)
    }

    /// The length of the longest n-grams.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The log10 probability of each word of a segment, and last that of its end.
    pub fn word_scores<W: AsRef<str>>(&self, words: &[W]) -> Vec<f32> {
        let mut state = self.begin();
        let ids = words.iter().map(|word| self.id(word.as_ref())).chain([END]);
        ids.map(|word| self.advance(&mut state, word)).collect()
    }

    /// The log10 probability of a whole segment.
    pub fn score<W: AsRef<str>>(&self, words: &[W]) -> f64 {
        self.word_scores(words).into_iter().map(f64::from).sum()
    }

    #[inline]
    pub(crate) fn id(&self, word: &str) -> u32 {
        self.words.id(word).unwrap_or(UNKNOWN)
    }

    /// The state at the start of a segment.
    pub(crate) fn begin(&self) -> u32 {
        let mut state = NO_CONTEXT;
        self.advance(&mut state, BEGIN);
        state
    }

    /// Moves `state` past `word`, and returns the word's log10 probability.
    #[inline]
    pub(crate) fn advance(&self, state: &mut u32, word: u32) -> f32 {
        /// What KenLM and Moses charge for an unknown word when a model has no `<unk>`.
        const WITHOUT_UNK: f32 = -100.0;
        let mut penalty = 0.0;
        loop {
            if let Some([probability, next]) = self.ngrams.get([*state, word]) {
                *state = next;
                return penalty + f32::from_bits(probability);
            }
            if *state == NO_CONTEXT {
                return penalty + WITHOUT_UNK;
            }
            let [backoff, shorter] = self.backoffs[*state as usize];
            penalty += f32::from_bits(backoff);
            *state = shorter;
        }
    }

    /// Moves `state` past `words`, and returns their natural log probability.
    #[inline]
    pub(crate) fn advance_over(&self, state: &mut u32, words: &[u32]) -> f32 {
        words
            .iter()
            .map(|&word| self.advance(state, word))
            .sum::<f32>()
            * std::f32::consts::LN_10
    }
}

fn vocabulary_of_markers() -> Vocabulary {
    let mut words = Vocabulary::default();
    for marker in MARKERS {
        words.intern(&format!("\n{marker}"));
    }
    words
}

impl Stored for LanguageModel {
    fn store(&self, archive: &mut ArchiveWriter) -> std::io::Result<()> {
        archive.number(self.order as u32)?;
        self.words.store(archive)?;
        self.ngrams.store(archive)?;
        archive.array(&self.backoffs)?;
        archive.array(&self.origins)
    }

    fn restore(archive: &mut ArchiveReader) -> Result<Self> {
        Ok(Self {
            order: archive.number()? as usize,
            words: Stored::restore(archive)?,
            ngrams: Stored::restore(archive)?,
            backoffs: archive.array()?,
            origins: archive.array()?,
        })
    }
}
