//! The ways to translate each span of one segment, scored as far as they can be out of context.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Input, Origin};
use crate::engine::{PHRASE_PENALTY, UNKNOWN_PENALTY, WORD_PENALTY};
use crate::reordering::Orientation;
use crate::{Engine, FACTOR_SEPARATOR, GuidanceMode, Result, lm};

/// The feature value of a word that is copied for want of a translation.
pub(super) const UNKNOWN_WORD: f32 = -100.0;

#[derive(Clone, Debug)]
pub(super) struct PhraseOption {
    pub(super) span: Range<usize>,
    pub(super) origin: Origin,
    /// The typed words that a temporary rule writes before those of the origin.
    pub(super) lead: Range<u32>,
    /// The typed words that are left after it.
    pub(super) owed: u32,
    /// Where its words' ids start in `Options::ids`: all for one language model, then the next.
    ids: usize,
    pub(super) target_length: usize,
    /// The weighted features that need no context.
    pub(super) score: f32,
    /// `score` with the language models' opinion of the phrase alone.
    pub(super) estimate: f32,
    /// Weighted reordering scores, by the orientation of this phrase and by that of the next.
    pub(super) backward: [f32; 4],
    pub(super) forward: [f32; 4],
    /// Equal for options with equal `forward`, whose hypotheses may recombine.
    pub(super) forward_class: u32,
}

/// The options of one span, best estimate first.
pub(super) struct Span {
    pub(super) length: usize,
    pub(super) options: Range<u32>,
}

pub(super) struct Options<'a> {
    pub(super) engine: &'a Engine,
    pub(super) input: &'a Input,
    source: Vec<Vec<&'a str>>, // [word, factor]
    /// Whether each word is copied for want of a translation.
    pub(super) unknown: Vec<bool>,
    pub(super) options: Vec<PhraseOption>,
    pub(super) spans: Vec<Vec<Vec<Span>>>, // [typed words owed, start], shortest first
    /// For each number of typed words that are owed, the least that they will cost.
    pub(super) debts: Vec<f32>,
    ids: Vec<u32>,
}

impl<'a> Options<'a> {
    pub(super) fn collect(engine: &'a Engine, input: &'a Input) -> Result<Self> {
        let factors = engine.tables.iter().flat_map(|table| &table.input_factors);
        let needed = factors.fold(0, |a, &b| b.max(a)) + 1;
        let source = input.factored(needed, &engine.settings.given_factors)?;
        let encoded: Vec<Vec<Option<u32>>> = (engine.tables.iter())
            .map(|feature| {
                let id = |word: &Vec<&str>| {
                    let factors: Vec<&str> = feature
                        .input_factors
                        .iter()
                        .map(|&factor| word[factor])
                        .collect();
                    feature.table.source_id(&factors.join(FACTOR_SEPARATOR))
                };
                source.iter().map(id).collect()
            })
            .collect();
        let words = source.len();
        let mut reserved = vec![false; words];
        for guide in input
            .guides
            .iter()
            .filter(|guide| guide.mode == GuidanceMode::Exclusive)
        {
            reserved[guide.span.clone()].fill(true);
        }

        let mut all = Self {
            engine,
            input,
            source,
            unknown: vec![false; words],
            options: Vec::new(),
            spans: vec![Vec::new()],
            debts: vec![0.0],
            ids: Vec::new(),
        };
        for start in 0..words {
            let within = reserved[start..]
                .iter()
                .take(engine.settings.search.max_phrase_length);
            let reach = start..start + within.take_while(|&&reserved| !reserved).count();
            let mut found = Vec::new();
            for (table, encoded) in encoded.iter().enumerate() {
                all.look_up(table, start, &encoded[reach.clone()], &mut found);
            }
            if !reserved[start] && found.iter().all(|option| option.span.len() > 1) {
                all.unknown[start] = true;
                found.push(all.score(start..start + 1, Origin::Copied));
            }
            for (guide, it) in input
                .guides
                .iter()
                .enumerate()
                .filter(|(_, it)| it.span.start == start)
            {
                let choices = 0..it.choices.len();
                found
                    .extend(choices.map(|choice| {
                        all.score(it.span.clone(), Origin::Guided { guide, choice })
                    }));
            }
            let spans = all.grouped(found);
            all.spans[0].push(spans);
        }
        all.add_typed();
        let mut classes = FxHashMap::from_iter([([0; 4], 0)]);
        for option in &mut all.options {
            let next = classes.len() as u32;
            option.forward_class = *classes
                .entry(option.forward.map(f32::to_bits))
                .or_insert(next);
        }
        Ok(all)
    }

