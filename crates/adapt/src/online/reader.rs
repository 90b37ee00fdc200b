//! Correcting from a memory.

use std::ops::Range;
use std::sync::RwLock;

use postedit_core::script;
use postedit_corpus::{Edit, StyleCounts, nfc};
use postedit_phrase::{Result, Translation};
use postedit_tune::OnlineMira;
use serde::{Deserialize, Serialize};

use super::earned::Offer;
use super::entry::form_of;
use super::index::Index;
use super::knowledge::{Knowledge, Stored};
use super::local::Choice;
use super::selection::Neighbour;
use super::store::damaged;
use super::{
    Memory, Method, OnlineConfig, earned, features, local, ngrams, published, record, selection,
};
use crate::logistic::OnlineLogistic;
use crate::text::{Key, Text, Topic, Word, word};
use crate::{Correction, MAX_WORDS};

/// A memory at one moment.
pub struct Reader<'a> {
    pub(super) config: &'a OnlineConfig,
    pub(super) knowledge: Knowledge<'a>,
    pub(super) weights: Weights,
    pub(super) index: &'a RwLock<Index>,
}

/// The latest post-edit of a segment, as it was given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recalled {
    /// The MT that was asked about, perhaps in another spacing or Unicode normal form.
    pub mt: String,
    /// Its post-edit.
    pub pe: String,
    /// Whether it was found by the source alone, and so is not that of this MT.
    pub is_by_source: bool,
}

/// All that is learned and is not a count.
#[derive(Serialize, Deserialize)]
pub(super) struct Weights {
    method: Method,
    pub(super) decoder: OnlineMira,
    pub(super) trust: earned::Classifiers,
}

/// A segment and its similar triplets.
pub(super) struct Case<'a> {
    pub(super) src: Text<'a>,
    pub(super) mt: Text<'a>,
    pub(super) neighbours: Vec<Neighbour<'a>>,
}

/// What was considered for a segment: the post-edit is feedback on all of it.
pub(super) struct Attempt<'a> {
    pub(super) offers: Vec<Offer<'a>>,
    pub(super) choices: Vec<Choice<'a>>,
    pub(super) nbest: Vec<Translation>,
    pub(super) corrections: Vec<Correction>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(memory: &'a Memory) -> Result<Self> {
        let (store, config) = (&memory.store, &memory.config);
        let (knowledge, weights) = Knowledge::latest(store)?;
        let weights: Weights = ciborium::from_reader(&weights[..])
            .map_err(|_| damaged(store.path(), "its weights cannot be read"))?;
        if weights.method != config.method {
            return Err(damaged(store.path(), "it was made by another method"));
        }
        Ok(Self {
            config,
            knowledge,
            weights,
            index: &memory.index,
        })
    }

    /// How many different triplets it has learned.
    pub fn triplets(&self) -> u64 {
        self.knowledge.len().into()
    }

    /// The latest post-edit of these lines, if one was learned; or else the latest translation of
    /// the source, which also comes first if it is newer and was given without an MT.
    pub fn recall(&self, src: &str, mt: &str) -> Result<Option<Recalled>> {
        let find = |key: Option<Key>| -> Result<_> {
            let list = key.map(|key| self.knowledge.list(key)).transpose()?;
            let Some(&number) = list.unwrap_or_default().first() else {
                return Ok(None);
            };
            let [.., mt, pe] = self.knowledge.triplet(number)?;
            let found = Recalled {
                mt,
                pe,
                is_by_source: false,
            };
            Ok((!is_skipped(src, &found.pe)).then_some((number, found)))
        };
        let exact = find(Some(segment_key(src, mt)))?;
        let is_better = |(number, found): &(u32, Recalled)| {
            let is_newer = |(own, _): &(u32, _)| number > own && found.mt.trim().is_empty();
            let [src, mt] = [src, mt].map(|line| Vec::from_iter(line.split_whitespace()));
            exact.as_ref().is_none_or(is_newer) && in_script_of(&src, &mt, [&*found.pe])
        };
        let source = source_key(src).filter(|_| self.knowledge.is_by_source);
        Ok(match find(source)?.filter(is_better) {
            Some((_, Recalled { pe, .. })) => Some(Recalled {
                mt: mt.into(),
                pe,
                is_by_source: true,
            }),
            None => exact.map(|(_, found)| found),
        })
    }

    /// Counts how the post-edits with these numbers, from 0, are written.
    pub fn count_style(&self, numbers: Range<u64>, counts: &mut StyleCounts) -> Result<()> {
        for number in numbers {
            let stored = self.knowledge.triplet(number as u32)?;
            counts.add(&stored[3], &stored[4], form_of(&stored));
        }
        Ok(())
    }

    /// What the rules make of these words: edits in order, none overlapping another.
    pub fn correct(
        &self,
        src: &[impl AsRef<str>],
        mt: &[impl AsRef<str>],
    ) -> Result<Vec<Correction>> {
        let (src, mt) = (Text::of(src), Text::of(mt));
        let similar = self.select(&src, &mt)?;
        Ok(self.attempt(&Case::new(src, mt, &similar))?.corrections)
    }

    /// The probability that a translator changes each word, and inserts words in each gap.
    pub fn doubts(&self, mt: &[impl AsRef<str>]) -> Result<(Vec<f32>, Vec<f32>)> {
        ngrams::doubts(&self.knowledge, &Text::of(mt))
    }

    pub(super) fn select(&self, src: &Text, mt: &Text) -> Result<Vec<(f32, Stored)>> {
        if !has_rules(src, mt) {
            return Ok(Vec::new());
        }
        let mut similar = selection::select(&self.knowledge, self.config, src, mt)?;
        if !in_script_of(&src.words, &mt.words, similar.iter().map(|it| &*it.1[1])) {
            similar.clear();
        }
        Ok(similar)
    }

    pub(super) fn attempt<'c>(&self, case: &Case<'c>) -> Result<Attempt<'c>> {
        let (knowledge, config) = (&self.knowledge, self.config);
        let (offers, choices) = match config.method {
            Method::Earned => {
                let offers = earned::offers(knowledge, config, &self.weights.trust, case)?;
                let choices = earned::choices(&offers, config);
                (offers, choices)
            }
            Method::Published => (Vec::new(), published::choices(knowledge, config, case)?),
        };
        let nbest = local::decode(knowledge, case, &choices, &self.weights.decoder.weights())?;
        let edits = nbest
            .first()
            .map(|best| local::edits(best, &case.mt, &choices));
        let explain = |(edit, confidence): (Edit, f32)| {
            let rule = record::rule(knowledge, &case.mt, &edit.span, &Text::of(&edit.words))?;
            Ok(Correction {
                edit,
                confidence,
                rule,
            })
        };
        Ok(Attempt {
            corrections: edits
                .into_iter()
                .flatten()
                .map(explain)
                .collect::<Result<_>>()?,
            offers,
            choices,
            nbest,
        })
    }
}

