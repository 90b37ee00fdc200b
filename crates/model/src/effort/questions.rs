//! Pre-translation: the source phrases of a job that are worth settling before it is translated.

use std::collections::BinaryHeap;
use std::ops::Range;

use postedit_corpus::{Record, Segment};
use postedit_phrase::Aligner;
use rayon::prelude::*;
use serde::Serialize;

use super::Effort;
use super::units::{Group, Linked, groups, lowercase, tally, text};

/// What it takes to read a question, in characters typed.
const OVERHEAD: usize = 4;
/// An answer that saves fewer edits is not worth its question.
const LEAST_SAVING: f32 = 0.1;
const SUGGESTIONS: usize = 4;

/// A source phrase whose translation a person could give once for a whole job.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Question {
    /// The phrase, as the job most often spells it.
    pub source: String,
    /// The edits that an answer is expected to save, after the questions before it.
    pub saving: f32,
    /// What the MT made of it, the commonest first; or else what the model's aligner knows.
    pub suggestions: Vec<String>,
    /// Where the answer would apply, in the order of the job.
    pub contexts: Vec<Context>,
}

/// One place of a phrase.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Context {
    /// The segment, from 0.
    pub segment: usize,
    /// Where the phrase starts in its source, in Unicode code points.
    pub start: usize,
    /// Just past it.
    pub end: usize,
    /// Its translation in the MT, if the aligner finds one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mt: Option<String>,
    /// The same in the post-edit: the answer that a simulation would give.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pe: Option<String>,
}

/// A segment's source, with the probability that each word's translation will be edited.
pub(crate) struct Doubts<'a> {
    pub(crate) src: Segment<'a>,
    pub(crate) words: Vec<f32>,
}

impl<'a> Doubts<'a> {
    /// A source word is easy only if all the MT words that are linked to it are kept. Links are often
    /// wrong or missing, so its neighbours count too, and what the source `alone` suggests.
    pub(crate) fn projected(
        src: Segment<'a>,
        mt: &str,
        bad: &[f32],
        aligner: &Aligner,
        alone: Option<Vec<f32>>,
    ) -> Self {
        let mt = Linked::new(&src, mt, Some(aligner));
        let doubt = |at| {
            let linked = mt.linked(&(at..at + 1)).into_iter();
            1.0 - linked
                .filter_map(|it| bad.get(it))
                .map(|it| 1.0 - it)
                .product::<f32>()
        };
        let own = Vec::from_iter((0..src.len()).map(doubt));
        let alone = alone.as_ref().unwrap_or(&own);
        // The weights were chosen on WMT17's dev set.
        let blend = |at: usize| {
            let beside = (own[at.saturating_sub(1)] + own[(at + 1).min(own.len() - 1)]) / 2.0;
            match mt.linked(&(at..at + 1)).is_empty() {
                true => (alone[at] + beside) / 2.0,
                false => 0.7 * own[at] + 0.2 * alone[at] + 0.1 * beside,
            }
        };
        let words = (0..src.len()).map(blend).collect();
        Self { src, words }
    }
}

/// At `most` so many, each the one that saves the most edits for a character typed.
pub(crate) fn questions(
    job: &[Record],
    doubts: &[Doubts],
    effort: &Effort,
    aligner: Option<&Aligner>,
    most: usize,
) -> Vec<Question> {
    let sources = Vec::from_iter(doubts.iter().map(|it| lowercase(&it.src)));
    let chosen = choose(groups(&sources), doubts, effort, most);
    let all = job.par_iter().zip(doubts).map(|(record, doubts)| {
        let lines = [&record.mt, record.pe.as_deref().unwrap_or_default()];
        lines.map(|line| Linked::new(&doubts.src, line, aligner))
    });
    let translations: Vec<[Linked; 2]> = all.collect();
    let single = Vec::from_iter(chosen.iter().map(|((phrase, _), _)| phrase.join(" ")));
    let glosses = aligner.map(|it| it.glosses(&single, SUGGESTIONS));
    let question = |(at, ((_, places), saving)): (usize, &(Group, f32))| {
        let context = |(segment, span): &(usize, Range<usize>)| {
            let spans = doubts[*segment].src.char_spans();
            let [mt, pe] = translations[*segment]
                .each_ref()
                .map(|it| it.translation(span).map(String::from));
            Context {
                segment: *segment,
                start: spans[span.start].start,
                end: spans[span.end - 1].end,
                mt,
                pe,
            }
        };
        let contexts = Vec::from_iter(places.iter().map(context));
        let made = tally(contexts.iter().filter_map(|it| it.mt.as_deref()));
        let mut suggestions = Vec::from_iter(made.into_iter().map(|it| it.0));
        for gloss in glosses.iter().flat_map(|all| &all[at]) {
            if suggestions.iter().all(|it| it.to_lowercase() != *gloss) {
                suggestions.push((*gloss).to_owned());
            }
        }
        suggestions.retain(|it| it.starts_with(char::is_alphanumeric));
        suggestions.truncate(SUGGESTIONS);
        let spellings = places.iter().map(|(at, span)| text(&doubts[*at].src, span));
        Question {
            source: tally(spellings).swap_remove(0).0,
            saving: *saving,
            suggestions,
            contexts,
        }
    };
    chosen.iter().enumerate().map(question).collect()
}

