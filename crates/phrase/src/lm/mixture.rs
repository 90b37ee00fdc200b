//! Linear mixtures of language models, compiled into one back-off model so that decoding costs no
//! more than before. The n-grams that any part lists are exact; the rest are reached by backing off.

use super::builder::{Ngram, compile};
use super::{END, LanguageModel, NO_CONTEXT, UNKNOWN, vocabulary_of_markers};
use crate::flat::{PairMap, Vocabulary};
use crate::{Error, Result};

/// Rounds of expectation-maximisation; a few dozen settle the third digit.
const ROUNDS: usize = 100;

/// No part is weighed below this, so that its words stay possible.
const LEAST_WEIGHT: f64 = 1e-3;

/// Sums of stored probabilities are no more precise than this.
const PRECISION: f64 = 1e-7;

impl LanguageModel {
    /// The weights of the mixture under which `text` is most likely.
    pub fn mixture_weights<W: AsRef<str>>(models: &[&Self], text: &[Vec<W>]) -> Vec<f64> {
        let mut events: Vec<Vec<f64>> = Vec::new(); // [word, model]
        for segment in text {
            let mut states = Vec::from_iter(models.iter().map(|model| model.begin()));
            for word in segment.iter().map(Some).chain([None]) {
                let next = |(model, state): (&&Self, &mut u32)| {
                    let id = word.map_or(END, |word| model.id(word.as_ref()));
                    let probability = model.probability(state, id);
                    if id == UNKNOWN { 0.0 } else { probability }
                };
                events.push(models.iter().zip(&mut states).map(next).collect());
            }
        }
        // A word that no model knows says nothing about them.
        events.retain(|event| event.iter().any(|&probability| probability > 0.0));
        let mut weights = vec![1.0 / models.len() as f64; models.len()];
        for _ in 0..if events.is_empty() { 0 } else { ROUNDS } {
            let mut shares = vec![LEAST_WEIGHT * events.len() as f64; models.len()];
            for event in &events {
                let parts = || event.iter().zip(&weights).map(|(p, weight)| p * weight);
                let total: f64 = parts().sum();
                for (share, part) in shares.iter_mut().zip(parts()) {
                    *share += part / total;
                }
            }
            let total: f64 = shares.iter().sum();
            weights = shares.iter().map(|share| share / total).collect();
        }
        weights
    }

    /// The mixture of models with these weights, which are positive and add up to 1. A word that
    /// only some of them know gets nothing from the others.
    pub fn mix(models: &[&Self], weights: &[f64]) -> Result<Self> {
        let is_whole = (weights.iter().sum::<f64>() - 1.0).abs() < 1e-6;
        if models.len() != weights.len() || !is_whole || weights.iter().any(|&it| it <= 0.0) {
            return Err(Error::invalid(
                format!(
                    "{} language models have the weights {weights:?}",
                    models.len()
                ),
                "give each a positive weight, and let them add up to 1",
            ));
        }
        let mut words = vocabulary_of_markers();
        let mut parts = Vec::from_iter(models.iter().map(|model| Part::new(model, &mut words)));
        let mut orders = Vec::new();
        for level in 0..models.iter().map(|it| it.order).max().unwrap_or(0) {
            let (mut places, mut keys) = (PairMap::default(), Vec::new());
            for part in &mut parts {
                part.list(level, &mut places, &mut keys);
            }
            let mut sums = vec![0.0; keys.len()];
            for (part, &weight) in parts.iter_mut().zip(weights) {
                part.score(&keys, &words, weight, &mut sums);
            }
            let ngram = |(&[context, word], sum): (&[u32; 2], f64)| Ngram {
                context,
                word,
                log_probability: sum.log10().max(-99.0) as f32,
                log_backoff: 0.0,
            };
            orders.push(keys.iter().zip(sums).map(ngram).collect());
        }
        let mut mixture = compile(words, &orders);
        mixture.normalise();
        Ok(mixture)
    }

    fn probability(&self, state: &mut u32, word: u32) -> f64 {
        10_f64.powf(self.advance(state, word).into())
    }

    /// Each (state, word) that is listed; shorter contexts have the lower states, so come first.
    fn listed(&self) -> Vec<[u32; 2]> {
        let mut keys = Vec::from_iter(self.ngrams.iter().map(|(_, key, _)| key));
        keys.sort_unstable();
        keys
    }

    /// Gives each context the back-off weight with which its probabilities add up to 1.
    fn normalise(&mut self) {
        let listed = self.listed();
        let contexts = listed.chunk_by(|a, b| a[0] == b[0]);
        for ngrams in contexts.filter(|ngrams| ngrams[0][0] != NO_CONTEXT) {
            let state = ngrams[0][0];
            let left_over = |state: u32| {
                let each = ngrams
                    .iter()
                    .map(|&[_, word]| self.probability(&mut { state }, word));
                (1.0 - each.sum::<f64>()).max(PRECISION)
            };
            let weight = left_over(state) / left_over(self.backoffs[state as usize][1]);
            self.backoffs[state as usize][0] = (weight.log10() as f32).to_bits();
        }
    }
}

