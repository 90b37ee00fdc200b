//! Re-tuning an engine to post-edits of its own output (Green et al., 2014): online AdaGrad on the
//! cross-entropy between the model's ranking of an n-best list and HTER's.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use postedit_core::Prefix;
use postedit_corpus::Form;
use postedit_metrics::{Case, ter};
use postedit_tune::Objective;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::engine::UNKNOWN_PENALTY;
use crate::error::require_range;
use crate::{
    Engine, Error, Input, NBest, Progress, Result, TableBuilder, Translation, TuneReport, Watcher,
};

/// The segments of one update.
const BATCH: usize = 20;
/// AdaGrad's rate for the logarithm of the softmax's scale.
const SCALE_RATE: f32 = 0.7;

/// How an engine is re-tuned: a config's `[engine.retune]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RetuneOptions {
    /// Whether the word and phrase pairs of the post-edits get weights of their own. Default true.
    pub sparse: bool,
    /// Passes over the post-edits. Default 4.
    pub epochs: usize,
    /// The distinct translations of a segment that are ranked. Default 100.
    pub nbest: usize,
    /// How much more the target distribution favours low HTER than Green's does, which is 0.
    /// Default 30.
    pub sharpness: f32,
    /// AdaGrad's rate for the engine's own weights. Default 0.1.
    pub rate: f32,
    /// Its rate for the sparse ones. Default 0.5.
    pub sparse_rate: f32,
    /// The L1 penalty of the sparse ones. Default 0.0001.
    pub l1: f32,
}

impl Default for RetuneOptions {
    fn default() -> Self {
        Self {
            sparse: true,
            epochs: 4,
            nbest: 100,
            sharpness: 30.0,
            rate: 0.1,
            sparse_rate: 0.5,
            l1: 0.0001,
        }
    }
}

impl RetuneOptions {
    /// Refuses a value out of range, naming its key.
    pub fn validate(&self) -> Result<()> {
        require_range("retune.epochs", self.epochs, 1..=100)?;
        require_range("retune.nbest", self.nbest, 2..=1000)?;
        require_range("retune.sharpness", self.sharpness, 0.0..=1000.0)?;
        require_range("retune.rate", self.rate, 0.0..=10.0)?;
        require_range("retune.sparse_rate", self.sparse_rate, 0.0..=10.0)?;
        require_range("retune.l1", self.l1, 0.0..=10.0)
    }
}

/// A source, and the words of its post-edit.
pub type PostEdit = (Input, Vec<String>);

/// A weight, with the sum of its squared gradients.
#[derive(Clone, Copy, Default)]
struct Weight(f32, f32);

impl Weight {
    fn update(&mut self, gradient: f32, rate: f32, l1: f32) {
        self.1 += gradient * gradient;
        let step = rate / (self.1 + 1e-8).sqrt();
        let moved = self.0 - step * gradient;
        self.0 = moved.signum() * (moved.abs() - step * l1).max(0.0);
    }
}

struct Weights {
    dense: Vec<Weight>,
    sparse: FxHashMap<u64, Weight>,
    /// A decoder's scores are far surer than the target. Without a scale of its own, the softmax
    /// would pull every weight towards zero at one speed, and so the small ones past it.
    log_scale: Weight,
}

