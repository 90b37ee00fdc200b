//! The best path through each step of a search, in time linear in the graph.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::graph::{Graph, Path, Step};
use super::options::Options;

/// A hash of some words, from which that of a longer text follows without reading them again.
#[derive(Clone, Copy)]
struct Fingerprint {
    hash: u64,
    /// The base to the power of the number of words.
    power: u64,
}

impl Fingerprint {
    const EMPTY: Self = Self { hash: 0, power: 1 };
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

    fn of(step: Step, options: &Options) -> Self {
        let mut all = Self::EMPTY;
        if let Some(option) = step.option() {
            options.visit_target(options.get(option), 0, |word| {
                all = all.then(Self {
                    hash: FxBuildHasher.hash_one(word),
                    power: Self::BASE,
                });
            });
        }
        all
    }

    fn then(self, next: Self) -> Self {
        Self {
            hash: self.hash.wrapping_mul(next.power).wrapping_add(next.hash),
            power: self.power.wrapping_mul(next.power),
        }
    }
}

/// The best way from a node to the goal.
#[derive(Clone, Copy)]
struct Onward {
    /// By how much the best path through the node trails the best of all.
    loss: f32,
    /// The next node, and the option that leads there.
    next: Option<(usize, u32)>,
    words: Fingerprint,
}

/// Best first, and each text once.
pub(super) fn of<'a>(graph: &'a Graph, options: &Options) -> impl Iterator<Item = Path> + 'a {
    let nodes = graph.nodes();
    let goal = nodes.len() - 1;
    let mut before = vec![Fingerprint::EMPTY];
    for steps in &nodes[1..] {
        before.push(before[steps[0].previous as usize].then(Fingerprint::of(steps[0], options)));
    }
    let mut onward: Vec<Option<Onward>> = vec![None; nodes.len()];
    onward[goal] = Some(Onward {
        loss: 0.0,
        next: None,
        words: Fingerprint::EMPTY,
    });
    let mut passages = Vec::new();
    for (node, steps) in nodes.iter().enumerate().rev() {
        let Some(rest) = onward[node] else { continue };
        for &step in *steps {
            let (previous, loss) = (
                step.previous as usize,
                rest.loss + (steps[0].score - step.score),
            );
            let words = Fingerprint::of(step, options).then(rest.words);
            passages.push((loss, before[previous].then(words).hash, step, node));
            if onward[previous].is_none_or(|known| loss < known.loss) {
                let next = Some((node, step.option));
                onward[previous] = Some(Onward { loss, next, words });
            }
        }
    }
    passages.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut seen = FxHashSet::default();
    passages.retain(|passage| seen.insert(passage.1));
    passages.into_iter().map(move |(loss, _, step, node)| {
        let back = std::iter::successors(Some(step), |step| Some(graph.step(step.previous)));
        let mut options: Vec<u32> = back.map_while(Step::option).collect();
        options.reverse();
        let next = |node: usize| onward[node].and_then(|it| it.next);
        options.extend(std::iter::successors(next(node), |it| next(it.0)).map(|it| it.1));
        Path {
            options,
            score: nodes[goal][0].score - loss,
        }
    })
}