/// One model, as the mixture grows from order to order.
struct Part<'a> {
    model: &'a LanguageModel,
    listed: Vec<[u32; 2]>,
    /// For each of its words, the mixture's id.
    ids: Vec<u32>,
    /// For each of its states, the words in it.
    depths: Vec<usize>,
    /// For each of its states so far, the place among the mixture's n-grams of that length.
    places: Vec<u32>,
    /// Its state after each of the mixture's n-grams of the last order.
    states: Vec<u32>,
}

impl<'a> Part<'a> {
    fn new(model: &'a LanguageModel, words: &mut Vocabulary) -> Self {
        let ids = (0..model.words.len() as u32).map(|id| words.intern(model.words.word(id)));
        let mut depths = vec![0];
        for &[shorter, _] in &model.origins[1..] {
            depths.push(depths[shorter as usize] + 1);
        }
        Self {
            model,
            listed: model.listed(),
            ids: ids.collect(),
            places: vec![0; depths.len()],
            depths,
            states: vec![NO_CONTEXT],
        }
    }

    /// Adds its n-grams with `level` words of context to the mixture's.
    fn list(&mut self, level: usize, places: &mut PairMap, keys: &mut Vec<[u32; 2]>) {
        let key = |known: &[u32], [state, word]: [u32; 2]| {
            [known[state as usize], self.ids[word as usize]]
        };
        let ours = self
            .listed
            .iter()
            .filter(|[state, _]| self.depths[*state as usize] == level);
        for key in ours.map(|&ngram| key(&self.places, ngram)) {
            if places.get(key).is_none() {
                places.insert(key, [keys.len() as u32, 0]);
                keys.push(key);
            }
        }
        for state in (0..self.depths.len()).filter(|&state| self.depths[state] == level + 1) {
            let place = places.get(key(&self.places, self.model.origins[state]));
            self.places[state] = place.map_or(0, |[place, _]| place);
        }
    }

    /// Adds its share to the probability of each of the mixture's n-grams of the next order.
    fn score(&mut self, keys: &[[u32; 2]], words: &Vocabulary, weight: f64, sums: &mut [f64]) {
        let own = Vec::from_iter((0..words.len() as u32).map(|id| self.model.id(words.word(id))));
        let states = keys.iter().zip(sums).map(|(&[context, word], sum)| {
            let (mut state, id) = (self.states[context as usize], own[word as usize]);
            let probability = self.model.probability(&mut state, id);
            if id != UNKNOWN || word == UNKNOWN {
                *sum += weight * probability;
            }
            state
        });
        self.states = states.collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(lines: &str) -> Vec<Vec<&str>> {
        lines
            .split('/')
            .map(|line| line.split_whitespace().collect())
            .collect()
    }

    fn model(lines: &str, order: usize) -> LanguageModel {
        LanguageModel::train(&text(lines), order).unwrap()
    }

    const FIRST: &str = "a b c / a b d / b c a b / c";
    const SECOND: &str = "a c b / e a b c / a e e / <s> a";

    #[test]
    fn a_listed_ngram_has_the_weighted_sum_of_its_probabilities() {
        let parts = [&model(FIRST, 3), &model(SECOND, 4)];
        let mixture = LanguageModel::mix(&parts, &[0.25, 0.75]).unwrap();
        let last = |model: &LanguageModel, words: &str| {
            let scores = model.word_scores(&text(words)[0]);
            10_f32.powf(scores[scores.len() - 2])
        };
        for words in ["a", "a b", "a c", "a c b", "e a b c"] {
            let sum = 0.25 * last(parts[0], words) + 0.75 * last(parts[1], words);
            assert!((last(&mixture, words) - sum).abs() < 1e-5, "{words}");
        }
        let only_second = 0.75 * last(parts[1], "a e");
        assert!((last(&mixture, "a e") - only_second).abs() < 1e-5);
    }

    #[test]
    fn every_context_of_a_mixture_of_mixtures_adds_up_to_one() {
        let mix = |a, b| LanguageModel::mix(&[&a, &b], &[0.4, 0.6]).unwrap();
        let mixture = mix(
            mix(model(FIRST, 3), model(SECOND, 4)),
            model("f a b / b f", 2),
        );
        for state in 0..mixture.backoffs.len() as u32 {
            let words = 0..mixture.words.len() as u32;
            let sum: f64 = words
                .map(|word| mixture.probability(&mut { state }, word))
                .sum();
            assert!((sum - 1.0).abs() < 1e-4, "{sum} in state {state}");
        }
    }

    #[test]
    fn weights_are_the_shares_of_the_text_that_each_model_explains() {
        let parts = [&model("a a a a", 1), &model("b b b b", 1)];
        let line = "a b a a new ".repeat(100);
        let weights = LanguageModel::mixture_weights(&parts, &text(&line));
        assert!((weights[0] - 0.75).abs() < 0.01, "{weights:?}");
        assert_eq!(
            LanguageModel::mixture_weights::<&str>(&parts, &[]),
            [0.5; 2]
        );
        assert!(LanguageModel::mix(&parts, &[0.5, 0.6]).is_err());
    }
}
