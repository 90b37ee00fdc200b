//! Stack search. Stack `n` holds hypotheses that translate `n` words; it is filled by extending
//! those of earlier stacks, the most promising extension first, until its budget is spent.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use super::coverage::FutureScores;
use super::graph::{Graph, Step, rank};
use super::options::Options;
use super::stack::{Hypothesis, Stack, State};
use super::typed::UNWRITTEN;
use crate::engine::DISTORTION;
use crate::reordering::Orientation;
use crate::{Engine, lm};

/// A very long segment gets narrower stacks, so that its graph stays within these numbers.
const MAX_HYPOTHESES: usize = 2_000_000;
const MAX_RECOMBINED: usize = 20_000_000;

/// A hypothesis and a span that it may translate next, with the options not yet tried.
struct Extension {
    node: u32,
    options: Range<u32>,
    /// The hypothesis's score with the cost of moving to the span.
    score: f32,
    future: f32,
    orientation: Orientation,
}

struct Search<'a> {
    engine: &'a Engine,
    options: &'a Options<'a>,
    future: FutureScores,
    graph: Graph,
    /// The coverage and contexts of each node of the graph.
    states: Vec<State>,
    /// For each stack, the extensions that lead into it.
    pending: Vec<Vec<Extension>>,
    stack: Stack,
}

/// Searches, and keeps for each hypothesis up to `alternatives` that were recombined into it.
pub(super) fn run(engine: &Engine, options: &Options, alternatives: usize) -> Graph {
    let (limits, words) = (&engine.settings.search, options.words());
    let size = limits.stack_size.min(MAX_HYPOTHESES / words.max(1));
    let mut search = Search {
        engine,
        options,
        future: FutureScores::new(options, limits.distortion_limit),
        graph: Graph::default(),
        states: Vec::new(),
        pending: std::iter::repeat_with(Vec::new).take(words + 1).collect(),
        stack: Stack::new(limits.beam_threshold.ln(), alternatives > 0),
    };
    let mut state = State {
        owed: options.typed_words(),
        ..State::default()
    };
    for (context, feature) in state.contexts.iter_mut().zip(&engine.language_models) {
        *context = feature.model.begin();
    }
    let score = if words == 0 {
        search.finish(&mut state)
    } else {
        0.0
    };
    search.stack.offer(Hypothesis {
        state,
        step: Step {
            score,
            ..Step::START
        },
        promise: score,
    });
    for translated in 0..=words {
        search.fill(translated);
        let first = search.states.len();
        let spare = if translated == words {
            usize::MAX
        } else {
            MAX_RECOMBINED / (words * size)
        };
        search.stack.close(
            size,
            alternatives.min(spare),
            &mut search.graph,
            &mut search.states,
        );
        for node in first..search.states.len() {
            search.plan(node as u32, translated);
        }
    }
    search.graph
}

impl Search<'_> {
    /// Notes every span that a hypothesis may translate next.
    fn plan(&mut self, node: u32, translated: usize) {
        let (settings, options) = (&self.engine.settings, self.options);
        if translated == options.words() {
            return;
        }
        let (State { coverage, owed, .. }, step) =
            (self.states[node as usize], self.graph.step(node));
        let (previous, forward) = match step.option() {
            Some(option) => (
                options.get(option).span.clone(),
                options.get(option).forward,
            ),
            None => (0..0, [0.0; 4]),
        };
        let (gap, limit) = (coverage.gap(), settings.search.distortion_limit);
        for start in gap..options.words().min(gap + limit.max(1)) {
            if previous.end.abs_diff(start) > limit {
                continue;
            }
            // A phrase that leaves a gap must end within a jump of it.
            let room = coverage.free_from(start).min(if start == gap {
                usize::MAX
            } else {
                gap + limit - start
            });
            for span in options
                .starting_at(start, owed)
                .iter()
                .take_while(|span| span.length <= room)
            {
                let next = start..start + span.length;
                let orientation = Orientation::between(&previous, &next);
                let distortion =
                    coverage.distortion(&previous, &next, settings.search.early_distortion);
                self.pending[translated + span.length].push(Extension {
                    node,
                    options: span.options.clone(),
                    score: step.score
                        + settings.penalties[DISTORTION] * distortion
                        + forward[orientation as usize],
                    future: self.future.of(coverage.with(&next)),
                    orientation,
                });
            }
        }
    }

    fn fill(&mut self, translated: usize) {
        let mut extensions = std::mem::take(&mut self.pending[translated]);
        let budget = self.engine.settings.search.expansions;
        if budget == 0 {
            for extension in &extensions {
                extension
                    .options
                    .clone()
                    .for_each(|option| self.extend(extension, option));
            }
            return;
        }
        // An extension is ranked by its next option, before any language model is asked.
        let options = self.options;
        let ranked = |place: usize, extension: &Extension| {
            let option = options.get(extension.options.start);
            let gain = option.estimate + option.backward[extension.orientation as usize];
            rank(extension.score + extension.future + gain, place)
        };
        let mut queue: BinaryHeap<u64> = extensions
            .iter()
            .enumerate()
            .map(|(place, it)| ranked(place, it))
            .collect();
        for _ in 0..budget {
            let Some(mut best) = queue.peek_mut() else {
                break;
            };
            let place = super::graph::place(*best);
            let extension = &mut extensions[place];
            self.extend(extension, extension.options.start);
            extension.options.start += 1;
            if extension.options.is_empty() {
                PeekMut::pop(best);
            } else {
                *best = ranked(place, extension);
            }
        }
    }

    #[inline]
    fn extend(&mut self, extension: &Extension, number: u32) {
        let option = self.options.get(number);
        let mut state = self.states[extension.node as usize];
        let mut score =
            extension.score + option.score + option.backward[extension.orientation as usize];
        for (model, feature) in self.engine.language_models.iter().enumerate() {
            score += feature.weight
                * feature
                    .model
                    .advance_over(&mut state.contexts[model], self.options.ids(option, model));
        }
        state.coverage = state.coverage.with(&option.span);
        let start = if self.engine.settings.reordering.is_some() {
            option.span.start
        } else {
            0
        };
        state.last = [start as u32, option.span.end as u32];
        (state.forward_class, state.owed) = (option.forward_class, option.owed);
        if state.coverage.gap() == self.options.words() {
            score += self.finish(&mut state);
        }
        let step = Step::new(extension.node, number, score);
        self.stack.offer(Hypothesis {
            state,
            step,
            promise: score + extension.future + self.options.debts[state.owed as usize],
        });
    }

    /// Scores the end of the segment. All complete hypotheses then recombine into one goal.
    fn finish(&self, state: &mut State) -> f32 {
        let State {
            mut contexts, owed, ..
        } = std::mem::take(state);
        let models = self.engine.language_models.iter().zip(&mut contexts);
        models
            .map(|(feature, context)| {
                feature.weight * feature.model.advance_over(context, &[lm::END])
            })
            .sum::<f32>()
            + UNWRITTEN * owed as f32
    }
}
