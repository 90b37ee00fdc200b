//! The rest of a translation that has been begun, from any whole translations of its segment.
//!
//! A corrector or an engine that knows the [`Prefix`] gives translations that start with it. Those of
//! any other are aligned with it. Either way they vote on the next word, their consensus gives the
//! rest, and the guard judges that as edits of what is left of the MT.

use std::ops::Range;

use postedit_corpus::{Form, Segment};
use serde::{Deserialize, Serialize};

use crate::consensus::Voted;
use crate::guard::{Demands, Guard};
use crate::prefix::reach;
use crate::{Objective, Pair, Prefix, Proposal, Result, Sample, Suggestion, Words, edited};

const PHRASES: usize = 4;
const PHRASE_WORDS: usize = 3;
/// How fast a translation loses its vote as it fits the prefix worse.
const STRICTNESS: f32 = 3.0;

/// How a translation may go on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Completion {
    /// The prefix byte for byte, and then its `completion`.
    pub text: String,
    /// The likeliest rest.
    pub completion: String,
    /// Up to four short ways to go on, each to be put straight after the prefix. Their first words
    /// differ, and the likeliest comes first.
    pub phrases: Vec<String>,
    /// The source words that the prefix's finished words translate, in Unicode code points; absent
    /// if nothing aligns them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covered: Option<Vec<Range<usize>>>,
}

impl Completion {
    /// Goes on as `mt` does, from the right place in it.
    pub fn following(src: &str, mt: &str, prefix: &str, form: Form) -> Result<Self> {
        let (pair, prefix) = (Pair::new(src, mt, form), Prefix::new(prefix, form));
        Self::new(&pair, &prefix, Vec::new(), &Guard::default(), 0.0)
    }

    /// From weighted `translations`, and the pair's MT if they have no weight. Beyond the next
    /// word, each change of the MT costs `caution`.
    #[doc(hidden)]
    pub fn new(
        pair: &Pair,
        prefix: &Prefix,
        mut translations: Vec<Sample>,
        guard: &Guard,
        caution: f32,
    ) -> Result<Self> {
        let mt = Vec::from_iter(pair.mt.words().into_iter().map(String::from));
        translations.push((mt.clone(), 1e-4));
        let mut groups = by_first_word(rests(prefix, &translations));
        // Nothing knows the half word, but a name in the source may be it.
        let is_known = translations
            .iter()
            .flat_map(|it| &it.0)
            .any(|it| it.starts_with(&prefix.partial));
        let names = pair
            .src
            .words()
            .into_iter()
            .filter(|_| !is_known && !prefix.partial.is_empty());
        if let Some(name) = names.into_iter().find(|it| it.starts_with(&prefix.partial)) {
            groups[0]
                .iter_mut()
                .for_each(|it| it.0[0] = name.to_string());
        }

        let writer = Writer {
            pair,
            prefix,
            mt: &mt,
        };
        let completion = writer.write(&consensus(&groups[0], &mt, caution)?, Some(guard));
        let phrases = groups.into_iter().map(|it| writer.write(&phrase(it), None));
        let phrases = phrases.filter(|it| !it.is_empty()).take(PHRASES).collect();
        Ok(Self {
            text: prefix.text.clone() + &completion,
            completion,
            phrases,
            covered: None,
        })
    }

    /// Sets `covered` to these words of the source.
    #[doc(hidden)]
    pub fn covering(mut self, src: &Segment, words: impl Iterator<Item = usize>) -> Self {
        let (places, mut words) = (src.char_spans(), Vec::from_iter(words));
        words.sort_unstable();
        words.dedup();
        self.covered = Some(
            words
                .iter()
                .filter_map(|&it| places.get(it).cloned())
                .collect(),
        );
        self
    }
}

/// What each translation has left.
fn rests(prefix: &Prefix, translations: &[Sample]) -> Vec<Sample> {
    let fitted = Vec::from_iter(translations.iter().map(|(words, _)| prefix.rest_of(words)));
    let least = fitted.iter().map(|it| it.1).fold(f32::MAX, f32::min);
    let all = fitted.into_iter().zip(translations);
    let weighed = |((rest, cost), (_, weight)): ((_, f32), &Sample)| {
        (rest, weight * (STRICTNESS * (least - cost)).exp())
    };
    all.map(weighed).collect()
}

