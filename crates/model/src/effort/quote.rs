//! What a job will cost. Edits and seconds add up over segments, as a rate such as HTER does not.

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::Serialize;

use super::Effort;

/// Where each band ends, in expected edits for each 100 words.
const BANDS: [u32; 5] = [5, 15, 30, 50, 100];
/// The segments that all simulated jobs have together, at most.
const BUDGET: usize = 20_000_000;

/// What a translator starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Aid {
    /// The translation of a memory's match.
    Match,
    /// The model's correction of the MT.
    Correction,
    /// The MT as it is.
    Mt,
    /// An empty box.
    Nothing,
}

/// The aid that is expected to leave the least to do on a segment.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Its kind.
    pub aid: Aid,
    /// Its text.
    pub text: String,
    /// The words of the source.
    pub words: usize,
    /// The edits that are expected, as TER counts them.
    pub edits: f32,
    /// The median time, from a model that learned times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f32>,
}

/// The cost of a whole job.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quote {
    /// Those that have a segment. They add up to the totals.
    pub bands: Vec<Band>,
    /// The edits of all.
    pub edits: Total,
    /// Their time, from a model that learned times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<Total>,
}

/// The segments of one aid and of similar difficulty.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Band {
    /// Their aid.
    pub aid: Aid,
    /// The lowest and the highest expected edits for each 100 words of the source.
    pub rate: [u32; 2],
    /// How many they are.
    pub segments: usize,
    /// Their source words.
    pub words: usize,
    /// Their share of the job's edits.
    pub edits: f64,
    /// Their share of its time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

/// A sum over a job.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Total {
    /// The job is as likely to take more as less.
    pub expected: f64,
    /// Holds nine in ten jobs that are like the model's dev set. An older model has none.
    pub interval: Option<[f64; 2]>,
}

impl Effort {
    pub(crate) fn quote(&self, costs: &[Cost]) -> Quote {
        let edits = Vec::from_iter(costs.iter().map(|it| f64::from(it.edits)));
        let seconds = Vec::from_iter(costs.iter().filter_map(|it| it.seconds.map(f64::from)));
        let timing = self.seconds.as_ref();
        let mut quote = Quote {
            bands: Vec::new(),
            edits: Total::simulated(&edits, 1.0, &self.edit_ratios),
            seconds: timing.map(|it| Total::simulated(&seconds, 0.0, &it.ratios)),
        };
        let scale =
            |total: Total, parts: &[f64]| total.expected / parts.iter().sum::<f64>().max(1e-9);
        let scales = (
            scale(quote.edits, &edits),
            quote.seconds.map(|it| scale(it, &seconds)),
        );
        let mut bands = BTreeMap::<_, Vec<&Cost>>::new();
        for cost in costs {
            let rate = 100.0 * cost.edits / cost.words.max(1) as f32;
            let band = BANDS[..BANDS.len() - 1].partition_point(|&end| end as f32 <= rate);
            bands.entry((cost.aid, band)).or_default().push(cost);
        }
        quote
            .bands
            .extend(bands.into_iter().map(|((aid, band), own)| {
                let sum =
                    |part: fn(&Cost) -> f32| own.iter().map(|it| f64::from(part(it))).sum::<f64>();
                Band {
                    aid,
                    rate: [band.checked_sub(1).map_or(0, |it| BANDS[it]), BANDS[band]],
                    segments: own.len(),
                    words: own.iter().map(|it| it.words).sum(),
                    edits: scales.0 * sum(|it| it.edits),
                    seconds: scales
                        .1
                        .map(|scale| scale * sum(|it| it.seconds.unwrap_or_default())),
                }
            }));
        quote
    }
}

impl Total {
    /// Each simulated segment errs as one of dev did, by a ratio of costs that have `offset` added.
    /// Dev is resampled for each job, since it is only a sample itself.
    fn simulated(expected: &[f64], offset: f64, ratios: &[f32]) -> Self {
        if ratios.is_empty() {
            return Self {
                expected: expected.iter().sum(),
                interval: None,
            };
        }
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut draw = |from: &[f32]| from[random.random_range(0..from.len())];
        let job = |_| {
            let dev = Vec::from_iter(ratios.iter().map(|_| draw(ratios)));
            let costs = expected
                .iter()
                .map(|it| (it + offset) * f64::from(draw(&dev)) - offset);
            costs.sum::<f64>().max(0.0)
        };
        let jobs = (BUDGET / expected.len().max(1)).clamp(100, 1000);
        let mut totals = Vec::from_iter((0..jobs).map(job));
        totals.sort_by(f64::total_cmp);
        Self {
            expected: totals[jobs / 2],
            interval: Some([totals[jobs / 20], totals[jobs - 1 - jobs / 20]]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nine_in_ten_jobs_lie_within_their_intervals() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
        let mut ratio = || random.random_range(-1.5..1.5_f32).exp();
        let expected = Vec::from_iter((1..=40).map(f64::from));
        let inside = (0..200).filter(|_| {
            let dev = Vec::from_iter((0..60).map(|_| ratio()));
            let [low, high] = Total::simulated(&expected, 0.0, &dev).interval.unwrap();
            (low..high).contains(
                &expected
                    .iter()
                    .map(|it| it * f64::from(ratio()))
                    .sum::<f64>(),
            )
        });
        assert!((168..=192).contains(&inside.count()));
    }
}