    /// Adds to `found` the best translations that a table has for each prefix of `words`.
    fn look_up(
        &mut self,
        table: usize,
        start: usize,
        words: &[Option<u32>],
        found: &mut Vec<PhraseOption>,
    ) {
        let feature = &self.engine.tables[table];
        for runs in feature
            .table
            .prefix_matches(words)
            .chunk_by(|a, b| a.0 == b.0)
        {
            let span = start..start + runs[0].0;
            if feature.backoff > 0
                && (span.len() > feature.backoff || found.iter().any(|other| other.span == span))
            {
                continue;
            }
            let first = found.len();
            let rows = runs.iter().flat_map(|(_, rows)| rows.clone());
            found.extend(rows.map(|row| self.score(span.clone(), Origin::Table { table, row })));
            if feature.limit > 0 && found.len() - first > feature.limit {
                found[first..].sort_by(|a, b| b.estimate.total_cmp(&a.estimate));
                let mut places = 0..;
                found.retain(|it| {
                    places.next() < Some(first + feature.limit) || self.starts_as_typed(it)
                });
            }
        }
    }

    /// Keeps the options that start at one word.
    pub(super) fn grouped(&mut self, mut found: Vec<PhraseOption>) -> Vec<Span> {
        found.sort_by(|a, b| {
            a.span
                .end
                .cmp(&b.span.end)
                .then(b.estimate.total_cmp(&a.estimate))
        });
        let spans = found.chunk_by(|a, b| a.span == b.span).map(|options| {
            let first = self.options.len() as u32;
            self.options.extend_from_slice(options);
            Span {
                length: options[0].span.len(),
                options: first..self.options.len() as u32,
            }
        });
        spans.collect()
    }

    fn score(&mut self, span: Range<usize>, origin: Origin) -> PhraseOption {
        self.score_after(0..0, span, origin)
    }

    pub(super) fn score_after(
        &mut self,
        lead: Range<usize>,
        span: Range<usize>,
        origin: Origin,
    ) -> PhraseOption {
        let engine = self.engine;
        let penalties = &engine.settings.penalties;
        let (own_length, mut own) = match origin {
            Origin::Table { table, row } => {
                let feature = &engine.tables[table];
                let weighted = feature
                    .table
                    .scores(row)
                    .iter()
                    .zip(&feature.weights)
                    .map(|(s, w)| s * w);
                (feature.table.target(row).len(), weighted.sum())
            }
            Origin::Copied => (1, penalties[UNKNOWN_PENALTY] * UNKNOWN_WORD),
            Origin::Typed => (
                0,
                penalties[UNKNOWN_PENALTY] * UNKNOWN_WORD * f32::from(self.unknown[span.start]),
            ),
            Origin::Guided { guide, choice } => {
                let weights = engine
                    .tables
                    .first()
                    .map_or(0.0, |table| table.weights.iter().sum());
                (
                    self.input.guides[guide].choices[choice].0.len(),
                    weights * self.guided_score(guide, choice),
                )
            }
        };
        if !lead.is_empty() {
            own += self.typed_cost() * lead.len() as f32;
        }
        let target_length = lead.len() + own_length;
        let score =
            own + penalties[PHRASE_PENALTY] - penalties[WORD_PENALTY] * target_length as f32;
        let mut option = PhraseOption {
            span,
            origin,
            lead: lead.start as u32..lead.end as u32,
            owed: 0,
            ids: self.ids.len(),
            target_length,
            score,
            estimate: score,
            backward: [0.0; 4],
            forward: [0.0; 4],
            forward_class: 0,
        };
        for feature in &engine.language_models {
            let mut state = lm::NO_CONTEXT;
            let first = self.ids.len();
            let mut ids = std::mem::take(&mut self.ids);
            self.visit_target(&option, feature.factor, |word| {
                ids.push(word.map_or(lm::UNKNOWN, |word| feature.model.id(word)))
            });
            self.ids = ids;
            option.estimate +=
                feature.weight * feature.model.advance_over(&mut state, &self.ids[first..]);
        }
        if let (Some(model), scores @ [_, ..]) =
            (&engine.settings.reordering, self.reordering(&option))
        {
            let weighted = |column: Option<usize>| {
                column.map_or(0.0, |column| model.weights[column] * scores[column])
            };
            option.backward =
                Orientation::ALL.map(|orientation| weighted(model.backward(orientation)));
            option.forward =
                Orientation::ALL.map(|orientation| weighted(model.forward(orientation)));
        }
        option
    }