impl Engine {
    /// The engine that translates `dev` with the lowest TER, of this one and those after each pass
    /// over `train`. Sparse weights are summed into a further score of the first table.
    pub fn retuned(
        &self,
        train: &[PostEdit],
        dev: &[PostEdit],
        options: &RetuneOptions,
        watcher: Watcher,
    ) -> Result<(Self, TuneReport)> {
        options.validate()?;
        let is_plain =
            |it: &crate::TableFeature| it.input_factors == [0] && it.output_factors == [0];
        if options.sparse && !self.tables.first().is_some_and(is_plain) {
            let problem = "sparse features need a first phrase table of plain words";
            return Err(Error::invalid(
                problem,
                "set `engine.retune.sparse = false`",
            ));
        }
        let wanted = |(index, it): (usize, &PostEdit)| match options.sparse {
            true => self.derivation(it).map_err(|error| error.in_segment(index)),
            false => Ok(FxHashSet::default()),
        };
        let wanted: Vec<_> = train
            .par_iter()
            .enumerate()
            .map(wanted)
            .collect::<Result<_>>()?;
        let mut weights = Weights {
            dense: Vec::from_iter(self.weights().into_iter().map(|it| Weight(it, 0.0))),
            sparse: FxHashMap::default(),
            log_scale: Weight::default(),
        };
        let (mut engine, mut best, mut scores) = (self.clone(), self.clone(), Vec::new());
        let (inputs, total) = (
            Vec::from_iter(dev.iter().map(|it| it.0.clone())),
            options.epochs,
        );
        for done in 0..=total {
            let outputs = engine.translate_all(&inputs)?;
            let pairs = outputs.iter().zip(dev);
            let score = Objective::Ter.score(pairs.map(|(own, it)| (&own.words[..], &it.1[..])));
            if scores.iter().all(|&earlier| score < earlier) {
                best = engine.clone();
            }
            scores.push(score);
            let progress = Progress::Tuning { done, total, score };
            progress.tell(watcher)?;
            if done == total {
                break;
            }
            let later: usize = self.tables.iter().skip(1).map(|it| it.weights.len()).sum();
            let column = (!weights.sparse.is_empty()).then_some(weights.dense.len() - later);
            for (batch, wanted) in train.chunks(BATCH).zip(wanted.chunks(BATCH)) {
                weights.learn(&engine, column, batch, wanted, options)?;
                weights.give(&mut engine, column)?;
                progress.tell(watcher)?;
            }
            engine = self.with(&weights)?;
        }
        let lowest = scores.iter().copied().fold(f64::INFINITY, f64::min);
        Ok((
            best,
            TuneReport {
                scores,
                best: lowest,
            },
        ))
    }

    /// The sparse features of the post-edit, as prefix decoding derives it.
    fn derivation(&self, (source, post_edit): &PostEdit) -> Result<FxHashSet<u64>> {
        let mut input = source.clone();
        input.start_with(&Prefix::new(&(post_edit.join(" ") + " "), Form::Tokenized));
        Ok(features(source, &self.translate(&input)?).collect())
    }

    fn with(&self, weights: &Weights) -> Result<Self> {
        let mut engine = self.clone();
        weights.give(&mut engine, None)?;
        if let Some(first) = engine
            .tables
            .first_mut()
            .filter(|_| !weights.sparse.is_empty())
        {
            let mut table = TableBuilder::new(first.weights.len() + 1);
            for mut pair in first.table.pairs() {
                let all = of_pair(&pair.source, &pair.target, pair.links.iter().copied());
                pair.scores.push(weights.sum(all));
                table.push(&pair)?;
            }
            first.table = table.finish().into();
            first.weights.push(1.0);
        }
        Ok(engine)
    }
}

impl Weights {
    fn sum(&self, features: impl IntoIterator<Item = u64>) -> f32 {
        let known = features.into_iter().filter_map(|it| self.sparse.get(&it));
        known.map(|it| it.0).sum()
    }

    /// `column` is the place of the sparse weights' sum among an engine's features.
    fn give(&self, engine: &mut Engine, column: Option<usize>) -> Result<()> {
        let mut weights = Vec::from_iter(self.dense.iter().map(|it| it.0));
        column.into_iter().for_each(|at| weights.insert(at, 1.0));
        engine.set_weights(&weights)
    }

    fn learn(
        &mut self,
        engine: &Engine,
        column: Option<usize>,
        batch: &[PostEdit],
        wanted: &[FxHashSet<u64>],
        options: &RetuneOptions,
    ) -> Result<()> {
        let candidates = |((source, post_edit), wanted): (&PostEdit, &FxHashSet<u64>)| {
            let list = engine.nbest(source, NBest::distinct(options.nbest))?;
            let mut list = Vec::from_iter(list.into_iter().map(|mut it| {
                let own = features(source, &it).filter(|it| wanted.contains(it));
                let sparse = Vec::from_iter(own);
                column.map(|at| it.features.remove(at));
                // Its steps of 100 would drown every other feature.
                it.features[UNKNOWN_PENALTY] = 0.0;
                let dense = it.features.iter().zip(&self.dense).map(|(x, w)| x * w.0);
                let edits = ter(&it.words, post_edit, Case::Sensitive);
                Candidate {
                    score: dense.sum::<f32>() + self.sum(sparse.iter().copied()),
                    gain: (1.0 - edits.score() as f32 / 100.0).max(0.0),
                    dense: it.features,
                    sparse,
                }
            }));
            list.sort_by(|a, b| b.gain.total_cmp(&a.gain));
            Ok(list)
        };
        let lists: Vec<_> = batch
            .par_iter()
            .zip(wanted)
            .map(candidates)
            .collect::<Result<_>>()?;
        let (mut dense, mut sparse) = (
            vec![0.0; self.dense.len()],
            FxHashMap::<u64, f32>::default(),
        );
        let (scale, mut of_scale) = (self.log_scale.0.exp(), 0.0);
        for list in &lists {
            for (candidate, slope) in list.iter().zip(slopes(list, scale, options.sharpness)) {
                let slope = scale * slope / batch.len() as f32;
                of_scale += slope * (candidate.score - list[0].score);
                dense
                    .iter_mut()
                    .zip(&candidate.dense)
                    .for_each(|(sum, x)| *sum += slope * x);
                for feature in &candidate.sparse {
                    *sparse.entry(*feature).or_default() += slope;
                }
            }
        }
        self.log_scale.update(of_scale, SCALE_RATE, 0.0);
        for (weight, gradient) in self.dense.iter_mut().zip(dense) {
            weight.update(gradient, options.rate, 0.0);
        }
        // One that every candidate has gets a gradient of rounding errors, which AdaGrad would follow.
        for (feature, gradient) in sparse.into_iter().filter(|it| it.1.abs() > 1e-5) {
            let weight = self.sparse.entry(feature).or_default();
            weight.update(gradient, options.sparse_rate, options.l1);
        }
        Ok(())
    }
}

