//! Critical errors: what must never skip review, whatever a model thinks of it. They are found in
//! the characters, against the source and what is usual in the language pair.

mod content;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::script;

/// A kind of critical error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CriticalError {
    /// The source has words, and the MT none.
    Empty,
    /// The MT is the source again.
    Untranslated,
    /// It is far too short, or stops in mid-sentence.
    CutShort,
    /// It says something several times in a row, and the source does not.
    Repeated,
    /// Many of its own letters are not of the target language's scripts.
    WrongScript,
    /// A language model has added words of its own, such as "Here is the translation:".
    Preamble,
    /// It has other numbers than the source.
    Numbers,
    /// It has other placeholders or inline tags than the source.
    Placeholders,
}

impl fmt::Display for CriticalError {
    /// Its name in JSON.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(serde_json::json!(self).as_str().unwrap_or_default())
    }
}

/// The translations that a word must be in, before it means anything that it ends none.
const FREQUENT: usize = 8;

/// What is usual in the translations of one language pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CriticalChecks {
    /// By their ISO 15924 codes.
    scripts: BTreeSet<String>,
    /// The median length of a translation, over that of its source.
    length: f32,
    /// The share of that under which one is too short.
    shortest: f32,
    /// Whether sentences end in a mark, as in Thai they do not.
    has_stops: bool,
    /// Frequent words that end no translation, such as articles.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    never_last: BTreeSet<String>,
}

impl CriticalChecks {
    /// From sources and their translations, of which most must be sound.
    pub fn learn<'a>(segments: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let (mut letters, mut ratios, mut stops) = (BTreeMap::new(), Vec::new(), 0i64);
        let (mut counts, mut lasts) = (BTreeMap::new(), BTreeSet::new());
        for (src, translation) in segments {
            for word in BTreeSet::from_iter(words(translation)) {
                *counts.entry(word).or_insert(0) += 1;
            }
            lasts.extend(words(translation).next_back());
            let own = content::own_letters(src, translation);
            for script in own.chars().filter_map(script) {
                *letters.entry(script.short_name()).or_insert(0usize) += 1;
            }
            if length(src) > 0.0 && length(translation) > 0.0 {
                ratios.push((length(translation) / length(src)).ln());
            }
            if last_mark(src).is_some() {
                stops += if last_mark(translation).is_some() {
                    1
                } else {
                    -1
                };
            }
        }
        let fewest = letters.values().sum::<usize>() / 50;
        letters.retain(|_, count| *count > fewest);
        counts.retain(|word, count| {
            *count >= FREQUENT.max(ratios.len() / 100) && !lasts.contains(word)
        });
        let centre = median(ratios.iter().copied());
        // Three standard deviations, by the median distance, which broken segments hardly move.
        let reach = 3.0 * 1.48 * median(ratios.iter().map(|ratio| (ratio - centre).abs()));
        Self {
            scripts: letters.into_keys().map(str::to_owned).collect(),
            length: centre.exp(),
            shortest: (-reach).exp().clamp(0.5, 0.66),
            has_stops: stops >= 0,
            never_last: counts.into_keys().map(str::to_owned).collect(),
        }
    }

    /// All that are found in one segment.
    pub fn find(&self, src: &str, mt: &str) -> Vec<CriticalError> {
        let has_words = |text: &str| text.contains(char::is_alphanumeric);
        if (has_words(src) && !has_words(mt)) || (length(src) > 0.0 && length(mt) == 0.0) {
            return vec![CriticalError::Empty];
        }
        let found = [
            (CriticalError::Untranslated, content::is_copy(src, mt)),
            (CriticalError::CutShort, self.is_cut_short(src, mt)),
            (CriticalError::Repeated, content::repeats(src, mt)),
            (CriticalError::WrongScript, self.has_wrong_script(src, mt)),
            (CriticalError::Preamble, content::has_preamble(src, mt)),
            (CriticalError::Numbers, content::has_other_numbers(src, mt)),
            (
                CriticalError::Placeholders,
                content::placeholders(src) != content::placeholders(mt),
            ),
        ];
        let found = found.into_iter().filter(|(_, is_found)| *is_found);
        found.map(|(error, _)| error).collect()
    }

    /// All that a program in another language needs to find the same.
    #[doc(hidden)]
    pub fn description(&self) -> serde_json::Value {
        // The code points at which runs of such letters start and end, by turns.
        let (mut letters, mut foreign) = (Vec::new(), Vec::new());
        // No later plane has letters.
        for letter in '\0'..'\u{40000}' {
            let name = script(letter).map(|it| it.short_name());
            let is_foreign = |name| !self.scripts.is_empty() && !self.scripts.contains(name);
            for (edges, is_in) in [
                (&mut letters, name.is_some()),
                (&mut foreign, name.is_some_and(is_foreign)),
            ] {
                if is_in != (edges.len() % 2 == 1) {
                    edges.push(u32::from(letter));
                }
            }
        }
        let mut description = serde_json::json!(self);
        description["letters"] = letters.into();
        description["foreign"] = foreign.into();
        description["preamble"] = content::PREAMBLE_PATTERN.into();
        description["chatter"] = content::CHATTER_PATTERN.into();
        description
    }

    fn is_cut_short(&self, src: &str, mt: &str) -> bool {
        // A word or two may well shrink to half.
        const SHORT_SOURCE: f32 = 16.0;
        let share = length(mt) / (length(src) * self.length);
        let is_pause = |mark| ":;：；".contains(mark);
        let limit = match (last_mark(src), last_mark(mt)) {
            (Some(_), None) if self.has_stops => 1.25,
            _ if length(src) < SHORT_SOURCE => 0.0,
            (_, None)
                if words(mt)
                    .next_back()
                    .is_some_and(|it| self.never_last.contains(it)) =>
            {
                1.25
            }
            (Some(wanted), Some(mark)) if is_pause(mark) && !is_pause(wanted) => 0.9,
            (None, None) => self.shortest + 0.12,
            _ => self.shortest,
        };
        share < limit
    }

    /// Names and codes that are copied from the source do not count.
    fn has_wrong_script(&self, src: &str, mt: &str) -> bool {
        let is_foreign = |letter: &char| {
            script(*letter).is_some_and(|script| !self.scripts.contains(script.short_name()))
        };
        let own = content::own_letters(src, mt);
        let foreign = own.chars().filter(is_foreign).count();
        let letters = own.chars().filter_map(script).count();
        !self.scripts.is_empty() && foreign >= 3 && 4 * foreign > letters
    }
}

/// Without spaces, so that tokenising does not change it.
fn length(text: &str) -> f32 {
    text.chars().filter(|c| !c.is_whitespace()).count() as f32
}

/// Without the marks around them.
fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let words = text.split_whitespace();
    let words = words
        .map(|word| word.trim_matches(|c: char| c.is_ascii_punctuation() || "।“”„«»".contains(c)));
    words.filter(|word| word.contains(char::is_alphabetic))
}

/// The mark that ends a sentence, before any closing quotation marks, brackets and tags.
fn last_mark(text: &str) -> Option<char> {
    let is_closing = |c: char| c.is_whitespace() || "\"'“”‘’«»)]）」』".contains(c);
    let mut text = text.trim_end_matches(is_closing);
    while let Some((before, _)) = text.strip_suffix('>').and_then(|it| it.rsplit_once('<')) {
        text = before.trim_end_matches(is_closing);
    }
    let last = text.chars().next_back();
    last.filter(|&mark| ".!?…:;|।॥。．！？：；؟۔։።".contains(mark))
}

fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
