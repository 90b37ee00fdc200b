//! Decoding: from a segment to its options, through the search, to its best translations.

mod coverage;
mod graph;
mod input;
mod options;
mod search;
mod stack;
mod translation;
mod typed;
mod variants;

use rayon::prelude::*;

use self::options::Options;
use crate::error::require_range;
use crate::{Engine, Result};

pub(crate) use self::input::check_length;
pub use self::input::{Input, MAX_SEGMENT_WORDS};
pub use self::translation::{Origin, Translation, UsedPhrase};

/// What an n-best list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NBest {
    size: usize,
    kind: ListKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ListKind {
    Derivations,
    Distinct,
    Variants,
}

impl NBest {
    const MAX_SIZE: usize = 10_000;
    /// The list of a very long segment is cut short, to bound its memory.
    const MAX_WORDS: usize = 2_000_000;
    /// How many derivations are looked at for each distinct translation that is wanted.
    const PATIENCE: usize = 20;

    /// The best derivations, of which several may have the same words.
    pub fn derivations(size: usize) -> Self {
        Self {
            size,
            kind: ListKind::Derivations,
        }
    }

    /// The best derivation of each sequence of words.
    pub fn distinct(size: usize) -> Self {
        Self {
            size,
            kind: ListKind::Distinct,
        }
    }

    /// The best translation, and those that differ from it by one decision: the best path through
    /// each step of the search, without repeats. Where most ways to cut the input give the same
    /// words, as in post-editing, [`Self::distinct`] runs out of patience and this does not.
    pub fn variants(size: usize) -> Self {
        Self {
            size,
            kind: ListKind::Variants,
        }
    }

    /// How many derivations of a segment are looked at.
    fn paths(self, words: usize) -> usize {
        let wanted = match self.kind {
            ListKind::Derivations => self.size,
            ListKind::Distinct | ListKind::Variants => self.size * Self::PATIENCE,
        };
        wanted.min(Self::MAX_WORDS / words.max(1))
    }
}

impl Engine {
    /// The best translation of a segment.
    pub fn translate(&self, input: &Input) -> Result<Translation> {
        Ok(self.nbest(input, NBest::derivations(1))?.swap_remove(0))
    }

    /// The best translations of a segment, best first: at least one.
    pub fn nbest(&self, input: &Input, wanted: NBest) -> Result<Vec<Translation>> {
        require_range(
            "the size of an n-best list",
            wanted.size,
            1..=NBest::MAX_SIZE,
        )?;
        check_length(input.words().len())?;
        let options = Options::collect(self, input)?;
        let patience = wanted.paths(options.words());
        let graph = search::run(self, &options, patience - 1);
        let describer = translation::Describer::new(self, &options);
        if wanted.kind == ListKind::Variants {
            let paths = variants::of(&graph, &options).take(wanted.size.min(patience));
            return Ok(paths.map(|path| describer.describe(&path)).collect());
        }
        let repeats = wanted.kind == ListKind::Derivations;
        let mut seen = rustc_hash::FxHashSet::default();
        let paths = graph.paths().take(patience);
        let paths = paths.filter(|path| repeats || seen.insert(describer.words(path)));
        Ok(paths
            .take(wanted.size)
            .map(|path| describer.describe(&path))
            .collect())
    }

    /// For each word of a segment, its best translations by itself, at `most`.
    pub fn glosses(&self, input: &Input, most: usize) -> Result<Vec<Vec<Vec<String>>>> {
        check_length(input.words().len())?;
        let options = Options::collect(self, input)?;
        let of_word = |word| {
            let spans = options
                .starting_at(word, 0)
                .iter()
                .filter(|it| it.length == 1);
            let all = spans
                .flat_map(|it| it.options.clone())
                .map(|it| options.get(it));
            let known = all.filter(|it| it.origin != Origin::Copied).take(most);
            known
                .map(|it| options.target(it).into_iter().map(String::from).collect())
                .collect()
        };
        Ok((0..options.words()).map(of_word).collect())
    }

    /// The best translation of each segment, in order, on all of rayon's threads.
    pub fn translate_all(&self, inputs: &[Input]) -> Result<Vec<Translation>> {
        for_each_segment(inputs, |input| self.translate(input))
    }

    /// The n-best list of each segment, in order, on all of rayon's threads.
    pub fn nbest_all(&self, inputs: &[Input], wanted: NBest) -> Result<Vec<Vec<Translation>>> {
        for_each_segment(inputs, |input| self.nbest(input, wanted))
    }
}

/// An error names the first segment that fails, whichever thread met it.
fn for_each_segment<T: Send>(
    inputs: &[Input],
    work: impl Fn(&Input) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    for (index, input) in inputs.iter().enumerate() {
        check_length(input.words().len()).map_err(|error| error.in_segment(index))?;
    }
    let results: Vec<_> = inputs.par_iter().with_max_len(8).map(&work).collect();
    results
        .into_iter()
        .enumerate()
        .map(|(index, result)| result.map_err(|error| error.in_segment(index)))
        .collect()
}
