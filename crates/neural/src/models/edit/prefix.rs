//! Starting the samples from what a person has typed.
//!
//! Typed words do not say which MT words they stand for, and deletions come first in a program. So
//! the likely programs for them are laid out as a tree and scored in one pass, and the samples are
//! shared among them by their probabilities. Each then goes on from its own place in the MT.

use postedit_core::Prefix;
use rustc_hash::FxHashMap;

use super::insertion::{Inserted, Insertion};
use crate::search::pieces::Piece;
use crate::vocabulary::program::{self, Cursor, DELETE, INSERT, KEEP, OPERATIONS, Step};
use crate::vocabulary::subwords::{LONGEST_WORD, SPECIAL, Subwords, UNKNOWN, beginning};

/// The places in the MT that are tried, and the subwords that may finish a half word at each.
const PLACES: usize = 8;
const ENDINGS: usize = 4;
/// Stands for the half word where the whole ones are aligned. It is no word of any MT.
const OPEN: &str = " ";

#[derive(Default)]
pub(super) struct Programs {
    /// The nodes of the tree, each after its parent.
    pub(super) cursors: Vec<Cursor>,
    parents: Vec<Option<(usize, Step)>>,
    ends: Vec<End>,
    /// For each way to cut the half word, the subwords that can come next.
    endings: Vec<Vec<u32>>,
}

struct End {
    node: usize,
    half: Half,
}

/// What a program does about the word that is being typed.
#[derive(Clone, Copy, PartialEq)]
enum Half {
    None,
    /// Its last step keeps it.
    Kept,
    /// Its last so many steps insert its start, and one of these `endings` comes next.
    Inserted {
        steps: usize,
        endings: usize,
    },
}

/// Where some samples begin.
pub(super) struct Start {
    pub(super) samples: Vec<u16>,
    pub(super) cursor: Cursor,
    /// The nodes of its steps so far.
    pub(super) path: Vec<usize>,
    /// After the whole typed words: the MT word that it has kept, or the subwords that it has added.
    pub(super) kept: Option<usize>,
    pub(super) inserted: Vec<Inserted>,
}

impl Programs {
    /// None at all for a piece of which nothing is typed.
    pub(super) fn new(piece: &Piece, subwords: &Subwords) -> Self {
        let mut all = Self::default();
        let is_typed = |it: &&Prefix| !it.words.is_empty() || !it.partial.is_empty();
        let Some(Prefix { words, partial, .. }) = piece.prefix.filter(is_typed) else {
            return all;
        };
        (all.cursors, all.parents) = (vec![Cursor::START], vec![None]);
        let split = |word: &str| {
            subwords
                .split(beginning(word))
                .into_iter()
                .take(LONGEST_WORD)
        };
        let mut ids = FxHashMap::from_iter([(OPEN, vec![UNKNOWN])]);
        ids.extend(
            words
                .iter()
                .map(|it| (it.as_str(), split(it).map(|it| it.id).collect())),
        );
        let mt = Vec::from_iter(piece.mt.iter().map(|&word| word.to_owned()));
        // Without the step that would end the program.
        let steps = |words: &[String], passed: usize| {
            let mut steps = program::shortest(&mt[..passed], words, |word| &ids[word]);
            steps.pop();
            steps
        };

        if !partial.is_empty() {
            let same = (0..mt.len()).filter(|&at| mt[at].starts_with(partial.as_str()));
            for steps in likeliest(same.map(|at| [steps(words, at), vec![Step::Keep]].concat())) {
                all.add(&steps, Half::Kept, piece);
            }
            let open = [&words[..], &[OPEN.to_owned()]].concat();
            let programs = likeliest((0..=mt.len()).map(|passed| steps(&open, passed)));
            // The whole word may be cut otherwise than its start, most likely near where that ends.
            let pieces = Vec::from_iter(split(partial));
            for cut in pieces.len().saturating_sub(3)..pieces.len() {
                let rest = String::from_iter(pieces[cut..].iter().map(|it| it.text.as_str()));
                let known = SPECIAL.len() as u32..subwords.len() as u32;
                all.endings.push(
                    known
                        .filter(|&id| subwords.text(id).starts_with(&rest))
                        .collect(),
                );
                let begun = Vec::from_iter(pieces[..cut].iter().map(|it| Step::Insert(it.id)));
                let half = Half::Inserted {
                    steps: cut,
                    endings: all.endings.len() - 1,
                };
                for steps in programs
                    .iter()
                    .filter(|_| !begun.contains(&Step::Insert(UNKNOWN)))
                {
                    all.add(&[&steps[..steps.len() - 1], &begun].concat(), half, piece);
                }
            }
        }
        // These also stand in if nothing can finish the half word.
        let programs = (0..=mt.len()).map(|passed| steps(words, passed));
        for steps in likeliest(programs.filter(|it| it.last() != Some(&Step::Delete))) {
            all.add(&steps, Half::None, piece);
        }
        all
    }

