//! The members' judgements as one.

use std::sync::Arc;

use crate::{Estimator, Pair, Quality, Result};

/// The weighted mean of some estimators.
pub(super) struct Averaged(Vec<(Arc<dyn Estimator>, f32)>);

impl Averaged {
    /// Leaves out the stand-ins, if there is a tagger.
    pub(super) fn new(mut members: Vec<(Arc<dyn Estimator>, f32)>) -> Self {
        if members.iter().any(|(member, _)| member.is_tagger()) {
            members.retain(|(member, _)| member.is_tagger());
        }
        Self(members)
    }
}

impl Estimator for Averaged {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        let judge =
            |(member, weight): &(Arc<dyn Estimator>, f32)| Ok((member.estimate(pairs)?, *weight));
        let judged: Vec<_> = self.0.iter().map(judge).collect::<Result<_>>()?;
        let mean = |pair: usize| Quality::mean(judged.iter().map(|(all, w)| (&all[pair], *w)));
        Ok((0..pairs.len()).map(mean).collect())
    }

    fn is_tagger(&self) -> bool {
        self.0.iter().any(|(member, _)| member.is_tagger())
    }
}

impl Quality {
    /// The weighted mean of judgements of one segment.
    pub(super) fn mean<'a>(judged: impl Iterator<Item = (&'a Self, f32)> + Clone) -> Self {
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
        }
    }
}
