//! The source phrases whose translations post-editors changed most.

use std::path::Path;

use postedit_core::Result;
use postedit_corpus::{Form, Record, Segment};
use postedit_phrase::{AlignOptions, Aligner, Engine, Input, NBest, unwatched};
use rayon::prelude::*;
use serde::Serialize;

use super::units::{Edited, Group, Linked, groups, lowercase, tally, text};
use crate::Lexicon;

/// The first so many segments are read.
const SEGMENTS: usize = 20_000;
/// An aligner that learned from fewer would mislead.
const FEWEST: usize = 200;
const LISTED: usize = 15;
const VARIANTS: usize = 3;
/// An engine can write what is among so many of its translations of the phrase alone.
const REACH: usize = 100;

/// Where the editing of a set's MT went.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The share of all linked MT words that post-editors kept.
    pub kept: f32,
    /// Single words, the costliest first.
    pub words: Vec<CostlyPhrase>,
    /// Phrases of two or three words.
    pub phrases: Vec<CostlyPhrase>,
}

/// A source phrase whose translations were edited more than others are.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CostlyPhrase {
    /// As it is most often spelled.
    pub source: String,
    /// How often it occurs.
    pub count: usize,
    /// The MT words that are linked to it and were changed.
    pub edits: usize,
    /// The share of such words that were kept.
    pub kept: f32,
    /// Its commonest translations in the MT where that was changed, with their counts.
    pub mt: Vec<(String, usize)>,
    /// What post-editors wrote there.
    pub pe: Vec<(String, usize)>,
    /// For the commonest of those, if the engine is phrase-based.
    pub blame: Option<Blame>,
}

/// Why a phrase-based engine did not write a translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Blame {
    /// Its tables cannot give it.
    Data,
    /// They can, and it preferred another.
    Scoring,
}

impl Diagnosis {
    /// Words are aligned by the model of the `run` that made the MT, or else by the set itself. None
    /// for a set without post-edits, or one that is too small to learn from.
    pub fn of(records: &[Record], form: Form, run: Option<&Path>) -> Result<Option<Self>> {
        let triplets = records.iter().filter(|it| !it.mt.is_empty()).take(SEGMENTS);
        let triplets = triplets.filter_map(|it| Some([&it.src, &it.mt, it.pe.as_ref()?]));
        let triplets = Vec::from_iter(triplets);
        let lexicon = run.map_or_else(Lexicon::default, |it| Lexicon::of(&it.join("model")));
        let own;
        let aligner = match lexicon.is_stored() && !triplets.is_empty() {
            true => lexicon.aligner()?,
            false => {
                let words = |line| Segment::new(line, form).words();
                let pairs = triplets.iter().map(|it| (words(it[0]), words(it[2])));
                let is_sentence = |side: &Vec<_>| (1..=200).contains(&side.len());
                let pairs = pairs.filter(|it| is_sentence(&it.0) && is_sentence(&it.1));
                let (source, target): (Vec<_>, Vec<_>) = pairs.unzip();
                if source.len() < FEWEST {
                    return Ok(None);
                }
                own = Aligner::train(&source, &target, &AlignOptions::default(), &unwatched)?;
                &own
            }
        };
        let engine = run.map(|it| it.join("engine")).filter(|it| it.exists());
        let engine = engine.map(Engine::open).transpose()?;
        let all = triplets
            .par_iter()
            .map(|it| Edited::new(it.map(String::as_str), form, aligner));
        Self::rank(&all.collect::<Vec<_>>(), engine.as_ref()).map(Some)
    }

    /// By the edits beyond those of an average phrase, in standard deviations, or the commonest words
    /// would always lead.
    fn rank(all: &[Edited], engine: Option<&Engine>) -> Result<Self> {
        let sum = |a: (usize, usize), b: (usize, usize)| (a.0 + b.0, a.1 + b.1);
        let share = |(edits, words): (usize, usize)| edits as f32 / words.max(1) as f32;
        let each = all.iter().map(|it| it.edits(&(0..it.src.len())));
        let usual = share(each.fold((0, 0), sum));
        let sources = Vec::from_iter(all.iter().map(|it| lowercase(&it.src)));
        let recurring = groups(&sources).into_iter().filter(|it| it.1.len() > 1);
        let mut costly = Vec::from_iter(recurring.map(|group| {
            let each = group.1.iter().map(|(at, span)| all[*at].edits(span));
            (each.fold((0, 0), sum), group)
        }));
        let excess = |(edits, words): (usize, usize)| edits as f32 - usual * words as f32;
        costly.retain(|it| excess(it.0) >= 1.0);
        let surprise = |counts: (usize, usize)| excess(counts) / (counts.1 as f32).sqrt();
        costly.sort_by(|a, b| surprise(b.0).total_cmp(&surprise(a.0)));
        let describe = |(counts, (_, places)): &((usize, usize), Group)| {
            let changed = places
                .iter()
                .filter(|(at, span)| all[*at].edits(span).0 > 0);
            let commonest = |side: for<'a, 'b> fn(&'a Edited<'b>) -> &'a Linked<'b>| {
                let texts = changed.clone();
                let mut found = tally(texts.filter_map(|(at, it)| side(&all[*at]).translation(it)));
                found.truncate(VARIANTS);
                found
            };
            let spellings = places.iter().map(|(at, span)| text(&all[*at].src, span));
            let (source, pe) = (tally(spellings).swap_remove(0).0, commonest(|it| &it.pe));
            let blamed = engine.zip(pe.first());
            let blamed =
                blamed.map(|(engine, it)| blame(engine, &source, &it.0, all[0].src.form()));
            Ok(CostlyPhrase {
                blame: blamed.transpose()?,
                count: places.len(),
                edits: counts.0,
                kept: 1.0 - share(*counts),
                mt: commonest(|it| &it.mt),
                source,
                pe,
            })
        };
        let list = |is_word: bool| -> Result<_> {
            let own = costly.iter().filter(|it| (it.1.0.len() == 1) == is_word);
            own.take(LISTED).map(describe).collect()
        };
        Ok(Self {
            kept: 1.0 - usual,
            words: list(true)?,
            phrases: list(false)?,
        })
    }
}

fn blame(engine: &Engine, source: &str, wanted: &str, form: Form) -> Result<Blame> {
    let [source, wanted] = [source, wanted].map(|it| Segment::new(it, form).words());
    let list = engine.nbest(&Input::new(&source), NBest::distinct(REACH))?;
    Ok(match list.iter().any(|it| it.words == wanted) {
        true => Blame::Scoring,
        false => Blame::Data,
    })
}
