//! Correcting one segment: the decoder's hypotheses, and which of their edits are made.

use std::ops::Range;

use postedit_corpus::Edit;
use postedit_phrase::{GuidanceMode, Input, NBest, Origin, PhrasePair, Result, Translation};

use super::Rules;
use super::factors::{self, CLASS, TAG, split};
use crate::{Correction, MAX_WORDS, Rule};

/// Below this confidence an edit does more harm than good. It is under a half, since edits that
/// change nothing count against it too.
const LIKELY: f32 = 0.42;
/// Edits of different hypotheses that lie so near are often two cures for one error.
const NEAR: usize = 1;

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

/// An edit that some hypothesis makes.
pub(super) struct Offer {
    pub(super) edit: Edit,
    pub(super) rule: Rule,
    /// How often the rule neither helped nor harmed.
    pub(super) idle: f32,
    /// By how much the decoder prefers it to leaving its words alone.
    pub(super) margin: f32,
    /// Whether the best hypothesis makes it.
    pub(super) is_chosen: bool,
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

    /// The edits of the hypothesis with the highest score, or with
    /// [`judge`](super::RulesConfig::judge) those of any hypothesis that are likely to help.
    pub fn decide(&self, query: &Query, list: &[Hypothesis]) -> Vec<Correction> {
        let mut judged = Vec::new();
        for (offer, features) in self.described(query, list) {
            let confidence = self.learned.confidence.of(&offer, &features);
            let is_forced = query.change.iter().any(|at| offer.edit.span.contains(at));
            let is_wanted = match self.learned.config.judge {
                true => confidence >= LIKELY,
                false => offer.is_chosen,
            };
            if is_wanted || is_forced {
                judged.push((offer, confidence, is_forced));
            }
        }
        judged.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut taken = Vec::<(Offer, f32)>::new();
        for (offer, confidence, is_forced) in judged {
            let excludes = |(other, _): &(Offer, f32)| {
                let go_together = is_forced || (other.is_chosen && offer.is_chosen);
                let (a, b) = (&offer.edit, &other.edit);
                clash(a, b) || (!go_together && are_rivals(a, b, &query.mt))
            };
            if !taken.iter().any(excludes) {
                taken.push((offer, confidence));
            }
        }
        let correction = |(Offer { edit, rule, .. }, confidence)| Correction {
            edit,
            confidence,
            rule,
        };
        let mut made = Vec::from_iter(taken.into_iter().map(correction));
        made.sort_by_key(|it| (it.edit.span.start, it.edit.span.end));
        made
    }

    /// Each edit of any hypothesis, once.
    pub(super) fn offers(&self, query: &Query, list: &[Hypothesis]) -> Vec<Offer> {
        let mut ranked = Vec::from_iter(list);
        ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut offers = Vec::<Offer>::new();
        // Two rules may undo each other.
        for (rank, with) in ranked
            .iter()
            .enumerate()
            .filter(|it| it.1.words != query.mt)
        {
            for Change { edit, origin } in &with.changes {
                if offers.iter().any(|offer| offer.edit == *edit) {
                    continue;
                }
                let leaves_it =
                    |it: &&&Hypothesis| !it.changes.iter().any(|it| clash(&it.edit, edit));
                let without = ranked.iter().find(leaves_it).or(ranked.last());
                let pair = self.engine.tables()[origin.0].table.get(origin.1);
                offers.extend(pair.zip(without).map(|(pair, without)| Offer {
                    edit: edit.clone(),
                    rule: rule(&pair),
                    idle: pair.counts[2],
                    margin: with.score - without.score,
                    is_chosen: rank == 0,
                }));
            }
        }
        offers
    }
}

/// Whether the two change the same word, or one inserts where the other is.
fn clash(a: &Edit, b: &Edit) -> bool {
    let (a, b) = (&a.span, &b.span);
    a == b || (a.start < b.end && b.start < a.end)
}

/// Whether the two are near each other, or bring or drop the same word.
fn are_rivals(a: &Edit, b: &Edit, mt: &[String]) -> bool {
    let share = |a: &[String], b: &[String]| a.iter().any(|word| b.contains(word));
    (a.span.start <= b.span.end + NEAR && b.span.start <= a.span.end + NEAR)
        || share(&a.words, &b.words)
        || share(&mt[a.span.clone()], &mt[b.span.clone()])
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
