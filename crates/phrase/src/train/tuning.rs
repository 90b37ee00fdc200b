//! Tuning an engine: translate the dev set, optimise on all n-best lists so far, and repeat.

use postedit_tune::{NBestList, Tuner};
use rayon::prelude::*;

use crate::engine::UNKNOWN_PENALTY;
use crate::error::require_parallel;
use crate::{Engine, Error, Input, NBest, Progress, Result, TuneOptions, Watcher};

/// Tuning ends after this many rounds in a row without a better score.
const PATIENCE: usize = 3;

/// What tuning did, in scores of its objective on the dev segments that it used.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct TuneReport {
    /// The score of the weights that the engine had, and then of those of each round.
    pub scores: Vec<f64>,
    /// The score of the weights that it has now: the best of them.
    pub best: f64,
}

impl Engine {
    /// Tunes all weights but that of unknown words, and keeps those that translated the dev set
    /// best. After an error the engine is as it was.
    pub fn tune<W: AsRef<str> + Sync>(
        &mut self,
        inputs: &[Input],
        references: &[Vec<W>],
        options: &TuneOptions,
        watcher: Watcher,
    ) -> Result<TuneReport> {
        let lists = NBest::distinct(options.nbest);
        self.tune_with(inputs, references, options, lists, watcher)
    }

    /// As [`Self::tune`], on `lists` in place of the distinct translations that `options` ask for.
    pub fn tune_with<W: AsRef<str> + Sync>(
        &mut self,
        inputs: &[Input],
        references: &[Vec<W>],
        options: &TuneOptions,
        lists: NBest,
        watcher: Watcher,
    ) -> Result<TuneReport> {
        options.validate()?;
        require_parallel("dev segments", inputs.len(), "references", references.len())?;
        if inputs.is_empty() {
            return Err(Error::invalid(
                "there is no dev segment to tune on",
                "hold some parallel text out of training",
            ));
        }
        let used = inputs.len().min(options.max_segments);
        let segments = (0..used)
            .map(|step| step * inputs.len() / used)
            .map(|index| Segment {
                index,
                input: &inputs[index],
                reference: references[index].iter().map(AsRef::as_ref).collect(),
            });
        let (weights, report) = tune(
            self.clone(),
            &segments.collect::<Vec<_>>(),
            options,
            lists,
            watcher,
        )?;
        self.set_weights(&weights)?;
        Ok(report)
    }
}

struct Segment<'a> {
    index: usize,
    input: &'a Input,
    reference: Vec<&'a str>,
}

fn tune(
    mut engine: Engine,
    dev: &[Segment],
    options: &TuneOptions,
    lists: NBest,
    watcher: Watcher,
) -> Result<(Vec<f32>, TuneReport)> {
    let mut tuner = Tuner::new(
        dev.iter().map(|it| NBestList::new(&it.reference)).collect(),
        options.objective,
    );
    let (mut scores, mut best_round, mut best_weights) = (Vec::new(), 0, engine.weights());
    for round in 0..=options.rounds {
        let wanted = if round == options.rounds {
            NBest::derivations(1)
        } else {
            lists
        };
        let translate = |(segment, list): (&Segment, &mut NBestList)| {
            let mut translations = engine
                .nbest(segment.input, wanted)
                .map_err(|error| error.in_segment(segment.index))?;
            for translation in &mut translations {
                // Its steps of 100 would drown every other feature.
                translation.features[UNKNOWN_PENALTY] = 0.0;
                list.add(&translation.words, &translation.features);
            }
            Ok(translations.swap_remove(0).words)
        };
        let outputs: Vec<Result<_>> = dev
            .par_iter()
            .zip(tuner.lists_mut())
            .with_max_len(8)
            .map(translate)
            .collect();
        let outputs = outputs.into_iter().collect::<Result<Vec<_>>>()?;
        let score = options.objective.score(
            outputs
                .iter()
                .zip(dev)
                .map(|(words, it)| (&words[..], &it.reference[..])),
        );
        scores.push(score);
        Progress::Tuning {
            done: round,
            total: options.rounds,
            score,
        }
        .tell(watcher)?;

        let weights = engine.weights();
        if options.objective.prefers(score, scores[best_round]) {
            (best_round, best_weights) = (round, weights.clone());
        }
        if round == options.rounds || round - best_round == PATIENCE {
            break;
        }
        let mut start = weights.clone();
        start[UNKNOWN_PENALTY] = 0.0;
        let mut better = tuner.optimize(
            &start,
            options.optimizer,
            options.seed.wrapping_add(round as u64),
        )?;
        better[UNKNOWN_PENALTY] = weights[UNKNOWN_PENALTY];
        if better == weights {
            break;
        }
        engine.set_weights(&better)?;
    }
    Ok((
        best_weights,
        TuneReport {
            best: scores[best_round],
            scores,
        },
    ))
}
