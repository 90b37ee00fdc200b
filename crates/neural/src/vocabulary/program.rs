//! Edit programs: a pointer walks along the MT's words, and each step keeps the word, deletes it,
//! or inserts a subword before it. Keeping at the end of the MT ends the program.

use serde::{Deserialize, Serialize};

use super::input::Input;
use super::subwords::{DELETED, START};

/// The columns of the decoder's scores, and the rows of its operation embedding.
pub(crate) const KEEP: usize = 0;
pub(crate) const DELETE: usize = 1;
pub(crate) const INSERT: usize = 2;
pub(crate) const OPERATIONS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "u32", from = "u32")]
pub(crate) enum Step {
    Keep,
    Delete,
    Insert(u32),
}

// Stored as one small number: the ids of special subwords are never inserted, so two are free.
impl From<Step> for u32 {
    fn from(step: Step) -> Self {
        match step {
            Step::Keep => START,
            Step::Delete => DELETED,
            Step::Insert(subword) => subword,
        }
    }
}

impl From<u32> for Step {
    fn from(stored: u32) -> Self {
        match stored {
            START => Self::Keep,
            DELETED => Self::Delete,
            subword => Self::Insert(subword),
        }
    }
}

/// Where a program stands, and what it has just done: all that the decoder is fed at a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    /// The steps taken so far.
    pub(crate) steps: u32,
    /// The MT word under the pointer.
    pub(crate) word: usize,
    pub(crate) last_operation: usize,
    pub(crate) last_subword: u32,
}

impl Cursor {
    pub(crate) const START: Self = Self {
        steps: 0,
        word: 0,
        last_operation: OPERATIONS,
        last_subword: START,
    };

    /// The cursor after `step`, which must not be the one that ends the program.
    pub(crate) fn after(self, step: Step, input: &Input) -> Self {
        let (last_operation, last_subword, word) = match step {
            Step::Keep => (KEEP, input.last_subword(self.word), self.word + 1),
            Step::Delete => (DELETE, DELETED, self.word + 1),
            Step::Insert(subword) => (INSERT, subword, self.word),
        };
        Self {
            steps: self.steps + 1,
            word,
            last_operation,
            last_subword,
        }
    }
}

/// The program that keeps the most words. Where words change, the deletions come first.
pub(crate) fn shortest<'a, 's>(
    mt: &[String],
    pe: &'a [String],
    subwords: impl Fn(&'a str) -> &'s [u32],
) -> Vec<Step> {
    let columns = pe.len() + 1;
    // The longest common subsequence of `mt[i..]` and `pe[j..]`.
    let mut common = vec![0u16; (mt.len() + 1) * columns];
    for i in (0..mt.len()).rev() {
        for j in (0..pe.len()).rev() {
            let cell = i * columns + j;
            common[cell] = if mt[i] == pe[j] {
                common[cell + columns + 1] + 1
            } else {
                common[cell + columns].max(common[cell + 1])
            };
        }
    }
    let (mut i, mut j, mut steps) = (0, 0, Vec::new());
    while i < mt.len() || j < pe.len() {
        if mt.get(i) == pe.get(j) {
            steps.push(Step::Keep);
            (i, j) = (i + 1, j + 1);
        } else if i < mt.len() && common[i * columns + j] == common[(i + 1) * columns + j] {
            steps.push(Step::Delete);
            i += 1;
        } else {
            steps.extend(subwords(&pe[j]).iter().copied().map(Step::Insert));
            j += 1;
        }
    }
    steps.push(Step::Keep);
    steps
}

#[cfg(all(test, feature = "train"))]
mod tests {
    use rand::RngExt;

    use super::Step::*;
    use super::*;

    fn program(mt: &[String], pe: &[String]) -> Vec<Step> {
        shortest(mt, pe, |word| {
            &[10, 11, 12, 13][word.parse::<usize>().unwrap()..][..1]
        })
    }

    #[test]
    fn a_replacement_deletes_before_it_inserts() {
        let [mt, pe] = [["0", "1", "3"], ["0", "2", "3"]].map(|words| words.map(String::from));
        assert_eq!(program(&mt, &pe), [Keep, Delete, Insert(12), Keep, Keep]);
    }

    #[test]
    fn running_a_program_on_the_mt_gives_the_post_edit() {
        let mut rng = crate::random::seeded(&[5]);
        for _ in 0..300 {
            let [mt, pe]: [Vec<String>; 2] = [(); 2].map(|()| {
                (0..rng.random_range(0..9))
                    .map(|_| rng.random_range(0..4).to_string())
                    .collect()
            });
            let (mut words, mut written) = (mt.iter().cloned(), Vec::new());
            for step in program(&mt, &pe) {
                match Step::from(u32::from(step)) {
                    Keep => written.extend(words.next()),
                    Delete => assert!(words.next().is_some()),
                    Insert(id) => written.push((id - 10).to_string()),
                }
            }
            assert_eq!((written, words.next()), (pe, None));
        }
    }
}
