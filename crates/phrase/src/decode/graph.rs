//! What the search leaves behind, and its paths in the order of their scores.

use std::collections::BinaryHeap;

use crate::flat::Rows;

/// One integer that sorts by score, and among equal scores puts the lower place higher.
#[inline]
pub(super) fn rank(score: f32, place: usize) -> u64 {
    let bits = score.to_bits();
    let ordered = if score.is_sign_negative() {
        !bits
    } else {
        bits | 1 << 31
    };
    u64::from(ordered) << 32 | u64::from(!(place as u32))
}

/// The place that went into a [`rank`].
#[inline]
pub(super) fn place(rank: u64) -> usize {
    !(rank as u32) as usize
}

/// One way into a node: an option applied to an earlier node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) previous: u32,
    pub(super) option: u32,
    /// The score of the best path that ends with this step.
    pub(super) score: f32,
}

impl Step {
    pub(super) const START: Self = Self {
        previous: 0,
        option: u32::MAX,
        score: 0.0,
    };

    pub(super) fn new(previous: u32, option: u32, score: f32) -> Self {
        Self {
            previous,
            option,
            score,
        }
    }

    pub(super) fn option(self) -> Option<u32> {
        (self.option != Self::START.option).then_some(self.option)
    }
}

/// The steps into each node, best first. The first node is the start, and the last the goal.
#[derive(Default)]
pub(super) struct Graph {
    nodes: Rows<Step>,
}

/// A derivation: its options in the order of the target.
pub(super) struct Path {
    pub(super) options: Vec<u32>,
    pub(super) score: f32,
}

/// A path that follows its parent back from the goal as far as `node`, enters that by step number
/// `choice`, and takes the best steps before it.
#[derive(Clone, Copy)]
struct Detour {
    parent: Option<usize>,
    node: u32,
    choice: usize,
    score: f32,
}

impl Graph {
    pub(super) fn add(&mut self, best: Step, others: impl Iterator<Item = Step>) {
        self.nodes.push(std::iter::once(best).chain(others));
    }

    pub(super) fn step(&self, node: u32) -> Step {
        self.nodes[node as usize][0]
    }

    /// The steps into each node.
    pub(super) fn nodes(&self) -> Vec<&[Step]> {
        self.nodes.iter().collect()
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = Path> {
        let goal = self.nodes.len() as u32 - 1;
        let mut detours = vec![Detour {
            parent: None,
            node: goal,
            choice: 0,
            score: self.step(goal).score,
        }];
        let mut queue = BinaryHeap::from([rank(detours[0].score, 0)]);
        std::iter::from_fn(move || {
            let number = place(queue.pop()?);
            let detour = detours[number];
            let mut turns: Vec<Detour> = std::iter::successors(Some(detour), |turn| {
                turn.parent.map(|parent| detours[parent])
            })
            .collect();
            // Queues `from` with the next worse step in place of its own.
            let mut offer = |from: Detour| {
                if let [this, next, ..] = self.nodes[from.node as usize][from.choice..] {
                    let score = from.score + (next.score - this.score);
                    queue.push(rank(score, detours.len()));
                    detours.push(Detour {
                        choice: from.choice + 1,
                        score,
                        ..from
                    });
                }
            };
            offer(detour);
            let (mut options, mut node) = (Vec::new(), goal);
            while node != 0 {
                if turns.is_empty() {
                    offer(Detour {
                        parent: Some(number),
                        node,
                        choice: 0,
                        score: detour.score,
                    });
                }
                let choice = turns
                    .pop_if(|turn| turn.node == node)
                    .map_or(0, |turn| turn.choice);
                let step = self.nodes[node as usize][choice];
                options.push(step.option);
                node = step.previous;
            }
            options.reverse();
            Some(Path {
                options,
                score: detour.score,
            })
        })
    }
}
