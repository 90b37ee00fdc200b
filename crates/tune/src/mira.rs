//! Batch MIRA: each segment in turn pulls the weights towards its hope and away from its fear.

use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::list::first_maximum;
use crate::{NBestList, Stats, Tuner};

const EPOCHS: usize = 20;
/// The largest step, as a multiple of the difference in features.
const STEP_LIMIT: f64 = 0.01;

pub(crate) fn optimize(tuner: &Tuner, start: Vec<f64>, random: &mut impl Rng) -> Vec<f64> {
    let mut order: Vec<usize> = (0..tuner.lists.len()).collect();
    let (mut weights, mut mean, mut steps) = (start.clone(), start.clone(), 0.0);
    let mut best = (tuner.merit(&start), start);
    for _ in 0..EPOCHS {
        let gains = gains(tuner, &mean);
        order.shuffle(random);
        for &segment in &order {
            update(
                &mut weights,
                &tuner.lists[segment],
                &gains[segment],
                STEP_LIMIT,
            );
            steps += 1.0;
            mean.iter_mut()
                .zip(&weights)
                .for_each(|(mean, weight)| *mean += (weight - *mean) / steps);
        }
        let merit = tuner.merit(&mean);
        if merit > best.0 {
            best = (merit, mean.clone());
        }
    }
    best.1
}

/// The corpus's score with each candidate in place of its segment's present choice, scaled so that
/// one wrong word costs about 1. This needs no sentence-level stand-in for the metric.
fn gains(tuner: &Tuner, weights: &[f64]) -> Vec<Vec<f64>> {
    let chosen: Vec<Stats> = tuner
        .lists
        .par_iter()
        .map(|list| list.stats(list.preferred(weights)))
        .collect();
    let total: Stats = chosen.iter().copied().sum();
    let scale = tuner
        .lists
        .iter()
        .map(NBestList::reference_words)
        .sum::<usize>() as f64
        / 100.0;
    let of_list = |(list, &own): (&NBestList, &Stats)| {
        let others = total - own;
        (0..list.len())
            .map(|candidate| scale * tuner.objective.merit(others + list.stats(candidate)))
            .collect()
    };
    tuner.lists.par_iter().zip(&chosen).map(of_list).collect()
}

pub(crate) fn update(weights: &mut [f64], list: &NBestList, gains: &[f64], limit: f64) {
    let scores: Vec<f64> = list.scores(weights).collect();
    let hope = first_maximum(scores.iter().zip(gains).map(|(score, gain)| score + gain));
    let fear = first_maximum(scores.iter().zip(gains).map(|(score, gain)| score - gain));
    let loss = (gains[hope] - gains[fear]) - (scores[hope] - scores[fear]);
    let difference = list
        .features(hope)
        .iter()
        .zip(list.features(fear))
        .map(|(&h, &f)| f64::from(h) - f64::from(f));
    let norm: f64 = difference.clone().map(|value| value * value).sum();
    if loss > 0.0 && norm > 0.0 {
        let step = (loss / norm).min(limit);
        weights
            .iter_mut()
            .zip(difference)
            .for_each(|(weight, value)| *weight += step * value);
    }
}