/// Greedily; a word that an earlier answer settles counts for no later one. Each group keeps its
/// places that were still open, and comes with its saving.
fn choose<'a>(
    mut groups: Vec<Group<'a>>,
    doubts: &[Doubts],
    effort: &Effort,
    most: usize,
) -> Vec<(Group<'a>, f32)> {
    let saving = |(phrase, places): &Group| {
        let [consistency, mendable] = effort.shares(phrase);
        let words = places
            .iter()
            .flat_map(|(at, span)| &doubts[*at].words[span.clone()]);
        let wrong: f32 = words.sum();
        let right = (places.len() * phrase.len()) as f32 - wrong;
        // The answer suits the place that it is given for, and may spoil the others.
        let others = 1.0 - 1.0 / places.len().max(1) as f32;
        mendable * wrong - others * right * (1.0 - consistency)
    };
    // Positive floats are ordered as their bits are.
    let worth = |group: &Group| {
        let typed: usize = group.0.iter().map(|it| it.chars().count() + 1).sum();
        let saving = Some(saving(group)).filter(|&it| it >= LEAST_SAVING)?;
        Some((saving / (typed + OVERHEAD) as f32).to_bits())
    };
    let worthy = groups.iter().enumerate();
    let mut queue = BinaryHeap::from_iter(worthy.filter_map(|(at, it)| Some((worth(it)?, at))));
    let mut settled = Vec::from_iter(doubts.iter().map(|it| vec![false; it.src.len()]));
    let mut chosen = Vec::new();
    while let Some((_, at)) = queue.pop().filter(|_| chosen.len() < most) {
        let group = &mut groups[at];
        let before = group.1.len();
        group
            .1
            .retain(|(at, span)| !settled[*at][span.clone()].contains(&true));
        if group.1.len() < before {
            queue.extend(worth(group).map(|it| (it, at)));
            continue;
        }
        for (at, span) in &group.1 {
            settled[*at][span.clone()].fill(true);
        }
        chosen.push((group.clone(), saving(group)));
    }
    chosen
}

#[cfg(test)]
mod tests {
    use postedit_corpus::Form;

    use super::*;

    #[test]
    fn a_hard_phrase_that_recurs_is_asked_first_and_no_word_twice() {
        let lines = [
            "Open the Gizmo Rack .",
            "a gizmo rack for %s",
            "Gizmo Rack",
            "a widget",
        ];
        let job = lines.map(|line| {
            let mut record = Record::default();
            record.src = line.to_owned();
            record
        });
        let doubts = lines.map(|line| {
            let src = Segment::new(line, Form::Tokenized);
            let is_hard = |word: &String| ["gizmo", "rack", "widget", "%s"].contains(&&**word);
            let words = lowercase(&src).into_iter();
            let words = words
                .map(|it| if is_hard(&it) { 0.9 } else { 0.05 })
                .collect();
            Doubts { src, words }
        });
        let found = questions(&job, &doubts, &Effort::default(), None, 10);
        assert!(
            found
                .iter()
                .map(|it| &it.source)
                .eq(["Gizmo Rack", "widget"])
        );
        let places = found[0]
            .contexts
            .iter()
            .map(|it| (it.segment, it.start, it.end));
        assert!(places.eq([(0, 9, 19), (1, 2, 12), (2, 0, 10)]));
    }
}
