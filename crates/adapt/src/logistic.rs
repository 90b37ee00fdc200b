//! How far a rule's record can be trusted: logistic regression, learned one outcome at a time.
//!
//! The weights have a Gaussian belief, updated as by a Kalman filter. That needs no learning rate,
//! and far fewer outcomes than gradient descent does on such correlated features.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// An edit that leaves TER as it was still costs the translator a look, and often BLEU.
pub(crate) const IDLE_WEIGHT: f64 = 0.25;
/// The variance of each weight before any outcome.
const PRIOR_VARIANCE: f64 = 0.1;
/// What each outcome adds to that variance, so that the weights can follow a new kind of text.
const DRIFT: f64 = 1e-9;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OnlineLogistic {
    mean: Vec<f64>,
    covariance: Vec<f64>, // [feature, feature]
}

impl OnlineLogistic {
    pub(crate) fn new(features: usize) -> Self {
        let mut covariance = vec![0.0; features * features];
        for variance in covariance.iter_mut().step_by(features + 1) {
            *variance = PRIOR_VARIANCE;
        }
        Self {
            mean: vec![0.0; features],
            covariance,
        }
    }

    /// The log odds that a rule helps rather than harms, less their standard deviation: a kind of
    /// rule of which little is known is not trusted.
    pub(crate) fn log_odds(&self, features: &[f32]) -> f32 {
        let variance = dot(&self.spread(features), features);
        (dot(&self.mean, features) - variance.max(0.0).sqrt()) as f32
    }

    /// The probability, or the share, by the mean of the weights.
    pub(crate) fn expected(&self, features: &[f32]) -> f32 {
        probability(dot(&self.mean, features) as f32)
    }

    /// Learns one outcome, a yes or no or a share, which counts `weight` times.
    pub(crate) fn learn(&mut self, features: &[f32], outcome: impl Into<f64>, weight: f64) {
        let spread = self.spread(features);
        let expected = f64::from(self.expected(features));
        // The floor keeps one surprise from throwing the weights far.
        let curvature = weight * (expected * (1.0 - expected)).max(0.01);
        let damping = 1.0 / (1.0 + curvature * dot(&spread, features));
        let step = weight * damping * (outcome.into() - expected);
        let rows = self.covariance.chunks_exact_mut(spread.len());
        for (i, (row, mean)) in rows.zip(&mut self.mean).enumerate() {
            *mean += step * spread[i];
            for (covariance, other) in row.iter_mut().zip(&spread) {
                *covariance -= curvature * damping * (spread[i] * other);
            }
            row[i] += DRIFT;
        }
    }

    fn spread(&self, features: &[f32]) -> Vec<f64> {
        let rows = self.covariance.chunks_exact(self.mean.len());
        rows.map(|row| dot(row, features)).collect()
    }
}

/// Insertions, deletions and replacements earn trust by different signs, so each has its own.
pub(crate) fn kind(span: &Range<usize>, new_words: usize) -> usize {
    match (span.len(), new_words) {
        (0, _) => 0,
        (_, 0) => 1,
        _ => 2,
    }
}

pub(crate) fn probability(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}

fn dot(weights: &[f64], features: &[f32]) -> f64 {
    let pairs = weights.iter().zip(features);
    pairs
        .map(|(weight, &value)| weight * f64::from(value))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trust_starts_below_even_odds_and_comes_to_match_the_outcomes() {
        let mut trust = OnlineLogistic::new(2);
        let (good, bad) = ([1.0, 2.0], [1.0, -2.0]);
        assert!(trust.log_odds(&good) < 0.0);
        for round in 0..5000 {
            trust.learn(&good, round % 10 != 0, 1.0);
            trust.learn(&bad, round % 4 == 0, 1.0);
        }
        let found = [good, bad].map(|features| probability(trust.log_odds(&features)));
        assert!((found[0] - 0.9).abs() < 0.02, "{found:?}");
        assert!((found[1] - 0.25).abs() < 0.02, "{found:?}");
    }
}
