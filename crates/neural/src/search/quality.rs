//! How likely each part of a segment is to be wrong.

use super::pieces::Piece;
use crate::network::tagger::{GAP, SCORES, SEGMENT, SOURCE, WORD};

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
}

impl Quality {
    /// From the tagger's scores for each subword of a piece.
    pub(super) fn of_tagger(scores: &[[f32; SCORES]], piece: &Piece) -> Self {
        let sigmoid = |score: f32| 1.0 / (1.0 + (-score).exp());
        let read = |starts: &[u32], column: usize| -> Vec<f32> {
            starts
                .iter()
                .map(|&start| sigmoid(scores[start as usize][column]))
                .collect()
        };
        let gaps = &piece.input.mt_starts[..];
        let words = &gaps[..gaps.len() - 1];
        let total: f32 = words
            .iter()
            .map(|&start| scores[start as usize][SEGMENT])
            .sum();
        let mut source = read(&piece.input.src_starts, SOURCE);
        // So much more source than MT has not been translated.
        source.resize(source.len() + piece.unread_src, 1.0);
        Self {
            words: read(words, WORD),
            gaps: read(gaps, GAP),
            source,
            score: sigmoid(total / words.len() as f32),
        }
    }

    /// An empty MT is all wrong if there was anything to translate.
    pub(super) fn of_no_mt(src_words: usize) -> Self {
        let wrong = f32::from(src_words > 0);
        Self {
            gaps: vec![wrong],
            score: wrong,
            ..Self::default()
        }
    }

    /// Of a whole segment, if it has any piece.
    pub(super) fn join(pieces: impl IntoIterator<Item = Self>) -> Option<Self> {
        pieces.into_iter().reduce(|mut whole, piece| {
            whole.append(piece);
            whole
        })
    }

    /// Appends the piece that follows.
    pub(super) fn append(&mut self, mut next: Self) {
        let [own, other] = [&self.words, &next.words].map(|words| words.len() as f32);
        self.score = (self.score * own + next.score * other) / (own + other);
        // Both pieces have a view of the gap between them.
        next.gaps[0] = next.gaps[0].max(self.gaps.pop().unwrap_or_default());
        self.words.append(&mut next.words);
        self.gaps.append(&mut next.gaps);
        self.source.append(&mut next.source);
    }
}
