//! Online MIRA (Crammer and Singer, 2003): one step for each segment, as its reference arrives.

use serde::{Deserialize, Serialize};

use crate::{Error, NBestList, Objective, mira};

/// Weights that go on learning. It serialises whole, so that learning can stop and resume.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OnlineMira {
    latest: Vec<f64>,
    mean: Vec<f64>,
    steps: u64,
}

impl OnlineMira {
    /// The mean is in effect that of this many steps, so that it can follow a change in the text.
    const WINDOW: u64 = 1000;

    /// Starts from these weights.
    pub fn new(weights: &[f32]) -> Self {
        let latest = Vec::from_iter(weights.iter().map(|&weight| f64::from(weight)));
        Self {
            mean: latest.clone(),
            latest,
            steps: 0,
        }
    }

    /// The weights to decode with: the mean of those of the recent steps.
    pub fn weights(&self) -> Vec<f32> {
        self.mean.iter().map(|&weight| weight as f32).collect()
    }

    /// Moves towards the list's hope and away from its fear, by at most `limit` times the
    /// difference of their features.
    pub fn learn(
        &mut self,
        mut list: NBestList,
        objective: Objective,
        limit: f32,
    ) -> Result<(), Error> {
        if !list.fits(self.latest.len()) {
            return Err(Error::List {
                number: 1,
                weights: self.latest.len(),
            });
        }
        list.compute_stats(objective);
        // So that one wrong word costs about 1, however long the segment is.
        let scale = list.reference_words() as f64 / 100.0;
        let gain = |candidate| scale * objective.merit(list.stats(candidate));
        let gains = Vec::from_iter((0..list.len()).map(gain));
        mira::update(&mut self.latest, &list, &gains, limit.into());
        self.steps += 1;
        for (mean, weight) in self.mean.iter_mut().zip(&self.latest) {
            *mean += (weight - *mean) / self.steps.min(Self::WINDOW) as f64;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list() -> NBestList {
        let mut list = NBestList::new(&["die", "Datei"]);
        list.add(&["der", "Datei"], &[1.0, 0.0]);
        list.add(&["die", "Datei"], &[0.0, 1.0]);
        list
    }

    #[test]
    fn one_free_step_gives_the_better_candidate_a_margin_of_its_gain() {
        let mut mira = OnlineMira::new(&[0.5, 0.0]);
        mira.learn(list(), Objective::Ter, 10.0).unwrap();
        assert_eq!(mira.weights(), [-0.25, 0.75]);
        mira.learn(list(), Objective::Ter, 10.0).unwrap();
        assert_eq!(mira.weights(), [-0.25, 0.75]);
    }

    #[test]
    fn a_step_keeps_to_its_limit_and_a_list_must_fit() {
        let mut mira = OnlineMira::new(&[0.5, 0.0]);
        mira.learn(list(), Objective::Ter, 0.25).unwrap();
        assert_eq!(mira.weights(), [0.25, 0.25]);
        let mut narrow = OnlineMira::new(&[1.0]);
        assert!(narrow.learn(list(), Objective::Ter, 0.25).is_err());
    }
}
