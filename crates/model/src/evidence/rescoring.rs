//! Any corrector that has samples, with a translation model's say in their consensus.

use std::sync::Arc;

use postedit_core::consensus::{CloseCalls, Pool};
use postedit_core::{
    Candidate, Corrector, Pair, Proposal, Quality, Result, Sample, Search, Suggestion, Words,
};
use rayon::prelude::*;

use crate::PretrainedEngine;

pub(crate) struct Rescored {
    pub(crate) corrector: Arc<dyn Corrector>,
    pub(crate) translator: PretrainedEngine,
}

impl Corrector for Rescored {
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let proposals = self.corrector.propose_each(pairs, search)?;
        let calls = Words::of(pairs, |segments| {
            let calls = segments.par_iter().zip(&proposals).map(|(segment, it)| {
                let (pool, _) = Pool::new(segment, it.samples(), search.objective)?;
                Ok(CloseCalls::of(pool))
            });
            calls.collect::<Result<Vec<_>>>()
        })?;
        let corrections = Vec::from_iter(calls.iter().map(CloseCalls::corrections));
        let gains = self.translator.compare(pairs, &corrections)?;
        let all = proposals.into_iter().zip(calls).zip(gains);
        Ok(Vec::from_iter(all.map(|((found, calls), gains)| {
            if gains.is_empty() {
                return found;
            }
            let pool = calls.rescored(gains.iter().map(|it| it * search.translator_weight));
            Box::new(RescoredProposal { pool, found }) as _
        })))
    }
}

/// Only the edits change: estimates weigh the translation model by themselves.
struct RescoredProposal {
    pool: Pool,
    found: Box<dyn Proposal>,
}

impl Proposal for RescoredProposal {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        self.pool.edits(caution)
    }

    fn quality(&self) -> Option<Quality> {
        self.found.quality()
    }

    fn tagged(&self) -> Option<Quality> {
        self.found.tagged()
    }

    fn samples(&self) -> Vec<Sample> {
        self.found.samples()
    }

    fn nbest(&self) -> Vec<Candidate> {
        self.found.nbest()
    }
}