/// The heaviest group first, and in each its heaviest member.
fn by_first_word(mut rests: Vec<Sample>) -> Vec<Vec<Sample>> {
    rests.sort_by(|a, b| a.0.first().cmp(&b.0.first()).then(b.1.total_cmp(&a.1)));
    let groups = rests.chunk_by(|a, b| a.0.first() == b.0.first());
    let mut groups = Vec::from_iter(groups.map(<[Sample]>::to_vec));
    groups.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    groups
}

fn weight(group: &[Sample]) -> f32 {
    group.iter().map(|it| it.1).sum()
}

/// The first word of a group, and what its members have after that.
fn split_first(group: &[Sample]) -> Option<(&String, Vec<Sample>)> {
    let first = group.first()?.0.first()?;
    Some((
        first,
        group.iter().map(|it| (it.0[1..].to_vec(), it.1)).collect(),
    ))
}

/// A group's word, and those after it on which most of the group agrees.
fn phrase(mut group: Vec<Sample>) -> Vec<String> {
    let (mut words, half) = (Vec::new(), weight(&group) / 2.0);
    while let Some((first, after)) = split_first(&group)
        && words.len() < PHRASE_WORDS
        && weight(&group) >= half
    {
        words.push(first.clone());
        group = by_first_word(after).swap_remove(0);
    }
    words
}

/// A group's word, and then the end of the MT with the edits that the group agrees on.
fn consensus(group: &[Sample], mt: &[String], caution: f32) -> Result<Vec<String>> {
    let Some((first, after)) = split_first(group) else {
        return Ok(Vec::new());
    };
    let backwards = |words: &[String]| Vec::from_iter(words.iter().rev().cloned());
    let (count, _) = reach(&backwards(&after[0].0), &backwards(mt), |_| 0.0);
    let end = Vec::from_iter(mt[mt.len() - count..].iter().map(String::as_str));
    let rest = if end.is_empty() || after.len() == 1 {
        after[0].0.clone()
    } else {
        let voted = Voted::new(
            &Words::new(Vec::new(), end.clone()),
            after,
            Objective::Faithful,
        )?;
        edited(&end, voted.edits(caution))
    };
    Ok([vec![first.clone()], rest].concat())
}

struct Writer<'a> {
    pair: &'a Pair<'a>,
    prefix: &'a Prefix,
    mt: &'a [String],
}

