//! The proposal of a corrector that finds whole post-edits: their consensus, at any caution.

use postedit_corpus::Edit;
use postedit_neural::{self as neural, Pool};

use super::edit::{quality, suggestion};
use crate::{Proposal, Quality, Result, Sample, Suggestion};

pub(crate) struct Voted {
    pool: Pool,
    /// At first the votes alone, which say nothing of the source.
    pub(crate) quality: Quality,
}

impl Voted {
    pub(crate) fn new(segment: &neural::Segment, samples: Vec<Sample>) -> Result<Self> {
        let (pool, votes) = Pool::new(segment, samples)?;
        Ok(Self {
            pool,
            quality: Quality {
                source: vec![0.5; segment.src.len()],
                ..quality(&votes)
            },
        })
    }
}

impl Proposal for Voted {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        Vec::from_iter(self.pool.edits(caution).into_iter().map(suggestion))
    }

    fn quality(&self) -> Option<Quality> {
        Some(self.quality.clone())
    }

    fn samples(&self) -> Vec<Sample> {
        self.pool.shares()
    }
}

/// The words of `mt` after the edits.
pub(crate) fn edited(mt: &[&str], edits: Vec<Suggestion>) -> Vec<String> {
    let mut words = Vec::from_iter(mt.iter().map(|&word| word.to_owned()));
    for Edit { span, words: new } in edits.into_iter().rev().map(|it| it.edit) {
        words.splice(span, new);
    }
    words
}
