//! This crate's own spellings of `Suggestion`, `Search` and the consensus of `postedit-core`.

use postedit_core::{Objective, Quality, Search, Suggestion, Words, consensus};
use postedit_metrics::{Case, Step, align};

use crate::error::Result;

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
    pub(crate) fn moved(self, offset: usize) -> Self {
        Self {
            start: self.start + offset,
            end: self.end + offset,
            ..self
        }
    }

    /// An edit for each run of changed words on a shortest way from `mt` to `words`.
    pub(crate) fn between(mt: &[&str], words: &[&str]) -> Vec<Self> {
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

impl From<Suggestion> for Edit {
    fn from(Suggestion { edit, confidence }: Suggestion) -> Self {
        Self {
            start: edit.span.start,
            end: edit.span.end,
            words: edit.words,
            confidence,
        }
    }
}

impl From<Edit> for Suggestion {
    fn from(it: Edit) -> Self {
        Self {
            edit: postedit_corpus::Edit::new(it.start..it.end, it.words),
            confidence: it.confidence,
        }
    }
}

/// Weighted post-edits of one segment, from one model or from several.
#[derive(Clone, Debug, PartialEq)]
pub struct Pool(consensus::Pool);

impl Pool {
    /// Pools post-edits, each with a weight, and gives their votes on the MT's quality. Without
    /// any of positive weight, the MT stands.
    pub fn new(segment: &Words, post_edits: Vec<(Vec<String>, f32)>) -> Result<(Self, Quality)> {
        consensus::Pool::new(segment, post_edits, Objective::Ter)
            .map(|(pool, votes)| (Self(pool), votes))
    }

    /// The edits that the post-edits agree on, when each changed word costs `caution`.
    pub fn edits(&self, caution: f32) -> Vec<Edit> {
        self.0.edits(caution).into_iter().map(Edit::from).collect()
    }

    /// The post-edits, each with its share of the weight.
    pub fn shares(&self) -> Vec<(Vec<String>, f32)> {
        self.0.shares()
    }
}

/// How post-edits are drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Post-edits drawn for each segment, 32 by default and 1,024 at most. Time grows with it;
    /// with none, only the tagger runs.
    pub samples: usize,
    /// Divides the scores before a draw; 1 by default.
    pub temperature: f32,
    /// What the consensus of the samples is best for; TER by default.
    pub objective: Objective,
}

impl Default for SearchOptions {
    fn default() -> Self {
        let Search {
            samples,
            temperature,
            ..
        } = Search::default();
        Self {
            samples,
            temperature,
            objective: Objective::Ter,
        }
    }
}

impl From<&SearchOptions> for Search {
    fn from(options: &SearchOptions) -> Self {
        let mut search = Self::default().exhaustive();
        (search.samples, search.temperature) = (options.samples, options.temperature);
        search.objective = options.objective;
        search
    }
}

/// How wide a search is, and what it prefers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BeamOptions {
    /// The hypotheses kept for each segment, and so the length of its list; 8 by default.
    pub width: usize,
    /// Scores are divided by the length to this power; 1 by default.
    pub length_penalty: f32,
    /// Taken from the log-probability of each subword that is in neither the source nor the MT;
    /// 0 by default.
    pub conservativeness: f32,
    /// The subwords that may be written before a kept word once attention has reached it; 3 by
    /// default.
    pub look_ahead: usize,
}

impl BeamOptions {
    /// The widest beam. Time and memory grow with the width.
    pub const MAX_WIDTH: usize = Search::MAX_BEAM;

    /// Refuses a value that is out of range, by its key in a config.
    pub fn validate(&self) -> Result<()> {
        Ok(Search::from(self).check_beam()?)
    }
}

impl Default for BeamOptions {
    fn default() -> Self {
        let it = Search::default();
        Self {
            width: it.beam,
            length_penalty: it.length_penalty,
            conservativeness: it.conservativeness,
            look_ahead: it.look_ahead,
        }
    }
}

impl From<&BeamOptions> for Search {
    fn from(options: &BeamOptions) -> Self {
        let mut search = Self::default();
        (search.beam, search.length_penalty) = (options.width, options.length_penalty);
        (search.conservativeness, search.look_ahead) =
            (options.conservativeness, options.look_ahead);
        search
    }
}
