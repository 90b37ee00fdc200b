//! Tokenised or raw: telling which, and writing words in either.

use std::fmt;
use std::str::FromStr;

use postedit_files::quote;
use serde::{Deserialize, Serialize};

use super::raw::{is_letter, is_unspaced};
use super::split;
use crate::{Edit, Fault, Segment};

/// How a text marks its words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// White space separates all tokens, as in shared-task data.
    #[default]
    #[serde(alias = "tokenised")]
    Tokenized,
    /// Text as people write it. Punctuation is split from words much as Moses does; URLs,
    /// numbers, placeholders and inline tags stay whole; Chinese and Japanese split into
    /// characters, but for words in katakana.
    Raw,
}

impl Form {
    /// What one line shows of its form, if anything: commas, brackets and stops that stand
    /// alone, or that are plainly attached to a word.
    pub fn detect(line: &str) -> Option<Self> {
        let is_mark = |word: &&str| matches!(*word, "," | "." | "(" | ")" | "。" | "，" | "、");
        let alone = split(line).filter(is_mark).count();
        let attached = split(line).filter(|word| has_attached_mark(word)).count()
            + usize::from(split(line).last().is_some_and(ends_sentence));
        match (alone, attached) {
            (0, 0) => None,
            _ if attached > 2 * alone => Some(Self::Raw),
            _ => Some(Self::Tokenized),
        }
    }

    /// The form that most of the lines show; `Tokenized` if none shows any.
    pub fn detect_all(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let detect =
            |line: &str| Self::detect(line).or(has_unsplit_words(line).then_some(Self::Raw));
        let forms = lines.into_iter().filter_map(|line| detect(line.as_ref()));
        let lead: i64 = forms.map(|f| if f == Self::Raw { 1 } else { -1 }).sum();
        if lead > 0 { Self::Raw } else { Self::Tokenized }
    }

    /// A line of this form from words: with single spaces, or spaced as a writer would.
    ///
    /// ```
    /// # use postedit_corpus::Form;
    /// let words = ["It", "'s", "\"", "done", "\"", "(", "90", "%", ")", "."];
    /// assert_eq!(Form::Raw.join(&words), "It's \"done\" (90%).");
    /// ```
    pub fn join(self, words: &[impl AsRef<str>]) -> String {
        let words = words.iter().map(|word| word.as_ref());
        Segment::new("", self).apply(&[Edit::new(0..0, words)])
    }
}

/// Thai has no stops, and a Chinese heading none either; but no word of theirs is this long.
fn has_unsplit_words(line: &str) -> bool {
    let han = |word: &str| word.chars().filter(|c| ('一'..='鿿').contains(c)).count();
    let letters = |word: &str| word.chars().filter(|&c| is_unspaced(c)).count();
    split(line).any(|word| han(word) > 6 || letters(word) > 20)
}

fn has_attached_mark(word: &str) -> bool {
    let has_comma = word
        .strip_suffix(',')
        .is_some_and(|w| w.ends_with(is_letter));
    let mut pairs = word.chars().zip(word.chars().skip(1));
    has_comma || pairs.any(|(a, b)| is_unspaced(a) && a.is_alphabetic() && "。，、？！".contains(b))
}

fn ends_sentence(word: &str) -> bool {
    let word = word.trim_end_matches(['"', '“', '”', '»', '«', ')']);
    // Tokenisers leave the stop on `Inc.`, `B.` and `example.com.`.
    let is_plain = |stem: &str| !stem.contains('.') && Segment::new(word, Form::Raw).len() > 1;
    match word.strip_suffix('.') {
        Some(stem) => stem.chars().filter(|c| c.is_alphabetic()).count() > 1 && is_plain(stem),
        None => word
            .strip_suffix(['?', '!'])
            .is_some_and(|w| w.ends_with(is_letter)),
    }
}

impl FromStr for Form {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        match text.to_ascii_lowercase().as_str() {
            "tokenized" | "tokenised" => Ok(Self::Tokenized),
            "raw" => Ok(Self::Raw),
            _ => {
                let problem = format!("{} is not a form of text", quote(text));
                Err(Fault::new(problem, "use raw or tokenized"))
            }
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Tokenized => "tokenized",
            Self::Raw => "raw",
        })
    }
}