impl Writer<'_> {
    /// What to put after the prefix for it to go on with `words`. With a `guard`, those are edits
    /// of what is left of the MT, whose own bytes stay wherever they agree.
    fn write(&self, mut words: &[String], guard: Option<&Guard>) -> String {
        let (Prefix { text, partial, .. }, form) = (self.prefix, self.pair.mt.form());
        let (mut head, mut typed) = (text.clone(), self.prefix.words.clone());
        if let Some((first, others)) = words.split_first().filter(|_| !partial.is_empty()) {
            // Joining writes the spaces of a tag again.
            head += form
                .join(&[first])
                .strip_prefix(&form.join(&[partial]))
                .unwrap_or_default();
            typed.push(first.clone());
            words = others;
        }
        let stem = head.trim_end();
        let before = stem.to_owned() + &guard.map_or(String::new(), |_| self.left_after(&typed));
        let mut pair = self.pair.with_mt(Segment::new(&before, form));
        pair.guide.clear();
        let done = pair.mt.tokens().partition_point(|it| it.start < stem.len());
        let kept = pair.mt.words().into_iter().take(done).map(String::from);
        let edits = pair
            .mt
            .edits_to(&Vec::from_iter(kept.chain(words.iter().cloned())));
        let edits = edits.into_iter().filter(|edit| edit.span.start >= done);
        let mut edits = Vec::from_iter(edits.map(|edit| Suggestion {
            edit,
            confidence: 1.0,
        }));
        if let Some(guard) = guard {
            edits = guard.screen(&pair, edits, Demands::default());
        }
        let after = pair.corrected(&Vec::from_iter(edits.into_iter().map(|it| it.edit)));
        let rest = after.strip_prefix(stem).unwrap_or(&before[stem.len()..]);
        let is_spaced = stem.len() < head.len() || stem.is_empty();
        head[text.len()..].to_owned() + if is_spaced { rest.trim_start() } else { rest }
    }

    /// What is left of the MT after these words, with the space that belongs before it.
    fn left_after(&self, typed: &[String]) -> String {
        let (mt, at) = (&self.pair.mt, reach(typed, self.mt, |_| 0.0).0);
        let Some(next) = mt.tokens().get(at) else {
            return String::new();
        };
        match (typed.last(), at.checked_sub(1)) {
            (Some(last), Some(own)) if *last == self.mt[own] => {
                mt.text()[mt.tokens()[own].span().end..].to_owned()
            }
            (last, _) => {
                let joined = mt
                    .form()
                    .join(&[last.map_or("a", String::as_str), &self.mt[at]]);
                let space = if joined.contains(' ') { " " } else { "" };
                [space, &mt.text()[next.start..]].concat()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn complete(mt: &str, typed: &str, others: &[(&str, f32)]) -> Completion {
        let words = |line| {
            Segment::new(line, Form::Raw)
                .words()
                .into_iter()
                .map(String::from)
        };
        let others = others
            .iter()
            .map(|it| (words(it.0).collect(), it.1))
            .collect();
        let pair = Pair::new("Ask Zoltan about %s", mt, Form::Raw);
        Completion::new(
            &pair,
            &Prefix::new(typed, Form::Raw),
            others,
            &Guard::default(),
            0.0,
        )
        .unwrap()
    }

    #[test]
    fn the_mt_goes_on_from_the_right_place() {
        let mt = "Öffnen Sie  die Datei, und <b id=\"1\">drucken</b> Sie sie.";
        for (typed, rest) in [
            ("", mt),
            ("Öff", &mt["Öff".len()..]),
            ("Öffnen Sie", &mt["Öffnen Sie".len()..]),
            ("Öffnen Sie das ", &mt["Öffnen Sie  die ".len()..]),
            (
                "Bitte öffnen Sie die Akte",
                &mt["Öffnen Sie  die Datei".len()..],
            ),
            (
                "Öffnen Sie die Datei u",
                &mt["Öffnen Sie  die Datei, u".len()..],
            ),
            (
                "Öffnen Sie die Zol",
                &format!("tan{}", &mt["Öffnen Sie  die Datei".len()..]),
            ),
            (mt, ""),
        ] {
            assert_eq!(complete(mt, typed, &[]).completion, rest, "{typed}");
        }
        assert_eq!(complete("请打开文件。", "请打", &[]).completion, "开文件。");
    }

    #[test]
    fn translations_vote_on_the_next_word_and_the_others_are_phrases() {
        let others = [
            ("Öffne die Akte jetzt.", 2.0),
            ("Öffne die Datei jetzt.", 3.0),
            ("Nimm das Blatt.", 9.0),
        ];
        let found = complete("Öffne die Feile jetzt.", "Öffne die ", &others);
        assert_eq!(found.text, "Öffne die Datei jetzt.");
        assert_eq!(found.phrases[..2], ["Datei jetzt.", "Akte jetzt."]);
        assert_eq!(
            complete("Öffne die Feile jetzt.", "Öffne die A", &others).completion,
            "kte jetzt."
        );
    }

    #[test]
    fn a_completion_loses_no_placeholder() {
        let found = complete(
            "Frage nach %s heute",
            "Frage ",
            &[("Frage nach heute", 1.0)],
        );
        assert_eq!(found.completion, "nach %s heute");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_prefix_is_kept(lines in prop::array::uniform3("(a|b|ä|a\u{308}|3|[ ,.\"\u{a0}\u{1f}]|<b>|<x y|文|%s){0,9}")) {
            let found = complete(&lines[0], &lines[1], &[(&lines[2], 1.0), (&lines[0], 0.9)]);
            prop_assert_eq!(found.text, lines[1].clone() + &found.completion);
        }
    }
}
