//! Word alignment: an HMM in each direction, trained to agree (Liang et al., 2006).

mod hmm;
mod packed;
mod symmetrise;
mod tables;
mod training;

use std::ops::Range;
use std::path::Path;

use postedit_corpus::Alignment;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::hmm::{Emissions, JUMPS};
use crate::error::{require_parallel, require_range};
use crate::flat::{ArchiveReader, ArchiveWriter, PairMap, Stored, Vocabulary};
use crate::{Result, Watcher};

pub use tables::AlignerTables;

/// The probability of a pair of words that was never seen, or too seldom to keep.
const FLOOR: f32 = 1e-7;
/// The least probability that a word stands for itself, as names and numbers do.
const SAME_WORD: f32 = 0.05;
/// The HMM's time is cubic, so a longer pair is cut along its diagonal into pieces this long.
const PIECE: usize = 200;

/// How long an [`Aligner`] is trained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AlignOptions {
    /// Passes with a prior that favours the diagonal, which come first. Default 3.
    pub diagonal_iterations: usize,
    /// Passes with the HMM. Default 4.
    pub hmm_iterations: usize,
}

impl Default for AlignOptions {
    fn default() -> Self {
        Self {
            diagonal_iterations: 3,
            hmm_iterations: 4,
        }
    }
}

impl AlignOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        require_range(
            "align.diagonal_iterations",
            self.diagonal_iterations,
            1..=100,
        )?;
        require_range("align.hmm_iterations", self.hmm_iterations, 0..=100)
    }
}

/// What an [`Aligner`] finds in a pair of segments.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WordAlignment {
    /// The links, by grow-diag-final-and.
    pub alignment: Alignment,
    /// For each source word, how sure both directions are of its best link, from 0 to 1.
    pub source_confidence: Vec<f32>,
    /// The same for each target word.
    pub target_confidence: Vec<f32>,
    /// The mean natural log probability of a word given the other side, over both sides. Pairs
    /// that are not translations score low; the least, as for an empty side, is about -16.
    pub log_probability: f32,
}

/// How likely two words are to translate each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LexicalProbability {
    /// p(target | source), never zero.
    pub target_given_source: f32,
    /// p(source | target), never zero.
    pub source_given_target: f32,
}

/// A word aligner with its bilingual lexicon. It ignores case.
#[derive(Clone, Debug)]
pub struct Aligner {
    /// The words of both languages, so that equal words have equal ids.
    words: Vocabulary,
    /// (source, target) to the bits of a probability in each direction. Here and below, direction
    /// 0 explains the target by the source, and 1 the source by the target.
    lexicon: PairMap,
    /// The probability of each word given no word.
    null: [Vec<f32>; 2],
    jumps: [[f32; JUMPS]; 2],
}

impl Aligner {
    /// The words of both languages, in lower case.
    #[doc(hidden)]
    pub fn words(&self) -> impl Iterator<Item = &str> {
        (0..self.words.len() as u32).map(|id| self.words.word(id))
    }

    /// Learns from parallel segments. The result does not depend on the number of threads.
    pub fn train<W: AsRef<str>>(
        source: &[Vec<W>],
        target: &[Vec<W>],
        options: &AlignOptions,
        watcher: Watcher,
    ) -> Result<Self> {
        options.validate()?;
        require_parallel(
            "source segments",
            source.len(),
            "target segments",
            target.len(),
        )?;
        let mut corpus = training::Corpus::default();
        for (source, target) in source.iter().zip(target) {
            corpus.push(&lowercase(source), &lowercase(target));
        }
        training::train(corpus, options, watcher)
    }

    /// Aligns one pair of segments, seen in training or not.
    pub fn align<S: AsRef<str>, T: AsRef<str>>(&self, source: &[S], target: &[T]) -> WordAlignment {
        self.align_lowercase(&lowercase(source), &lowercase(target))
    }

    /// Aligns each pair of segments, in parallel.
    pub fn align_all<W: AsRef<str> + Sync>(
        &self,
        source: &[Vec<W>],
        target: &[Vec<W>],
    ) -> Result<Vec<WordAlignment>> {
        require_parallel(
            "source segments",
            source.len(),
            "target segments",
            target.len(),
        )?;
        Ok(source
            .par_iter()
            .zip(target)
            .map(|(source, target)| self.align(source, target))
            .collect())
    }

    /// For each source word its likeliest translations, at `most`, in lower case.
    pub fn glosses(&self, source: &[impl AsRef<str>], most: usize) -> Vec<Vec<&str>> {
        let ids = Vec::from_iter(lowercase(source).iter().map(|word| self.words.id(word)));
        let mut found = Vec::from_iter(self.lexicon.iter().filter_map(|(_, [from, to], bits)| {
            // Either direction alone favours frequent words or rare ones.
            let both = f32::from_bits(bits[0]) * f32::from_bits(bits[1]);
            (both >= 1e-3 && ids.contains(&Some(from))).then_some((both, from, to))
        }));
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let of_word = |&id| {
            let own = found.iter().filter(|it| Some(it.1) == id).take(most);
            own.map(|it| self.words.word(it.2)).collect()
        };
        ids.iter().map(of_word).collect()
    }

    /// Looks two words up in the lexicon.
    pub fn probability(&self, source: &str, target: &str) -> LexicalProbability {
        let mut unseen = Vocabulary::default();
        let pair = [source, target].map(|word| self.id(&word.to_lowercase(), &mut unseen));
        let [target_given_source, source_given_target] = self.look_up(pair).1;
        LexicalProbability {
            target_given_source,
            source_given_target,
        }
    }