    /// As in Moses, a suggestion's log probability is shared among the first table's columns.
    pub(super) fn guided_score(&self, guide: usize, choice: usize) -> f32 {
        let columns = self
            .engine
            .tables
            .first()
            .map_or(1, |table| table.weights.len().max(1));
        self.input.guides[guide].choices[choice].1 / columns as f32
    }

    pub(super) fn reordering(&self, option: &PhraseOption) -> &'a [f32] {
        match option.origin {
            Origin::Table { table, row } => self.engine.tables[table].table.reordering(row),
            _ => &[],
        }
    }

    /// Visits one factor of each target word; it is `None` where the word lacks that factor.
    pub(super) fn visit_target(
        &self,
        option: &PhraseOption,
        factor: usize,
        mut visit: impl FnMut(Option<&'a str>),
    ) {
        for at in option.lead.clone() {
            visit((factor == 0).then_some(&self.input.typed[at as usize]));
        }
        match option.origin {
            Origin::Typed => {}
            Origin::Table { table, row } => {
                let feature = &self.engine.tables[table];
                let place = feature
                    .output_factors
                    .iter()
                    .position(|&output| output == factor);
                for word in feature.table.target(row) {
                    visit(match feature.output_factors.len() {
                        1 => place.map(|_| word),
                        _ => place.and_then(|place| word.split(FACTOR_SEPARATOR).nth(place)),
                    });
                }
            }
            Origin::Copied => visit(self.source[option.span.start].get(factor).copied()),
            Origin::Guided { guide, choice } => {
                let factored = self
                    .engine
                    .tables
                    .iter()
                    .any(|table| table.output_factors != [0]);
                for word in &self.input.guides[guide].choices[choice].0 {
                    visit(if factored && word.contains(FACTOR_SEPARATOR) {
                        word.split(FACTOR_SEPARATOR).nth(factor)
                    } else if factored {
                        word.split('|').nth(factor)
                    } else {
                        (factor == 0).then_some(word)
                    });
                }
            }
        }
    }

    pub(super) fn target(&self, option: &PhraseOption) -> Vec<&'a str> {
        let mut words = Vec::new();
        self.visit_target(option, 0, |word| words.push(word.unwrap_or_default()));
        words
    }

    /// Those that the search is to write first.
    pub(super) fn typed_words(&self) -> u32 {
        self.spans.len() as u32 - 1
    }

    /// The number of source words.
    pub(super) fn words(&self) -> usize {
        self.source.len()
    }

    #[inline]
    pub(super) fn starting_at(&self, start: usize, owed: u32) -> &[Span] {
        &self.spans[owed as usize][start]
    }

    #[inline]
    pub(super) fn get(&self, option: u32) -> &PhraseOption {
        &self.options[option as usize]
    }

    /// The target words of an option, as one of the language models knows them.
    #[inline]
    pub(super) fn ids(&self, option: &PhraseOption, model: usize) -> &[u32] {
        &self.ids[option.ids + model * option.target_length..][..option.target_length]
    }
}
