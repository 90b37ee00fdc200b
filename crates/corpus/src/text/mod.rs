//! A line of text as tokens that know where they stand in it.

pub(crate) mod breaks;
pub(crate) mod edit;
pub(crate) mod form;
pub(crate) mod raw;
pub(crate) mod style;

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use self::raw::{INNER_SPACE, scan};
use crate::{Form, Kind};

/// A word or a mark of punctuation, in the user's own bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// The token as it is written in the line.
    pub text: &'a str,
    /// The offset of its first byte in the line.
    pub start: usize,
}

impl<'a> Token<'a> {
    /// Its bytes in the line.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The token as models and metrics should see it: in Unicode's composed form, and without
    /// white space. In a tag of raw text `␣` stands for it, until [`Segment::apply`] or
    /// [`Form::join`] writes the word.
    pub fn word(&self) -> Cow<'a, str> {
        if self.text.starts_with(['<', '{']) && self.text.contains(is_space) {
            let parts: Vec<_> = self.text.split(is_space).map(nfc).collect();
            return parts.join(&INNER_SPACE.to_string()).into();
        }
        nfc(self.text)
    }

    /// What sort of token it is.
    pub fn kind(&self) -> Kind {
        Kind::of(self.text)
    }
}

/// A line and its tokens. All that lies between the tokens is white space.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Segment<'a> {
    text: &'a str,
    form: Form,
    tokens: Vec<Token<'a>>,
}

impl<'a> Segment<'a> {
    /// Finds the tokens of a line.
    pub fn new(text: &'a str, form: Form) -> Self {
        let token = |word: &'a str| Token {
            text: word,
            start: word.as_ptr().addr() - text.as_ptr().addr(),
        };
        let tokens = match form {
            Form::Tokenized => split(text).map(token).collect(),
            Form::Raw => scan(text)
                .into_iter()
                .map(|(bytes, _)| token(&text[bytes]))
                .collect(),
        };
        Self { text, form, tokens }
    }

    /// The whole line.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// How the line was split.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The tokens, in order.
    pub fn tokens(&self) -> &[Token<'a>] {
        &self.tokens
    }

    /// The number of tokens.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Whether the line is empty or only white space.
    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    /// [`Token::word`] of each token: the same for either Unicode normal form of the line.
    pub fn words(&self) -> Vec<Cow<'a, str>> {
        self.tokens.iter().map(Token::word).collect()
    }

    /// Each token's place in Unicode code points, the unit in which Python indexes a string.
    pub fn char_spans(&self) -> Vec<Range<usize>> {
        let (mut byte, mut count) = (0, 0);
        let mut advance = |to: usize| {
            count += self.text[byte..to].chars().count();
            byte = to;
            count
        };
        let spans = self.tokens.iter().map(Token::span);
        spans.map(|s| advance(s.start)..advance(s.end)).collect()
    }
}

/// Text in Unicode's composed normal form, copied only if it may not be in it already.
pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// White space as Python's `str.split` has it, since the field's tags and scores were made so.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\x1c'..='\x1f').contains(&c)
}

pub(crate) fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}
