//! What is known about an MT from outside the model: a second opinion, the engine's own
//! log-probabilities, and those of a translation model.

pub(crate) mod features;
pub(crate) mod rescoring;
pub(crate) mod uncalibrated;

use std::fmt;

use postedit_core::Pair;
use postedit_corpus::{Field, Logprobs, Record};
use serde::{Deserialize, Serialize};

/// A segment that a [`Model`](crate::Model) can be given: a (source, MT) tuple, or a [`Record`].
/// Evidence that the model was not trained with is passed over.
pub trait Input {
    /// The source.
    fn src(&self) -> &str;

    /// The MT.
    fn mt(&self) -> &str;

    /// A second opinion: another engine's translation, a rewrite or a memory's match.
    fn alt(&self) -> Option<&str> {
        None
    }

    /// The engine's own log-probabilities of the MT.
    fn logprobs(&self) -> Option<&Logprobs> {
        None
    }
}

impl<Src: AsRef<str>, Mt: AsRef<str>> Input for (Src, Mt) {
    fn src(&self) -> &str {
        self.0.as_ref()
    }

    fn mt(&self) -> &str {
        self.1.as_ref()
    }
}

impl Input for Record {
    fn src(&self) -> &str {
        &self.src
    }

    fn mt(&self) -> &str {
        &self.mt
    }

    fn alt(&self) -> Option<&str> {
        self.alt.as_deref()
    }

    fn logprobs(&self) -> Option<&Logprobs> {
        self.logprobs.as_ref()
    }
}

/// A set of the kinds of evidence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sources {
    /// A second opinion.
    pub alt: bool,
    /// The engine's own log-probabilities.
    pub logprobs: bool,
    /// Forced decoding by the translation model in the model's folder.
    pub translator: bool,
}

impl Sources {
    /// Those that come with a corpus.
    pub fn fields(self) -> Vec<Field> {
        let fields = [(Field::Alt, self.alt), (Field::Logprobs, self.logprobs)];
        fields
            .into_iter()
            .filter(|it| it.1)
            .map(|it| it.0)
            .collect()
    }

    /// Every set. Where two are tuned for, the later is preferred.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|bits| Self {
            alt: bits & 4 > 0,
            translator: bits & 2 > 0,
            logprobs: bits & 1 > 0,
        })
    }

    pub(crate) fn of(pair: &Pair) -> Self {
        Self {
            alt: pair.alt.is_some(),
            logprobs: pair.logprobs.is_some(),
            translator: pair.forced.is_some(),
        }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            alt: self.alt | other.alt,
            logprobs: self.logprobs | other.logprobs,
            translator: self.translator | other.translator,
        }
    }

    pub(crate) fn are_in(self, pair: &Pair) -> bool {
        self.union(Self::of(pair)) == Self::of(pair)
    }

    /// The pair without any other evidence.
    pub(crate) fn only<'a>(self, mut pair: Pair<'a>) -> Pair<'a> {
        pair.alt.take_if(|_| !self.alt);
        pair.logprobs.take_if(|_| !self.logprobs);
        pair.forced.take_if(|_| !self.translator);
        pair
    }
}

impl fmt::Display for Sources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.fields().into_iter().map(|field| field.to_string());
        let names = names.chain(self.translator.then(|| "translator".to_owned()));
        f.pad(&Vec::from_iter(names).join(" + "))
    }
}