    /// Writes the aligner as one versioned file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        ArchiveWriter::save(path.as_ref(), |archive| self.store(archive)).map(drop)
    }

    /// Reads what [`Self::save`] or [`Self::save_packed`] wrote.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let read = |archive: &mut ArchiveReader| match archive.is_packed {
            true => Self::unpack(archive),
            false => Self::restore(archive),
        };
        Ok(ArchiveReader::open(path.as_ref(), read)?.0)
    }

    fn id(&self, word: &str, unseen: &mut Vocabulary) -> u32 {
        self.words
            .id(word)
            .unwrap_or_else(|| self.words.len() as u32 + unseen.intern(word))
    }

    /// The pair's slot in the lexicon, and its probability in each direction.
    #[inline]
    fn look_up(&self, pair: [u32; 2]) -> (Option<usize>, [f32; 2]) {
        let least = if pair[0] == pair[1] { SAME_WORD } else { FLOOR };
        match self.lexicon.find(pair) {
            Some((slot, bits)) => (Some(slot), bits.map(|bits| f32::from_bits(bits).max(least))),
            None => (None, [least; 2]),
        }
    }

    /// The emissions of both directions, and the slots of the word pairs as [source, target].
    fn emissions(&self, source: &[u32], target: &[u32]) -> ([Emissions; 2], Vec<Option<usize>>) {
        let cells = source.len() * target.len();
        let blank = |direction: usize, words: &[u32], positions| {
            let null = |&word: &u32| {
                self.null[direction]
                    .get(word as usize)
                    .map_or(FLOOR, |p| p.max(FLOOR))
            };
            Emissions {
                positions,
                linked: vec![0.0; cells],
                null: words.iter().map(null).collect(),
            }
        };
        let mut emissions = [
            blank(0, target, source.len()),
            blank(1, source, target.len()),
        ];
        let mut slots = Vec::with_capacity(cells);
        self.lexicon.prefetch(source, target);
        for (s, &source_word) in source.iter().enumerate() {
            for (t, &target_word) in target.iter().enumerate() {
                let (slot, probabilities) = self.look_up([source_word, target_word]);
                emissions[0].linked[t * source.len() + s] = probabilities[0];
                emissions[1].linked[s * target.len() + t] = probabilities[1];
                slots.push(slot);
            }
        }
        (emissions, slots)
    }

    fn align_lowercase(&self, source: &[String], target: &[String]) -> WordAlignment {
        let mut unseen = Vocabulary::default();
        let [source, target] = [source, target].map(|words| {
            words
                .iter()
                .map(|word| self.id(word, &mut unseen))
                .collect::<Vec<_>>()
        });
        let mut alignment = WordAlignment {
            alignment: Alignment::default(),
            source_confidence: vec![0.0; source.len()],
            target_confidence: vec![0.0; target.len()],
            log_probability: FLOOR.ln(),
        };
        let mut all_links = Vec::new();
        for (sources, targets) in pieces(source.len(), target.len()) {
            let (emissions, _) = self.emissions(&source[sources.clone()], &target[targets.clone()]);
            let [of_target, of_source] = [0, 1].map(|direction| {
                hmm::forward_backward(&emissions[direction], &self.jumps[direction])
            });
            let forward: Vec<_> = of_target.best_links().map(|(t, s)| (s, t)).collect();
            let backward: Vec<_> = of_source.best_links().collect();
            let links = symmetrise::grow_diag_final_and(
                [&forward, &backward],
                sources.len(),
                targets.len(),
            );
            all_links.extend(
                links
                    .iter()
                    .map(|(s, t)| (sources.start + s, targets.start + t)),
            );
            for (s, of_word) in alignment.source_confidence[sources.clone()]
                .iter_mut()
                .enumerate()
            {
                for (t, of_other) in alignment.target_confidence[targets.clone()]
                    .iter_mut()
                    .enumerate()
                {
                    let agreed = (of_source.of(s)[t] * of_target.of(t)[s]).sqrt().min(1.0);
                    (*of_word, *of_other) = (of_word.max(agreed), of_other.max(agreed));
                }
            }
            let at_floor = (sources.len() + targets.len()) as f32 * FLOOR.ln();
            let gain = of_target.log_likelihood + of_source.log_likelihood - at_floor;
            alignment.log_probability += gain / (source.len() + target.len()) as f32;
        }
        WordAlignment {
            alignment: all_links.into_iter().collect(),
            ..alignment
        }
    }
}

fn lowercase<W: AsRef<str>>(words: &[W]) -> Vec<String> {
    words
        .iter()
        .map(|word| word.as_ref().to_lowercase())
        .collect()
}

/// Cuts a pair into proportional pieces of at most [`PIECE`] words; none has an empty side.
fn pieces(source: usize, target: usize) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let count = source.max(target).div_ceil(PIECE);
    let part =
        move |length: usize, piece: usize| length * piece / count..length * (piece + 1) / count;
    (0..count)
        .map(move |piece| (part(source, piece), part(target, piece)))
        .filter(|(source, target)| !source.is_empty() && !target.is_empty())
}

impl Stored for Aligner {
    fn store(&self, archive: &mut ArchiveWriter) -> std::io::Result<()> {
        self.words.store(archive)?;
        self.lexicon.store(archive)?;
        self.null.iter().try_for_each(|null| archive.array(null))?;
        archive.array(self.jumps.as_flattened())
    }

    fn restore(archive: &mut ArchiveReader) -> Result<Self> {
        let mut aligner = Self {
            words: Stored::restore(archive)?,
            lexicon: Stored::restore(archive)?,
            null: [archive.array()?, archive.array()?],
            jumps: [[0.0; JUMPS]; 2],
        };
        let jumps = archive.array()?;
        archive.require(jumps.len() == 2 * JUMPS)?;
        aligner.jumps.as_flattened_mut().copy_from_slice(&jumps);
        Ok(aligner)
    }
}
