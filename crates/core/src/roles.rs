//! The three roles that a model can play. Tuning, scoring and serving are written against them.

use postedit_corpus::Edit;

use crate::{Candidate, Decision, Error, Pair, Quality, Result, Rule, Search, Stream, Suggestion};

/// Makes MT from source text.
pub trait Translator: Send + Sync {
    /// Translates every line, in order. It takes a stream so that an engine starts only once.
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>>;

    /// A second opinion on each source and its MT; an empty one where it has none. By default it
    /// is a translation of the source.
    fn second_opinions(&self, segments: &[Translation]) -> Result<Vec<String>> {
        let sources = Vec::from_iter(segments.iter().map(|(src, _)| Ok(src.clone())));
        let mut opinions = Vec::new();
        for batch in self.translate(Box::new(sources.into_iter()))? {
            opinions.extend(batch?.into_iter().map(|(_, opinion)| opinion));
        }
        Ok(opinions)
    }
}

/// Finds what is wrong with MT, and what should stand there.
pub trait Corrector: Send + Sync {
    /// One proposal for each pair, which must not depend on the other pairs.
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>>;
}

/// Says how good MT is, without a reference.
pub trait Estimator: Send + Sync {
    /// One judgement for each pair, which must not depend on the other pairs.
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>>;

    /// False for a stand-in that was not trained to tag. An ensemble asks those only if it has
    /// no tagger.
    fn is_tagger(&self) -> bool {
        true
    }
}

/// All that a [`Corrector`] found for one segment. The search is over, so trying another caution
/// costs little: that is what lets one tuning serve every kind of corrector.
pub trait Proposal: Send + Sync {
    /// The edits worth making when each changed word costs `caution`; in order, and disjoint.
    fn edits(&self, caution: f32) -> Vec<Suggestion>;

    /// A judgement of the MT, if the search gave a better one than the [`Estimator`]'s alone.
    fn quality(&self) -> Option<Quality> {
        None
    }

    /// What the corrector's own tagger expects, which saves encoding the segment again.
    #[doc(hidden)]
    fn tagged(&self) -> Option<Quality> {
        None
    }

    /// The whole post-edits that the search found, for an ensemble to pool. Without any, the
    /// ensemble takes the edits at the tuned caution.
    fn samples(&self) -> Vec<Sample> {
        Vec::new()
    }

    /// The n-best list, the best first, if the corrector searches with a beam.
    fn nbest(&self) -> Vec<Candidate> {
        Vec::new()
    }

    /// The rule behind one of its edits, if the corrector works by rules.
    fn rule(&self, _edit: &Edit) -> Option<Rule> {
        None
    }
}

impl dyn Corrector {
    /// As [`propose`](Corrector::propose), but it is an error if a pair gets no proposal.
    #[doc(hidden)]
    pub fn propose_each(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let proposals = self.propose(pairs, search)?;
        if proposals.len() == pairs.len() {
            return Ok(proposals);
        }
        let (made, wanted) = (proposals.len(), pairs.len());
        Err(Error::refused(
            format!("the corrector made {made} proposals for {wanted} segments"),
            "make one for each, even if it has no edit",
        ))
    }
}

impl dyn Proposal {
    /// Its edits at a caution, each with its rule.
    #[doc(hidden)]
    pub fn decide(&self, caution: f32) -> Vec<Decision> {
        let explain = |it: Suggestion| {
            let rule = self.rule(&it.edit);
            Decision::new(it, rule)
        };
        self.edits(caution).into_iter().map(explain).collect()
    }
}

/// The simplest proposal: edits in order and disjoint, each with the probability that it is right.
impl Proposal for Vec<Suggestion> {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        let made = self.iter().filter(|it| it.is_worth_making(&[], caution));
        made.cloned().collect()
    }
}

/// Batches of translations, as they become ready. A batch is empty while nothing is.
pub type Translations<'a> = Box<dyn Iterator<Item = Result<Vec<Translation>>> + 'a>;

/// The words of a post-edit, and its weight beside the others of its segment.
pub type Sample = (Vec<String>, f32);

/// A source line and its MT.
pub type Translation = (String, String);