impl<'a> Case<'a> {
    pub(super) fn new(src: Text<'a>, mt: Text<'a>, similar: &'a [(f32, Stored)]) -> Self {
        let neighbours = similar.iter().map(Neighbour::new).collect();
        Self {
            src,
            mt,
            neighbours,
        }
    }
}

impl Weights {
    pub(super) fn new(method: Method) -> Self {
        let (decoder, features): (&[f32], _) = match method {
            Method::Earned => (&earned::WEIGHTS, features::FEATURES),
            Method::Published => (&published::WEIGHTS, 0),
        };
        Self {
            method,
            decoder: OnlineMira::new(decoder),
            trust: [(); 3].map(|()| OnlineLogistic::new(features)),
        }
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        ciborium::into_writer(self, &mut bytes).expect("numbers can be written to a vector");
        bytes
    }
}

/// Whether any of `texts` has a script of the MT's own words, if it has any. The same source finds
/// its translations into any language.
fn in_script_of<'t>(src: &[&str], mt: &[&str], texts: impl IntoIterator<Item = &'t str>) -> bool {
    let own = mt.iter().filter(|word| !src.contains(word));
    let mut scripts = Vec::from_iter(own.filter_map(|word| word.chars().find_map(script)));
    scripts.dedup();
    let mut found = texts.into_iter().flat_map(str::chars).filter_map(script);
    scripts.is_empty() || found.any(|it| scripts.contains(&it))
}

/// Only where there is nothing to translate is nothing the right translation.
pub(super) fn is_skipped(src: &str, pe: &str) -> bool {
    pe.trim().is_empty() && !src.trim().is_empty()
}

pub(super) fn has_rules(src: &Text, mt: &Text) -> bool {
    src.len() <= MAX_WORDS && (1..=MAX_WORDS).contains(&mt.len())
}

pub(super) fn segment_key(src: &str, mt: &str) -> Key {
    Key::of(Topic::Segment, &[&words(src), &words(mt)])
}

/// A blank source has none.
pub(super) fn source_key(src: &str) -> Option<Key> {
    let words = Some(words(src)).filter(|it| !it.is_empty())?;
    Some(Key::of(Topic::Source, &[&words]))
}

/// The same for lines that differ only in the width of their spaces or in Unicode normal form.
fn words(line: &str) -> Vec<Word> {
    nfc(line).split_whitespace().map(word).collect()
}
