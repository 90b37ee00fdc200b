//! What the decoder is given: words, further factors of them, and guidance.

use std::ops::Range;

use postedit_core::Prefix;
use postedit_corpus::{Form, Markup, Segment};

use crate::{Error, GuidanceMode, Result};

/// The most words in a segment that is translated.
pub const MAX_SEGMENT_WORDS: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Guide {
    pub(super) span: Range<usize>,
    pub(super) mode: GuidanceMode,
    /// Target words, and their natural log probability.
    pub(super) choices: Vec<(Vec<String>, f32)>,
}

/// One tokenised segment to translate.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub(super) factors: Vec<Vec<String>>, // [factor, word]
    pub(super) guides: Vec<Guide>,
    /// The words that the translation must start with, of which the last may be half of one.
    pub(super) typed: Vec<String>,
    pub(super) is_half_typed: bool,
}

impl Input {
    /// A segment of words, which are factor 0. Only an engine that reads further factors, and is
    /// not given them by [`Self::add_factor`], takes a `|` in a word to part its factors.
    pub fn new<W: AsRef<str>>(words: &[W]) -> Self {
        Self {
            factors: vec![owned(words)],
            guides: Vec::new(),
            typed: Vec::new(),
            is_half_typed: false,
        }
    }

    /// The segment of the words between the ASCII white space of `text`.
    pub fn from_tokenized(text: &str) -> Self {
        Self::new(&text.split_ascii_whitespace().collect::<Vec<_>>())
    }

    /// The words of a line with `<n translation="…">` markup, guided by it.
    pub fn from_markup(markup: &Markup, form: Form, mode: GuidanceMode) -> Result<Self> {
        let mut input = Self::new(&Segment::new(&markup.text, form).words());
        for span in &markup.spans {
            let choices = span
                .options
                .iter()
                .map(|it| (Segment::new(&it.text, form).words(), it.probability as f32));
            input.guide(span.tokens.clone(), &choices.collect::<Vec<_>>(), mode)?;
        }
        Ok(input)
    }

    /// The words.
    pub fn words(&self) -> &[String] {
        &self.factors[0]
    }

    /// Makes every translation start with what a person has typed. Where both are very long, it is
    /// not forced.
    pub fn start_with(&mut self, prefix: &Prefix) {
        self.is_half_typed = !prefix.partial.is_empty();
        self.typed.clone_from(&prefix.words);
        self.typed
            .extend(self.is_half_typed.then(|| prefix.partial.clone()));
    }

    /// Adds the next factor, such as a tag or an aligned word: one value for each word.
    pub fn add_factor<W: AsRef<str>>(&mut self, values: &[W]) -> Result<()> {
        crate::error::require_parallel(
            "words",
            self.words().len(),
            "values of a factor",
            values.len(),
        )?;
        self.factors.push(owned(values));
        Ok(())
    }

    /// Suggests translations of the words in `span`, each with a probability. A translation without
    /// words deletes them. Spans may not overlap. For an engine that writes several factors,
    /// [`crate::FACTOR_SEPARATOR`] parts those of a word, or else `|` does.
    pub fn guide<W: AsRef<str>>(
        &mut self,
        span: Range<usize>,
        choices: &[(Vec<W>, f32)],
        mode: GuidanceMode,
    ) -> Result<()> {
        let refuse = |problem: &str, help: &str| {
            Err(Error::invalid(
                format!("the guidance for words {span:?} {problem}"),
                help,
            ))
        };
        if span.is_empty() || span.end > self.words().len() {
            return refuse(
                "covers no word of the segment",
                "put markup around at least one word",
            );
        }
        if self.guides.iter().any(|other| overlap(&other.span, &span)) {
            return refuse(
                "overlaps other guidance",
                "guide each word once; list alternatives as `a||b`",
            );
        }
        if choices.is_empty()
            || choices
                .iter()
                .any(|(_, probability)| !(0.0..f32::INFINITY).contains(probability))
        {
            return refuse(
                "has no translation, or a bad probability",
                "give each translation a probability of 0 or more",
            );
        }
        let choices = choices.iter().map(|(words, probability)| {
            (
                owned(words),
                crate::table::floored_ln((*probability).into()),
            )
        });
        self.guides.push(Guide {
            span,
            mode,
            choices: choices.collect(),
        });
        Ok(())
    }

    /// The factors of each word, for an engine that reads the first `needed` of them, or that says
    /// in which order they are `given`.
    pub(super) fn factored(&self, needed: usize, given: &[usize]) -> Result<Vec<Vec<&str>>> {
        let is_joined = self.factors.len() == 1;
        let given = if is_joined { given } else { &[] };
        let needed = if given.is_empty() {
            needed
        } else {
            given.len()
        };
        let words = self.words().iter().enumerate().map(|(position, word)| {
            let factors: Vec<&str> = if needed > 1 && is_joined {
                word.split('|').collect()
            } else {
                self.factors
                    .iter()
                    .map(|values| values[position].as_str())
                    .collect()
            };
            if factors.len() < needed {
                return Err(Error::invalid(
                    format!(
                        "the word `{word}` has {} of the {needed} factors that the engine reads",
                        factors.len()
                    ),
                    "write every word with its factors, as in `house|NN`",
                ));
            }
            let value = |factor| {
                given
                    .iter()
                    .position(|&it| it == factor)
                    .map_or("", |at| factors[at])
            };
            Ok(match given.iter().max() {
                Some(&last) => (0..=last).map(value).collect(),
                None => factors,
            })
        });
        words.collect()
    }
}

pub(crate) fn check_length(words: usize) -> Result<()> {
    if words <= MAX_SEGMENT_WORDS {
        return Ok(());
    }
    Err(Error::invalid(
        format!("{words} words are too many for one segment"),
        format!("split the text into sentences; the limit is {MAX_SEGMENT_WORDS} words"),
    ))
}

fn owned<W: AsRef<str>>(words: &[W]) -> Vec<String> {
    words.iter().map(|word| word.as_ref().to_owned()).collect()
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}
