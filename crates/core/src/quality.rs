//! How likely each part of a segment is to be wrong.

use crate::{Pair, Suggestion};

/// Probabilities of `BAD`, and a score for the whole segment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// One for each MT word.
    pub words: Vec<f32>,
    /// One for the gap before each MT word, and one for the gap after the last.
    pub gaps: Vec<f32>,
    /// One for each source word. The samples have no opinion, and the tagger's means something
    /// only if it was trained on source tags.
    pub source: Vec<f32>,
    /// HTER, or whatever score from 0 to 1 the tagger was trained on.
    pub score: f32,
    /// For each MT word, that an error there is a major one; or empty. A tagger's means something
    /// only if it was trained on error spans.
    pub major: Vec<f32>,
}

impl Quality {
    /// From the probabilities of MT words, gaps and source words, and the segment's score.
    pub fn new(words: Vec<f32>, gaps: Vec<f32>, source: Vec<f32>, score: f32) -> Self {
        Self {
            words,
            gaps,
            source,
            score,
            major: Vec::new(),
        }
    }

    /// For a model that only proposes edits: each one's confidence is the probability that its
    /// words are wrong and, if it adds words, that something is missing before them.
    pub fn from_edits(pair: &Pair, edits: &[Suggestion]) -> Self {
        let (mut words, mut gaps) = (vec![0.0; pair.mt.len()], vec![0.0; pair.mt.len() + 1]);
        for Suggestion { edit, confidence } in edits {
            words[edit.span.clone()].fill(*confidence);
            if edit.words.len() > edit.span.len() {
                gaps[edit.span.start] = *confidence;
            }
        }
        Self::from_words(pair, words, gaps)
    }

    /// For a model that judges only the MT's words and gaps. The score is the expected share of
    /// edits, and every source word is as doubtful as the segment.
    pub fn from_words(pair: &Pair, words: Vec<f32>, gaps: Vec<f32>) -> Self {
        let edits: f32 = words.iter().chain(&gaps).sum();
        let score = (edits / words.len().max(1) as f32).min(1.0);
        Self::new(words, gaps, vec![score; pair.src.len()], score)
    }

    /// A tagger and the samples err in different ways, so their mean beats either.
    #[doc(hidden)]
    pub fn with_votes(&self, votes: &Self) -> Self {
        let mean = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a.midpoint(*b)).collect();
        Self {
            words: mean(&self.words, &votes.words),
            gaps: mean(&self.gaps, &votes.gaps),
            source: self.source.clone(),
            score: self.score.midpoint(votes.score),
            major: self.major.clone(),
        }
    }

    /// The weighted mean of judgements of one segment.
    #[doc(hidden)]
    pub fn mean<'a>(judged: impl Iterator<Item = (&'a Self, f32)> + Clone) -> Self {
        let total: f32 = judged.clone().map(|(_, weight)| weight).sum();
        let mean = |part: fn(&Self) -> &[f32]| {
            let mut mean = Vec::new();
            for (quality, weight) in judged.clone() {
                mean.resize(mean.len().max(part(quality).len()), 0.0f32);
                for (mean, value) in mean.iter_mut().zip(part(quality)) {
                    *mean = (*mean + value * weight / total).min(1.0);
                }
            }
            mean
        };
        Self {
            words: mean(|quality| &quality.words),
            gaps: mean(|quality| &quality.gaps),
            source: mean(|quality| &quality.source),
            score: mean(|quality| std::slice::from_ref(&quality.score))[0],
            major: mean(|quality| &quality.major),
        }
    }

    /// An empty MT is all wrong if there was anything to translate.
    #[doc(hidden)]
    pub fn of_no_mt(src_words: usize) -> Self {
        let wrong = f32::from(src_words > 0);
        Self {
            gaps: vec![wrong],
            score: wrong,
            ..Self::default()
        }
    }

    /// Of a whole segment, if it has any piece.
    #[doc(hidden)]
    pub fn join(pieces: impl IntoIterator<Item = Self>) -> Option<Self> {
        pieces.into_iter().reduce(|mut whole, piece| {
            whole.append(piece);
            whole
        })
    }

    /// Appends the piece that follows.
    #[doc(hidden)]
    pub fn append(&mut self, mut next: Self) {
        let [own, other] = [&self.words, &next.words].map(|words| words.len() as f32);
        self.score = (self.score * own + next.score * other) / (own + other);
        // Both pieces have a view of the gap between them.
        next.gaps[0] = next.gaps[0].max(self.gaps.pop().unwrap_or_default());
        self.words.append(&mut next.words);
        self.gaps.append(&mut next.gaps);
        self.source.append(&mut next.source);
        self.major.append(&mut next.major);
    }
}