    fn add(&mut self, steps: &[Step], half: Half, piece: &Piece) {
        let node = steps.iter().fold(0, |parent, &step| {
            let known = self
                .parents
                .iter()
                .position(|it| *it == Some((parent, step)));
            known.unwrap_or_else(|| {
                self.cursors
                    .push(self.cursors[parent].after(step, &piece.input));
                self.parents.push(Some((parent, step)));
                self.parents.len() - 1
            })
        });
        self.ends.push(End { node, half });
    }

    /// The nodes before one, from the root on.
    pub(super) fn path(&self, node: usize) -> Vec<usize> {
        let parent = |node: usize| self.parents[node].map(|it| it.0);
        let mut path = Vec::from_iter(std::iter::successors(parent(node), |&it| parent(it)));
        path.reverse();
        path
    }

    /// The nodes at which a subword is inserted, in order.
    pub(super) fn inserting(&self) -> Vec<usize> {
        let steps = self.parents.iter().flatten();
        let whole = steps
            .filter(|it| matches!(it.1, Step::Insert(_)))
            .map(|it| it.0);
        let half = self
            .ends
            .iter()
            .filter(|it| matches!(it.half, Half::Inserted { .. }));
        let mut nodes = Vec::from_iter(whole.chain(half.map(|it| it.node)));
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// From the scores of the `operations` at each node, and the `insertions` at those that insert.
    pub(super) fn starts(
        &self,
        piece: &Piece,
        operations: &[[f32; OPERATIONS]],
        insertions: &FxHashMap<usize, Insertion>,
        samples: usize,
    ) -> Vec<Start> {
        let chance = |node: usize, step: Step| {
            let scores = operations[node].map(f64::from);
            let (column, of_subword) = match step {
                Step::Keep => (KEEP, 1.0),
                Step::Delete => (DELETE, 1.0),
                Step::Insert(id) => (INSERT, insertions[&node].probability(id, &piece.input)),
            };
            let all: f64 = scores.iter().map(|it| (it - scores[column]).exp()).sum();
            f64::from(of_subword).max(1e-20).ln() - all.ln()
        };
        let mut scores = Vec::with_capacity(self.parents.len());
        for parent in &self.parents {
            scores.push(parent.map_or(0.0, |(node, step)| scores[node] + chance(node, step)));
        }
        let mut ways = Vec::new();
        for end in &self.ends {
            let Half::Inserted { endings, .. } = end.half else {
                ways.push((scores[end.node], end, None));
                continue;
            };
            let insertion = &insertions[&end.node];
            let each = self.endings[endings].iter();
            let mut each =
                Vec::from_iter(each.map(|&id| (insertion.probability(id, &piece.input), id)));
            each.sort_by(|a, b| b.0.total_cmp(&a.0));
            let way = |&(_, id)| {
                (
                    scores[end.node] + chance(end.node, Step::Insert(id)),
                    end,
                    Some(id),
                )
            };
            ways.extend(each.iter().take(ENDINGS).map(way));
        }
        if ways.iter().any(|it| it.1.half != Half::None) {
            ways.retain(|it| it.1.half != Half::None);
        }
        let peak = ways.iter().map(|it| it.0).fold(f64::MIN, f64::max);
        let total: f64 = ways.iter().map(|it| (it.0 - peak).exp()).sum();
        let (mut share, mut given) = (0.0, 0);
        let start = |(score, end, last): (f64, &End, Option<u32>)| {
            share += (score - peak).exp() / total;
            let first = std::mem::replace(&mut given, (share * samples as f64).round() as u16);
            (first < given).then(|| self.start(end, last, (first..given).collect(), piece))
        };
        ways.into_iter().filter_map(start).collect()
    }

    fn start(&self, end: &End, last: Option<u32>, samples: Vec<u16>, piece: &Piece) -> Start {
        let (mut path, mut cursor) = (self.path(end.node), self.cursors[end.node]);
        let mut inserted = Vec::new();
        if let (Half::Inserted { steps, .. }, Some(last)) = (end.half, last) {
            path.push(end.node);
            let begun = path[path.len() - steps..]
                .iter()
                .map(|&it| self.cursors[it].last_subword);
            inserted.extend(begun.chain([last]).map(Inserted::Known));
            cursor = cursor.after(Step::Insert(last), &piece.input);
        }
        let kept = (end.half == Half::Kept).then(|| cursor.word - 1);
        Start {
            samples,
            cursor,
            path,
            kept,
            inserted,
        }
    }
}

/// Those that keep the most words and delete the fewest.
fn likeliest(programs: impl Iterator<Item = Vec<Step>>) -> Vec<Vec<Step>> {
    let cost = |step: &Step| match step {
        Step::Keep => -3,
        Step::Delete => 1,
        Step::Insert(_) => 0,
    };
    let mut programs = Vec::from_iter(programs);
    programs.sort_by_cached_key(|steps| steps.iter().map(cost).sum::<i32>());
    programs.truncate(PLACES);
    programs
}
