//! Ridge regression on many hashed features.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::lexicon::hash;

pub(super) type Features = Vec<(u32, f32)>;

/// A feature needs so many examples, so that nothing stored rests on one segment.
#[cfg(feature = "train")]
pub(super) const SUPPORT: usize = 3;
/// Values are stored as whole numbers of this size, which are short in JSON.
const UNIT: f32 = 0.001;

pub(super) fn key(parts: &[impl AsRef<str>]) -> u32 {
    let bytes = parts.iter().flat_map(|it| it.as_ref().bytes().chain([0]));
    let hash = hash(bytes);
    (hash ^ (hash >> 32)) as u32
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Sparse(BTreeMap<u32, i32>);

impl Sparse {
    pub(super) fn get(&self, key: u32) -> Option<f32> {
        self.0.get(&key).map(|&it| it as f32 * UNIT)
    }

    pub(super) fn predict(&self, features: &Features) -> f32 {
        let term = |&(key, value): &(u32, f32)| Some(self.get(key)? * value);
        features.iter().filter_map(term).sum()
    }
}

#[cfg(feature = "train")]
impl Sparse {
    /// The most weights that are kept; the largest.
    const MOST: usize = 8000;
    const ITERATIONS: usize = 40;

    pub(super) fn of(values: impl Iterator<Item = (u32, f32)>) -> Self {
        let whole = |(key, value): (u32, f32)| (key, (value / UNIT).round() as i32);
        Self(values.map(whole).collect())
    }

    /// Solves the normal equations by conjugate gradients, with their diagonal as preconditioner.
    pub(super) fn fit(mut rows: Vec<(Features, f32)>, penalty: f64) -> Self {
        let mut keys = Vec::from_iter(rows.iter().flat_map(|row| &row.0).map(|it| it.0));
        keys.sort_unstable();
        let runs = keys.chunk_by(|a, b| a == b);
        let keys = Vec::from_iter(runs.filter(|it| it.len() >= SUPPORT).map(|it| it[0]));
        let (mut residual, mut diagonal) = (vec![0.0; keys.len()], vec![penalty; keys.len()]);
        for (features, target) in &mut rows {
            // From here on, a key is its place among the keys.
            features.retain_mut(|it| keys.binary_search(&it.0).map(|at| it.0 = at as u32).is_ok());
            for &(at, value) in &*features {
                residual[at as usize] += f64::from(value * *target);
                diagonal[at as usize] += f64::from(value * value);
            }
        }
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let add = |to: &mut [f64], scale: f64, from: &[f64]| {
            to.iter_mut().zip(from).for_each(|(a, b)| *a += scale * b);
        };
        let (mut weights, mut direction) = (vec![0.0; keys.len()], vec![0.0; keys.len()]);
        let mut last = f64::INFINITY;
        for _ in 0..Self::ITERATIONS {
            let mut next = Vec::from_iter(residual.iter().zip(&diagonal).map(|(r, d)| r / d));
            let size = dot(&residual, &next);
            if size < 1e-9 {
                break;
            }
            add(&mut next, size / last, &direction);
            (direction, last) = (next, size);
            let mut product = Vec::from_iter(direction.iter().map(|it| penalty * it));
            for (features, _) in &rows {
                let terms = features.iter().map(|it| (it.0 as usize, f64::from(it.1)));
                let sum: f64 = terms.clone().map(|(at, value)| direction[at] * value).sum();
                terms.for_each(|(at, value)| product[at] += sum * value);
            }
            let step = size / dot(&direction, &product);
            add(&mut weights, step, &direction);
            add(&mut residual, -step, &product);
        }
        let effect = |at: usize| weights[at].abs() * diagonal[at].sqrt();
        let mut order = Vec::from_iter(0..keys.len());
        order.sort_by(|&a, &b| effect(b).total_cmp(&effect(a)));
        let kept = order.into_iter().take(Self::MOST);
        Self::of(kept.map(|at| (keys[at], weights[at] as f32)))
    }
}

#[cfg(all(test, feature = "train"))]
mod tests {
    use super::*;

    #[test]
    fn the_weights_behind_the_data_are_found_and_none_rests_on_one_row() {
        let row = |number: u32| {
            let x = (number % 7) as f32;
            let features = vec![
                (1, 1.0),
                (2, x),
                (10 + number % 2, 1.0),
                (100 + number, 1.0),
            ];
            (features, 0.5 * x + (number % 2) as f32 - 2.0)
        };
        let fitted = Sparse::fit((0..700).map(row).collect(), 0.01);
        for (features, target) in (700..714).map(row) {
            assert!((fitted.predict(&features) - target).abs() < 0.01);
        }
        assert_eq!(fitted.get(100), None);
    }
}
