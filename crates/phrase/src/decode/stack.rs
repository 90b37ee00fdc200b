//! Hypotheses, and the stack in which they are recombined and pruned.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::coverage::Coverage;
use super::graph::{Graph, Step, rank};
use crate::engine::MAX_LANGUAGE_MODELS;

/// All that later scores depend on. Of hypotheses with equal states only the best goes on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) coverage: Coverage,
    /// The last phrase; its start is 0 unless reordering is lexicalised.
    pub(super) last: [u32; 2],
    pub(super) forward_class: u32,
    /// The typed words that it has still to write.
    pub(super) owed: u32,
    pub(super) contexts: [u32; MAX_LANGUAGE_MODELS],
}

pub(super) struct Hypothesis {
    pub(super) state: State,
    pub(super) step: Step,
    /// The score with that of the future.
    pub(super) promise: f32,
}

/// The stack that is being filled.
pub(super) struct Stack {
    beam: f32,
    best: f32,
    hypotheses: Vec<Hypothesis>,
    places: FxHashMap<State, u32>,
    /// Steps that lost to the hypothesis at a place, if they are wanted.
    recombined: Option<Vec<(u32, Step)>>,
}

impl Stack {
    pub(super) fn new(beam: f32, keep_recombined: bool) -> Self {
        Self {
            beam,
            best: f32::NEG_INFINITY,
            hypotheses: Vec::new(),
            places: FxHashMap::default(),
            recombined: keep_recombined.then(Vec::new),
        }
    }

    #[inline]
    pub(super) fn offer(&mut self, mut hypothesis: Hypothesis) {
        if hypothesis.promise < self.best + self.beam {
            return;
        }
        self.best = self.best.max(hypothesis.promise);
        match self.places.entry(hypothesis.state) {
            Entry::Vacant(entry) => {
                entry.insert(self.hypotheses.len() as u32);
                self.hypotheses.push(hypothesis);
            }
            Entry::Occupied(entry) => {
                let rival = &mut self.hypotheses[*entry.get() as usize];
                if hypothesis.step.score > rival.step.score {
                    std::mem::swap(rival, &mut hypothesis);
                }
                if let Some(recombined) = &mut self.recombined {
                    recombined.push((*entry.get(), hypothesis.step));
                }
            }
        }
    }

    /// Moves the best `size` hypotheses into the graph, and empties the stack for the next.
    pub(super) fn close(
        &mut self,
        size: usize,
        alternatives: usize,
        graph: &mut Graph,
        states: &mut Vec<State>,
    ) {
        let mut kept: Vec<u64> = self
            .hypotheses
            .iter()
            .enumerate()
            .map(|(place, it)| rank(it.promise, place))
            .collect();
        if kept.len() > size {
            kept.select_nth_unstable_by(size, |a, b| b.cmp(a));
            kept.truncate(size);
        }
        kept.sort_unstable_by(|a, b| b.cmp(a));
        let mut losers = self
            .recombined
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default();
        losers.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.score.total_cmp(&a.1.score)));
        for place in kept.into_iter().map(super::graph::place) {
            let hypothesis = &self.hypotheses[place];
            if hypothesis.promise < self.best + self.beam {
                continue;
            }
            let own = &losers[losers.partition_point(|loser| (loser.0 as usize) < place)..];
            let own = own.iter().take_while(|loser| loser.0 as usize == place);
            graph.add(hypothesis.step, own.take(alternatives).map(|loser| loser.1));
            states.push(hypothesis.state);
        }
        self.best = f32::NEG_INFINITY;
        self.hypotheses.clear();
        self.places.clear();
    }
}
