//! Correcting one segment: the decoder's hypotheses, and the rules that the best one follows.

use std::ops::Range;

use postedit_corpus::Edit;
use postedit_phrase::{GuidanceMode, Input, NBest, Origin, PhrasePair, Result, Translation};

use super::Rules;
use super::confidence::Signs;
use super::factors::{self, CLASS, TAG, split};
use crate::{Correction, MAX_WORDS, Rule};

/// A segment to correct.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The words of the source.
    pub src: Vec<String>,
    /// The words of the MT.
    pub mt: Vec<String>,
    /// The places of MT words that must stay. The decoder gets them as markup.
    pub keep: Vec<usize>,
    /// The places of MT words that must go, if any rule can see to that.
    pub change: Vec<usize>,
}

impl Query {
    /// A segment whose words are all free.
    pub fn new(src: Vec<String>, mt: Vec<String>) -> Self {
        Self {
            src,
            mt,
            keep: Vec::new(),
            change: Vec::new(),
        }
    }
}

/// A post-edit that the decoder found.
#[derive(Clone, Debug)]
pub struct Hypothesis {
    /// Its words.
    pub words: Vec<String>,
    /// Higher is better. A reranker may change it.
    pub score: f32,
    changes: Vec<Change>,
}

/// An edit, and the table and row of its rule.
#[derive(Clone, Debug)]
struct Change {
    edit: Edit,
    origin: (usize, usize),
}

impl Rules {
    /// The best post-edit, and those that differ from it by one decision. There is none for a
    /// segment of more than [`MAX_WORDS`] words.
    pub fn search(&self, query: &Query) -> Result<Vec<Hypothesis>> {
        if query.mt.len().max(query.src.len()) > MAX_WORDS {
            return Ok(Vec::new());
        }
        let wanted = NBest::variants(self.learned.config.tune.nbest);
        let found = self.engine.nbest(&self.input(query)?, wanted)?;
        Ok(Vec::from_iter(
            found.into_iter().map(|it| hypothesis(query, it)),
        ))
    }

    pub(super) fn input(&self, query: &Query) -> Result<Input> {
        let (Query { src, mt, .. }, factors) = (query, &self.learned.factors);
        let mut input = Input::new(mt);
        input.add_factor(&factors.of(mt, CLASS))?;
        input.add_factor(&factors.of(mt, TAG))?;
        if let Some(aligner) = &self.aligner {
            let threshold = self.learned.config.alignment_threshold;
            input.add_factor(&factors::sources(aligner, threshold, src, mt))?;
        }
        for (at, word) in mt.iter().enumerate() {
            if query.keep.contains(&at) {
                let itself = [(vec![factors.written(word)], 1.0)];
                input.guide(at..at + 1, &itself, GuidanceMode::Exclusive)?;
            }
        }
        Ok(input)
    }

    /// The edits of the hypothesis with the highest score, in order.
    pub fn decide(&self, query: &Query, list: &[Hypothesis]) -> Vec<Correction> {
        let explain = |(edit, rule, signs)| Correction {
            edit,
            rule,
            confidence: self.learned.confidence.of(&signs),
        };
        self.choose(query, list).into_iter().map(explain).collect()
    }

    pub(super) fn choose(&self, query: &Query, list: &[Hypothesis]) -> Vec<(Edit, Rule, Signs)> {
        let mut ranked = Vec::from_iter(list);
        ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        let (Some(best), Some(worst)) = (ranked.first(), ranked.last()) else {
            return Vec::new();
        };
        // Two rules may undo each other.
        let mut changes = Vec::from_iter(best.changes.iter().filter(|_| best.words != query.mt));
        for at in &query.change {
            let mut all = ranked.iter().flat_map(|it| &it.changes);
            let is_free = |it: &Change| !changes.iter().any(|other| other.meets(it));
            changes.extend(all.find(|it| it.edit.span.contains(at) && is_free(it)));
        }
        changes.sort_by_key(|it| (it.edit.span.start, it.edit.span.end));

        let explain = |change: &Change| {
            let leaves_it = |it: &&&Hypothesis| !it.changes.iter().any(|it| it.meets(change));
            let margin = best.score - ranked.iter().find(leaves_it).unwrap_or(worst).score;
            let pair = self.engine.tables()[change.origin.0]
                .table
                .get(change.origin.1)?;
            let signs = Signs::new(&change.edit, margin, pair.counts[..].try_into().ok()?);
            Some((change.edit.clone(), rule(&pair), signs))
        };
        changes.into_iter().filter_map(explain).collect()
    }
}

impl Change {
    /// Whether the two change the same word, or one inserts where the other is.
    fn meets(&self, other: &Self) -> bool {
        let (a, b) = (&self.edit.span, &other.edit.span);
        a == b || (a.start < b.end && b.start < a.end)
    }
}

fn hypothesis(query: &Query, translation: Translation) -> Hypothesis {
    let mut changes = Vec::new();
    for phrase in &translation.phrases {
        let target = &translation.words[phrase.target.clone()];
        if let Origin::Table { table, row } = phrase.origin
            && let Some((span, words)) = difference(&query.mt, &phrase.source, target)
        {
            let (edit, origin) = (Edit::new(span, words), (table, row));
            changes.push(Change { edit, origin });
        }
    }
    Hypothesis {
        words: translation.words,
        score: translation.score,
        changes,
    }
}

/// What is left of putting `new` in a span of `mt`, without the words that stay at either end.
pub(super) fn difference<'a, W: PartialEq>(
    mt: &[W],
    span: &Range<usize>,
    new: &'a [W],
) -> Option<(Range<usize>, &'a [W])> {
    let old = &mt[span.clone()];
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let backwards = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = backwards.take_while(|(a, b)| a == b).count();
    (old != new).then(|| {
        (
            span.start + head..span.end - tail,
            &new[head..new.len() - tail],
        )
    })
}

fn rule(pair: &PhrasePair) -> Rule {
    let (from, mut sources): (Vec<_>, Vec<_>) = pair.source.iter().map(|it| split(it)).unzip();
    let to = Vec::from_iter(pair.target.iter().map(|word| split(word).0));
    let mut rule = Rule::new(&from, &to, pair.counts[0] as u32, pair.counts[1] as u32);
    sources.retain(|words| !words.is_empty());
    sources.dedup();
    rule.source = (!sources.is_empty()).then(|| sources.join(" "));
    rule
}
