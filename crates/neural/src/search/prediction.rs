//! What the model makes of one segment.

use postedit_metrics::{Case, Step, align};

use super::consensus::Samples;
use super::{Pool, Quality};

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

/// Replaces the MT's words `start..end`, which may be none, by `words`, which may be none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// The first word replaced, from 0.
    pub start: usize,
    /// The word after the last one replaced.
    pub end: usize,
    /// What stands there instead.
    pub words: Vec<String>,
    /// The share of the samples that make this edit.
    pub confidence: f32,
}

impl Edit {
    /// The same edit in a segment with so many more words before it.
    pub(super) fn moved(self, offset: usize) -> Self {
        Self {
            start: self.start + offset,
            end: self.end + offset,
            ..self
        }
    }

    /// An edit for each run of changed words on a shortest way from `mt` to `words`.
    pub(super) fn between(mt: &[&str], words: &[&str]) -> Vec<Self> {
        let (mut edits, mut start, mut written) = (Vec::new(), 0, 0);
        let steps = align(mt, words, Case::Sensitive);
        for run in steps.chunk_by(|a, b| (*a == Step::Keep) == (*b == Step::Keep)) {
            let count = |unlike| run.iter().filter(|&&step| step != unlike).count();
            let (end, new) = (start + count(Step::Insert), count(Step::Delete));
            if run[0] != Step::Keep {
                let words = words[written..][..new].iter();
                edits.push(Self {
                    start,
                    end,
                    words: words.map(|&word| word.to_owned()).collect(),
                    confidence: 1.0,
                });
            }
            (start, written) = (end, written + new);
        }
        edits
    }
}

impl Prediction {
    pub(super) fn new(tagger: Quality, samples: Option<(Samples, Quality)>) -> Self {
        let (samples, votes) = samples.unzip();
        Self {
            tagger,
            votes,
            samples: Pool(samples.into_iter().collect()),
        }
    }

    /// An empty MT is left empty.
    pub(super) fn of_no_mt(src_words: usize, is_sampled: bool) -> Self {
        let votes = Quality::of_no_mt(src_words);
        let tagger = Quality {
            source: vec![1.0; src_words],
            ..votes.clone()
        };
        Self {
            tagger,
            votes: is_sampled.then_some(votes),
            samples: Pool(Vec::new()),
        }
    }

    /// Joins the predictions for the pieces of a segment.
    pub(super) fn join(pieces: impl Iterator<Item = Self>) -> Self {
        let append = |mut whole: Self, piece: Self| {
            whole.tagger.append(piece.tagger);
            if let Some((votes, more)) = whole.votes.as_mut().zip(piece.votes) {
                votes.append(more);
            }
            whole.samples.0.extend(piece.samples.0);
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
        self.samples.edits(caution)
    }

    /// The post-edits that were drawn, each with its share of the draws.
    pub fn samples(&self) -> Vec<(Vec<String>, f32)> {
        self.samples.shares()
    }
}
