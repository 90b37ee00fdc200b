//! What the model makes of one segment.

use burn::tensor::Tensor;
use postedit_core::consensus::Pool;
use postedit_core::{Proposal, Quality, Sample, Suggestion};

use super::pieces::Piece;
use crate::error::Result;
use crate::layers::Inputs;
use crate::layers::tagger::{GAP, SCORES, SEGMENT, SOURCE, WORD};
use crate::{Device, Edit};

/// The tagger's view of a segment, and the post-edits drawn for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// What the tagger expects.
    pub tagger: Quality,
    /// How often the samples change each word and gap, and their mean HTER. Absent where nothing
    /// was drawn.
    pub votes: Option<Quality>,
    samples: Pool,
}

impl Prediction {
    pub(crate) fn new(tagger: Quality, samples: Option<(Pool, Quality)>) -> Self {
        let (samples, votes) = samples.unzip();
        Self {
            tagger,
            votes,
            samples: samples.unwrap_or_default(),
        }
    }

    /// From the tagger's `scores` for a batch of pieces, with nothing drawn.
    pub(crate) fn of_tagger(
        scores: Tensor<2>,
        inputs: &Inputs,
        pieces: &[&Piece],
        on: &Device,
    ) -> Result<Vec<Self>> {
        let (found, wanted) = (scores.dims(), [inputs.ids.len(), SCORES]);
        crate::error::require(
            found == wanted,
            "model.kind",
            format_args!("a network with scores of the shape {found:?}"),
            format_args!("one with {wanted:?}"),
        )?;
        let scores = on.read(scores)?;
        let (scores, _) = scores.as_chunks(); // [subword, score]
        let all = pieces.iter().zip(inputs.segments());
        Ok(Vec::from_iter(all.map(|(piece, rows)| {
            Self::new(quality(&scores[rows.clone()], piece), None)
        })))
    }

    /// An empty MT is left empty.
    pub(crate) fn of_no_mt(src_words: usize, is_sampled: bool) -> Self {
        let votes = Quality::of_no_mt(src_words);
        let mut tagger = votes.clone();
        tagger.source = vec![1.0; src_words];
        Self {
            tagger,
            votes: is_sampled.then_some(votes),
            samples: Pool::default(),
        }
    }

    /// Joins the predictions for the pieces of a segment.
    pub(crate) fn join(pieces: impl Iterator<Item = Self>) -> Self {
        let append = |mut whole: Self, piece: Self| {
            whole.tagger.append(piece.tagger);
            if let Some((votes, more)) = whole.votes.as_mut().zip(piece.votes) {
                votes.append(more);
            }
            whole.samples.append(piece.samples);
            whole
        };
        pieces
            .reduce(append)
            .expect("a segment with MT has a piece")
    }

    /// The edits that the samples agree on, in order and without overlap.
    ///
    /// `caution` is the price of changing a word: at 0 any expected gain is taken, and from about
    /// 3 on none is worth it.
    pub fn edits(&self, caution: f32) -> Vec<Edit> {
        Vec::from_iter(self.samples.edits(caution).into_iter().map(Edit::from))
    }

    /// The post-edits that were drawn, each with its share of the draws.
    pub fn samples(&self) -> Vec<(Vec<String>, f32)> {
        self.samples.shares()
    }
}

impl Proposal for Prediction {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        self.samples.edits(caution)
    }

    fn quality(&self) -> Option<Quality> {
        Some(self.tagger.with_votes(self.votes.as_ref()?))
    }

    fn tagged(&self) -> Option<Quality> {
        Some(self.tagger.clone())
    }

    fn samples(&self) -> Vec<Sample> {
        self.samples.shares()
    }
}

/// From the tagger's scores for each subword of a piece.
fn quality(scores: &[[f32; SCORES]], piece: &Piece) -> Quality {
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
    let score = sigmoid(total / words.len() as f32);
    let mut quality = Quality::new(read(words, WORD), read(gaps, GAP), source, score);
    quality.major = read(words, SOURCE);
    quality
}