struct Candidate {
    dense: Vec<f32>,
    /// Only those that the post-edit has too.
    sparse: Vec<u64>,
    score: f32,
    /// One less its HTER.
    gain: f32,
}

/// The cross-entropy's derivative by each score: the softmax, less the discounted gain. The list has
/// the highest gain first, and equal gains share their first rank.
fn slopes(list: &[Candidate], scale: f32, sharpness: f32) -> Vec<f32> {
    let rank = |own: &Candidate| list.partition_point(|it| it.gain > own.gain) as f32 + 1.0;
    let lead = |it: &Candidate| (sharpness * (it.gain - list[0].gain)).exp();
    let wanted = Vec::from_iter(list.iter().map(|it| lead(it) * it.gain / rank(it).ln_1p()));
    let highest = list.iter().map(|it| it.score).fold(f32::MIN, f32::max);
    let believed = Vec::from_iter(list.iter().map(|it| (scale * (it.score - highest)).exp()));
    let [gains, odds] = [&wanted, &believed].map(|all| all.iter().sum::<f32>());
    let slope = |(q, p): (&f32, &f32)| {
        if gains > 0.0 {
            q / odds - p / gains
        } else {
            0.0
        }
    };
    believed.iter().zip(&wanted).map(slope).collect()
}

fn features<'a>(source: &'a Input, translation: &'a Translation) -> impl Iterator<Item = u64> {
    let words = |all: &'a [String], span: &Range<usize>| {
        Vec::from_iter(all[span.clone()].iter().map(String::as_str))
    };
    translation.phrases.iter().flat_map(move |it| {
        let own = translation
            .links
            .iter()
            .filter(|link| it.target.contains(&link.1));
        let links = own.map(|(s, t)| (s - it.source.start, t - it.target.start));
        of_pair(
            &words(source.words(), &it.source),
            &words(&translation.words, &it.target),
            links,
        )
    })
}

/// Each pair of linked words, and a longer phrase pair as a whole.
fn of_pair(
    source: &[&str],
    target: &[&str],
    links: impl Iterator<Item = (usize, usize)>,
) -> Vec<u64> {
    fn key(feature: impl Hash) -> u64 {
        FxBuildHasher.hash_one(feature)
    }
    let whole = (source.len() + target.len() > 2).then(|| key((source, target)));
    links
        .map(|(s, t)| key((source[s], target[t])))
        .chain(whole)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_raises_the_candidates_with_less_hter() {
        let candidate = |(score, gain)| Candidate {
            dense: Vec::new(),
            sparse: Vec::new(),
            score,
            gain,
        };
        let found = slopes(&[(0.0, 1.0), (0.0, 0.5)].map(candidate), 1.0, 0.0);
        let wanted = 1.0 / 2_f32.ln() / (1.0 / 2_f32.ln() + 0.5 / 3_f32.ln());
        assert!((found[0] - (0.5 - wanted)).abs() < 1e-6 && (found[0] + found[1]).abs() < 1e-6);
        assert_eq!(
            slopes(&[(1.0, 0.0), (0.0, 0.0)].map(candidate), 1.0, 0.0),
            [0.0; 2]
        );
    }
}
