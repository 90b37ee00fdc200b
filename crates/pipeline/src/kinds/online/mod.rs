//! The online model: a memory of post-edits, alone or after another corrector.

mod folder;
mod proposal;
#[cfg(feature = "train")]
pub(crate) mod replay;
#[cfg(feature = "train")]
pub(crate) mod training;

use std::sync::Arc;

use postedit_adapt::online::{Memory, Outcome, Triplet, Writer};
use postedit_corpus::{Segment, strip_eos};
use rayon::prelude::*;

pub(crate) use self::folder::{MEMORY, open_memory};
pub(crate) use self::proposal::Remembered;
use self::proposal::{Draft, Proposed};
use super::Roles;
use crate::{Corrector, Estimator, Learned, Model, Pair, Proposal, Quality, Result, Search};

pub(crate) struct Online {
    memory: Memory,
    /// Corrects first, as it was tuned to; the memory learns what that leaves to be done.
    first: Option<Model>,
}

impl Online {
    pub(crate) fn roles(self) -> Roles {
        let estimator = self.first.as_ref().map(Model::estimator);
        let online = Arc::new(self);
        let estimator = estimator.unwrap_or_else(|| Arc::clone(&online) as _);
        let mut roles = Roles::new(Some(Arc::clone(&online) as _), estimator);
        roles.learner = Some(online);
        roles
    }

    pub(crate) fn memory(&self) -> &Memory {
        &self.memory
    }

    /// The latest post-edit of each pair that has one.
    pub(crate) fn recall(&self, pairs: &[Pair]) -> Result<Vec<Option<Remembered>>> {
        let reader = self.memory.read()?;
        pairs
            .iter()
            .map(|pair| Remembered::find(&reader, pair))
            .collect()
    }

    /// Learns all of the post-edits or none, and returns when they are on the disk.
    pub(crate) fn learn(&self, pairs: &[Pair], post_edits: &[&str]) -> Result<Learned> {
        // Before the turn to write, so that no other writer waits for a neural search.
        let drafts = self.drafts(pairs)?;
        let mut writer = self.memory.write()?;
        let mut learned = Learned::default();
        for ((pair, draft), pe) in pairs.iter().zip(&drafts).zip(post_edits) {
            match teach(&mut writer, pair, draft, pe)? {
                Outcome::Known => learned.known += 1,
                _ => learned.learned += 1,
            }
        }
        learned.memory = writer.reader().triplets();
        writer.commit()?;
        Ok(learned)
    }

    fn drafts(&self, pairs: &[Pair]) -> Result<Vec<Draft>> {
        let Some(first) = &self.first else {
            return Ok(pairs.iter().map(Draft::untouched).collect());
        };
        let all = pairs.iter().zip(first.decide(pairs)?);
        Ok(all
            .map(|(pair, (edits, proposal))| Draft::new(pair, edits, proposal))
            .collect())
    }
}

fn teach(writer: &mut Writer, pair: &Pair, draft: &Draft, pe: &str) -> Result<Outcome> {
    let pe = Segment::new(strip_eos(pe), pair.mt.form());
    let triplet = Triplet::of(pair.src.clone(), pair.mt.clone(), pe);
    Ok(writer.learn(&triplet.drafted(draft.words()))?)
}

impl Corrector for Online {
    fn propose(&self, pairs: &[Pair], _: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let (drafts, reader) = (self.drafts(pairs)?, self.memory.read()?);
        let propose = |(pair, draft): (&Pair, Draft)| {
            let remembered = Remembered::find(&reader, pair)?;
            let corrections = match remembered {
                Some(_) => Vec::new(),
                None => reader.correct(&pair.src.words(), draft.words())?,
            };
            Ok(Box::new(Proposed::new(pair, draft, corrections, remembered)) as _)
        };
        pairs.par_iter().zip(drafts).map(propose).collect()
    }
}

impl Estimator for Online {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        let reader = self.memory.read()?;
        let estimate = |pair: &Pair| {
            let (words, gaps) = match Remembered::find(&reader, pair)? {
                Some(remembered) => remembered.doubts(pair),
                None => reader.doubts(&pair.mt.words())?,
            };
            Ok(Quality::from_words(pair, words, gaps))
        };
        pairs.par_iter().map(estimate).collect()
    }

    fn is_tagger(&self) -> bool {
        false
    }
}
