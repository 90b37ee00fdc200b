//! A path of the search told in full: words, phrases, links and feature values.

use std::ops::Range;

use super::coverage::Coverage;
use super::graph::Path;
use super::options::{Options, PhraseOption, UNKNOWN_WORD};
use super::typed::TYPED_WORD;
use crate::engine::{DISTORTION, PENALTIES, PHRASE_PENALTY, UNKNOWN_PENALTY, WORD_PENALTY};
use crate::reordering::Orientation;
use crate::{Engine, lm};

/// Where the translation of a phrase came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A phrase table.
    Table {
        /// Its place in [`Engine::tables`].
        table: usize,
        /// The row, for [`crate::PhraseTable::get`].
        row: usize,
    },
    /// No table knows the word, so it was copied.
    Copied,
    /// The input suggested it.
    Guided {
        /// Which call of [`crate::Input::guide`], from 0.
        guide: usize,
        /// Which of that call's choices.
        choice: usize,
    },
    /// A temporary rule, for words of a [prefix](crate::Input::start_with) that no other writes.
    Typed,
}

/// One phrase of a translation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsedPhrase {
    /// The source words that it translates.
    pub source: Range<usize>,
    /// Its words in the translation.
    pub target: Range<usize>,
    /// Where it came from.
    pub origin: Origin,
}

/// A translation of one segment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Translation {
    /// The target words.
    pub words: Vec<String>,
    /// The features' weighted sum.
    pub score: f32,
    /// Feature values, in the order of [`Engine::features`].
    pub features: Vec<f32>,
    /// The phrases, in the order of the target.
    pub phrases: Vec<UsedPhrase>,
    /// Word links as (source, target) from 0, where the tables have them. Every word of a
    /// suggestion is linked to every word that it replaces.
    pub links: Vec<(usize, usize)>,
}

impl Translation {
    /// The words with spaces between them.
    pub fn text(&self) -> String {
        self.words.join(" ")
    }
}

pub(super) struct Describer<'a> {
    engine: &'a Engine,
    options: &'a Options<'a>,
    /// Where the features of the language models start, and those of each table; then the end.
    first_model: usize,
    table_starts: Vec<usize>,
}

impl<'a> Describer<'a> {
    pub(super) fn new(engine: &'a Engine, options: &'a Options<'a>) -> Self {
        let first_model = PENALTIES.len()
            + engine
                .settings
                .reordering
                .as_ref()
                .map_or(0, |it| it.width());
        let mut table_starts = vec![first_model + engine.language_models.len()];
        for (number, table) in engine.tables.iter().enumerate() {
            table_starts.push(table_starts[number] + table.weights.len());
        }
        Self {
            engine,
            options,
            first_model,
            table_starts,
        }
    }

    fn phrases(&self, path: &Path) -> impl Iterator<Item = &'a PhraseOption> {
        path.options.iter().map(|&option| self.options.get(option))
    }

    /// Several shown factors are joined by `|`, and one that a word lacks is `UNK`, as in Moses.
    pub(super) fn words(&self, path: &Path) -> Vec<String> {
        let mut words: Vec<String> = Vec::new();
        for (place, &factor) in self.engine.settings.shown_factors.iter().enumerate() {
            let mut position = 0;
            for option in self.phrases(path) {
                self.options.visit_target(option, factor, |value| {
                    let value = value.unwrap_or("UNK");
                    match place {
                        0 => words.push(value.to_owned()),
                        _ => words[position].extend(["|", value]),
                    }
                    position += 1;
                });
            }
        }
        words
    }

    pub(super) fn describe(&self, path: &Path) -> Translation {
        let (mut phrases, mut links, mut written) = (Vec::new(), Vec::new(), 0);
        for option in self.phrases(path) {
            let (source, target) = (option.span.clone(), written..written + option.target_length);
            match option.origin {
                Origin::Table { table, row } => {
                    let within = self.engine.tables[table].table.links(row);
                    let first = target.start + option.lead.len();
                    links.extend(within.map(|(s, t)| (source.start + s, first + t)));
                }
                _ => links.extend(
                    source
                        .clone()
                        .flat_map(|s| target.clone().map(move |t| (s, t))),
                ),
            }
            written = target.end;
            phrases.push(UsedPhrase {
                source,
                target,
                origin: option.origin,
            });
        }
        links.sort_unstable();
        Translation {
            words: self.words(path),
            score: path.score,
            features: self.features(path),
            phrases,
            links,
        }
    }

    /// The search carries one number for each hypothesis; its parts are worked out again here.
    fn features(&self, path: &Path) -> Vec<f32> {
        let settings = &self.engine.settings;
        let mut features = vec![0.0; self.table_starts[self.engine.tables.len()]];
        let (mut coverage, mut previous, mut previous_scores) =
            (Coverage::default(), 0..0, &[][..]);
        for option in self.phrases(path) {
            features[DISTORTION] +=
                coverage.distortion(&previous, &option.span, settings.search.early_distortion);
            features[WORD_PENALTY] -= option.target_length as f32;
            features[PHRASE_PENALTY] += 1.0;
            if let ([first, end, ..], 1..) = (&self.table_starts[..], option.lead.len()) {
                let sums = features[*first..*end].iter_mut();
                sums.for_each(|sum| *sum += TYPED_WORD * option.lead.len() as f32);
            }
            match option.origin {
                Origin::Table { table, row } => {
                    let sums = features[self.table_starts[table]..].iter_mut();
                    sums.zip(self.engine.tables[table].table.scores(row))
                        .for_each(|(sum, score)| *sum += score);
                }
                Origin::Typed if !self.options.unknown[option.span.start] => {}
                Origin::Copied | Origin::Typed => features[UNKNOWN_PENALTY] += UNKNOWN_WORD,
                Origin::Guided { guide, choice } => {
                    if let [first, end, ..] = self.table_starts[..] {
                        features[first..end]
                            .iter_mut()
                            .for_each(|sum| *sum += self.options.guided_score(guide, choice));
                    }
                }
            }
            let scores = self.options.reordering(option);
            if let Some(model) = &settings.reordering {
                let orientation = Orientation::between(&previous, &option.span);
                for (column, scores) in [
                    (model.backward(orientation), scores),
                    (model.forward(orientation), previous_scores),
                ] {
                    if let Some(column) = column {
                        features[PENALTIES.len() + column] += scores.get(column).unwrap_or(&0.0);
                    }
                }
            }
            (coverage, previous, previous_scores) =
                (coverage.with(&option.span), option.span.clone(), scores);
        }
        for (number, feature) in self.engine.language_models.iter().enumerate() {
            let mut state = feature.model.begin();
            let ids = self
                .phrases(path)
                .map(|option| self.options.ids(option, number))
                .chain([&[lm::END][..]]);
            features[self.first_model + number] = ids
                .map(|ids| feature.model.advance_over(&mut state, ids))
                .sum();
        }
        features
    }
}
