//! The roles that one loaded model plays.

pub(crate) mod labelled;

use std::sync::Arc;

use postedit_adapt::online::Memory;
use postedit_core::guard::{Guard, Guarded};
use postedit_core::{
    Corrector, Estimator, Pair, Proposal, Quality, Result, Rule, Search, Suggestion,
};
use postedit_corpus::Style;
use serde::{Deserialize, Serialize};

/// A corrector and an estimator that work together. A model puts the corrector behind its guard,
/// which drops any edit that would harm a placeholder, a tag, a number or the like.
#[derive(Clone)]
pub struct Roles {
    pub(crate) corrector: Option<Arc<dyn Corrector>>,
    pub(crate) estimator: Arc<dyn Estimator>,
    pub(crate) learner: Option<Arc<dyn Learner>>,
    /// Whether both are one network, so that a proposal has the estimate.
    pub(crate) is_one_network: bool,
}

impl Roles {
    /// Without a corrector, the model only estimates.
    pub fn new(corrector: Option<Arc<dyn Corrector>>, estimator: Arc<dyn Estimator>) -> Self {
        Self {
            corrector,
            estimator,
            learner: None,
            is_one_network: false,
        }
    }

    /// The estimator's judgement of `pairs`, which may have been searched.
    pub(crate) fn tag(
        &self,
        pairs: &[Pair],
        searched: &[Box<dyn Proposal>],
    ) -> Result<Vec<Quality>> {
        let known = pairs.iter().zip(searched).filter(|_| self.is_one_network);
        let known = Vec::from_iter(known.filter_map(|(pair, proposal)| {
            let mut quality = proposal.tagged()?;
            // A label is one more word of the source.
            quality.source.truncate(pair.src.len());
            Some(quality)
        }));
        match known.len() == pairs.len() {
            true => Ok(known),
            false => self.estimator.estimate(pairs),
        }
    }

    /// For a corrector alone: a word is as likely wrong as its edit is likely right.
    pub fn of_corrector(corrector: impl Corrector + 'static) -> Self {
        let corrector: Arc<dyn Corrector> = Arc::new(corrector);
        let estimator = ByEdits(guarded(Arc::clone(&corrector)));
        Self::new(Some(corrector), Arc::new(estimator))
    }
}

/// Behind the built-in checks, for what builds on a corrector's edits before its model sees them.
pub(crate) fn guarded(corrector: Arc<dyn Corrector>) -> Guarded {
    let guard = Guard::default();
    Guarded { corrector, guard }
}

struct ByEdits(Guarded);

impl Estimator for ByEdits {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        let all = pairs.iter().zip(self.0.propose(pairs, &Search::default())?);
        Ok(Vec::from_iter(all.map(|(pair, found)| {
            Quality::from_edits(pair, &found.edits(0.0))
        })))
    }

    fn is_tagger(&self) -> bool {
        false
    }
}

/// A model that goes on learning.
pub(crate) trait Learner: Send + Sync {
    fn memory(&self) -> &Memory;

    /// Learns all of the post-edits or none, and returns when they are on the disk.
    fn learn(&self, pairs: &[Pair], post_edits: &[&str], docs: &[Option<&str>]) -> Result<Learned>;

    /// That of the latest post-edits.
    fn style(&self) -> Result<Arc<Style>>;

    /// The latest post-edit of each pair that has one.
    fn recall(&self, pairs: &[Pair]) -> Result<Vec<Option<Remembered>>>;
}

/// What came of [`Model::learn`](crate::Model::learn).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Learned {
    /// The triplets that were new.
    pub learned: u64,
    /// Those that had been learned before, and were not counted again.
    pub known: u64,
    /// Those that were not learned, because their post-edit is blank.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub blank: u64,
    /// The triplets in the memory now.
    pub memory: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// The post-edit that was learned for this very segment.
pub(crate) struct Remembered {
    /// The corrected line.
    pub(crate) text: String,
    pub(crate) edits: Vec<Suggestion>,
    /// The whole MT, and the whole post-edit.
    pub(crate) rule: Rule,
}
