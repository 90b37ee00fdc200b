//! The local model: an engine that is built for one segment, from its similar triplets.
//!
//! Its weights are the engine's (four penalties, reordering if any, the local language model, the
//! scores of a [`Choice`]) and last that of the global language model, which ranks the n-best list.

use std::ops::Range;

use postedit_corpus::Edit;
use postedit_phrase::{
    Engine, Input, LanguageModel, LanguageModelFeature, NBest, Origin, PhrasePair, Result,
    SearchOptions, TableBuilder, TableFeature, Translation,
};

use super::Case;
use super::knowledge::Knowledge;
use super::ngrams::{self, IN_PE, ORDER};
use crate::text::Text;

const NBEST: usize = 20;

/// A row of the local phrase table: words for one span of the MT.
pub(super) struct Choice<'a> {
    pub(super) span: Range<usize>,
    pub(super) new: Text<'a>,
    pub(super) scores: Vec<f32>,
    /// Six scores; or none, and the MT keeps its order.
    pub(super) reordering: Vec<f32>,
    pub(super) confidence: f32,
}

/// The n-best list of a segment, best first.
pub(super) fn decode(
    knowledge: &Knowledge,
    case: &Case,
    choices: &[Choice],
    weights: &[f32],
) -> Result<Vec<Translation>> {
    let Some(first) = choices.first() else {
        return Ok(Vec::new());
    };
    // The decoder reads positions, not words, so a rule can be scored for the place where it is.
    let positions = Vec::from_iter((0..case.mt.len()).map(|position| position.to_string()));
    let table = table(&case.mt, &positions, choices)?;
    let post_edits = Vec::from_iter(case.neighbours.iter().map(|it| it.pe.words.clone()));
    let model = LanguageModel::train(&post_edits, ORDER)?;

    let mut search = SearchOptions::default();
    if first.reordering.is_empty() {
        search.distortion_limit = 0;
    }
    let mut engine = Engine::new(search)?;
    if !first.reordering.is_empty() {
        engine.add_reordering([0.0; 6])?;
    }
    engine.add_language_model(LanguageModelFeature::new("LM0", model, 0.0))?;
    let unweighted = vec![0.0; first.scores.len()];
    engine.add_table(TableFeature::new("Rules0", table.finish(), &unweighted))?;
    let (global, own) = weights.split_last().unwrap_or((&0.0, &[]));
    engine.set_weights(own)?;

    let mut list = engine.nbest(&Input::new(&positions), NBest::distinct(NBEST))?;
    for translation in &mut list {
        let words = Text::of(&translation.words).padded;
        let fluency = ngrams::log_probability(knowledge, &words, 1)?[IN_PE];
        translation.features.push(fluency);
        translation.score += global * fluency;
    }
    list.sort_by(|a, b| b.score.total_cmp(&a.score));
    Ok(list)
}

/// A row for each choice, in their order; then rows that keep the words which no choice keeps.
fn table(mt: &Text, positions: &[String], choices: &[Choice]) -> Result<TableBuilder> {
    let positions = Vec::from_iter(positions.iter().map(String::as_str));
    let neutral = vec![0.0; choices[0].scores.len()];
    let mut table = TableBuilder::new(neutral.len());
    let mut is_kept = vec![false; mt.len()];
    for Choice {
        span,
        new,
        scores,
        reordering,
        ..
    } in choices
    {
        // A phrase needs a word, so an insertion takes the next one along; at the end, the last.
        let start = span.start.min(mt.len() - 1);
        let wide = start..span.end.max(start + 1);
        let (before, after) = (wide.start..span.start, span.end..wide.end);
        let words = [&mt.words[before], &new.words, &mt.words[after]].concat();
        is_kept[start] |= wide.len() == 1 && words == [mt.words[start]];
        let mut pair = PhrasePair::new(&positions[wide], &words, scores);
        pair.reordering.clone_from(reordering);
        table.push(&pair)?;
    }
    for word in (0..mt.len()).filter(|&word| !is_kept[word]) {
        table.push(&PhrasePair::new(
            &[positions[word]],
            &[mt.words[word]],
            &neutral,
        ))?;
    }
    Ok(table)
}

fn choice_of<'c, 'a>(origin: Origin, choices: &'c [Choice<'a>]) -> Option<&'c Choice<'a>> {
    match origin {
        Origin::Table { row, .. } => choices.get(row),
        _ => None,
    }
}

/// The choices that a translation is made of.
pub(super) fn applied<'c, 'a>(
    translation: &Translation,
    choices: &'c [Choice<'a>],
) -> Vec<&'c Choice<'a>> {
    let phrases = translation.phrases.iter();
    phrases
        .filter_map(|phrase| choice_of(phrase.origin, choices))
        .collect()
}

/// A translation as edits, each with the least confidence of its phrases. Phrases that change
/// places with each other are one edit, since no part of it may be made alone.
pub(super) fn edits(translation: &Translation, mt: &Text, choices: &[Choice]) -> Vec<(Edit, f32)> {
    let mut edits = Vec::new();
    let (mut old, mut new, mut covered, mut confidence) = (0..0, 0..0, 0, 1.0_f32);
    for phrase in &translation.phrases {
        (old.end, new.end) = (old.end.max(phrase.source.end), phrase.target.end);
        covered += phrase.source.len();
        let choice = choice_of(phrase.origin, choices);
        confidence = confidence.min(choice.map_or(1.0, |choice| choice.confidence));
        if covered < old.end {
            continue;
        }
        let (mut span, mut words) = (old.clone(), &translation.words[new.clone()]);
        while !span.is_empty() && words.last().is_some_and(|it| it == mt.words[span.end - 1]) {
            (span.end, words) = (span.end - 1, &words[..words.len() - 1]);
        }
        while !span.is_empty() && words.first().is_some_and(|it| it == mt.words[span.start]) {
            (span.start, words) = (span.start + 1, &words[1..]);
        }
        if !span.is_empty() || !words.is_empty() {
            edits.push((Edit::new(span, words), confidence));
        }
        (old.start, new.start, confidence) = (old.end, new.end, 1.0);
    }
    edits
}
