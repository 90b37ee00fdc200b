//! The decisions that are left after training, and how dev data makes them.

#[cfg(feature = "train")]
pub(crate) mod caution;
#[cfg(feature = "train")]
pub(crate) mod cross_fit;
#[cfg(feature = "train")]
pub(crate) mod regression;
mod stack;
#[cfg(feature = "train")]
pub mod strategies;
#[cfg(feature = "train")]
pub(crate) mod thresholds;

use std::sync::Arc;

use postedit_core::{Gate, Pair, Quality, Search, SpanDecoder};
use postedit_corpus::ScoreKind;
use serde::{Deserialize, Serialize};

use crate::{Sources, Steering};

#[cfg(feature = "train")]
pub use caution::TuneConfig;
pub use stack::Stack;
pub(crate) use stack::evidence;

/// How a model turns what it believes into edits and tags.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tuning {
    /// The search that the rest was tuned for.
    #[serde(deserialize_with = "Search::stored")]
    pub search: Search,
    /// Regular expressions whose matches no edit may change, beside the built-in ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub protect: Vec<String>,
    /// The tokenisation of its scores, if one was chosen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tokenize: Option<postedit_metrics::Tokenize>,
    /// The price of each changed word. `None` if no caution was shown to help: the model then
    /// leaves the MT alone.
    pub caution: Option<f32>,
    /// The cautions that were tried.
    pub trials: Vec<Trial>,
    /// For the estimator alone.
    pub tagger: Thresholds,
    /// For the estimator with the votes of the samples, if the model draws any.
    pub sampled: Option<Thresholds>,
    /// For the estimator with bilingual evidence, if the model is a tagger.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stacked: Option<Thresholds>,
    /// How the votes, the estimator and bilingual evidence are weighed. Without it, the votes and
    /// the estimator count alike.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stack: Option<Stack>,
    /// The range of the sentence scores that it learned.
    #[serde(default)]
    pub scale: Scale,
    /// What they measure. Older models do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub score: Option<ScoreKind>,
    /// The manifest has it apart, since a model that inherits this tuning must not inherit it.
    #[serde(skip)]
    pub(crate) gate: Option<Arc<Gate>>,
    /// How estimates steer its corrections, if a strategy helped on dev.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steering: Option<Steering>,
    /// The strategies that were tried.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attempts: Vec<Attempt>,
    /// The name of the translation model whose forced decoding is evidence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub translator: Option<String>,
    /// All of the above is for dev's label, and for segments without evidence. These are for others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variants: Vec<Variant>,
    /// Whether no labels were used, so that scores only rank and probabilities mean nothing.
    #[serde(skip)]
    pub uncalibrated: bool,
}

/// The tuning for segments with some evidence, or of another label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variant {
    /// That of a corpus with a dev set of its own; `None` for that of `data.dev`.
    pub label: Option<String>,
    /// The evidence that the segments have.
    pub sources: Sources,
    /// Their caution, stack and thresholds.
    pub tuning: Tuning,
}

impl Tuning {
    /// What the sentence scores measure. Those of an older model are HTER if they go from 0 to 1.
    pub fn score_kind(&self) -> Option<ScoreKind> {
        let is_share = self.scale == Scale::default();
        self.score.or(is_share.then_some(ScoreKind::Hter))
    }

    /// The tuning for segments of dev's label that bring nothing but their text.
    #[cfg(feature = "train")]
    pub(crate) fn for_text_alone(&mut self) -> &mut Self {
        let is_plain = |it: &Variant| it.label.is_none() && !it.sources.alt && !it.sources.logprobs;
        match self.variants.iter().rposition(is_plain) {
            Some(at) => &mut self.variants[at].tuning,
            None => self,
        }
    }

    /// Every kind of evidence that the model can use.
    pub fn sources(&self) -> Sources {
        let all = self.variants.iter().map(|variant| variant.sources);
        all.fold(Sources::default(), Sources::union)
    }

    /// The tuning of a label, with the variants of that label alone. One that had no dev set of its
    /// own gets that of `data.dev`.
    pub(crate) fn under(&self, label: &str) -> Self {
        let is_own = |variant: &&Variant| variant.label.as_deref() == Some(label);
        let plain = self
            .variants
            .iter()
            .filter(is_own)
            .find(|it| it.sources == Sources::default());
        let label = plain.and_then(|it| it.label.as_ref());
        let variants = self.variants.iter().filter(|it| it.label.as_ref() == label);
        Self {
            variants: variants
                .filter(|it| it.sources != Sources::default())
                .cloned()
                .collect(),
            translator: self.translator.clone(),
            ..plain.map_or(self, |it| &it.tuning).clone()
        }
    }

    /// Of the tuning of one label: the variant for as much of a pair's evidence as it can use.
    pub(crate) fn variant_for(&self, pair: &Pair) -> Option<&Variant> {
        self.variants.iter().rfind(|it| it.sources.are_in(pair))
    }
}

/// The best that one strategy did on dev.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attempt {
    /// The strategy, at its best threshold.
    #[serde(flatten)]
    pub steering: Steering,
    /// Whether it was given gold labels in place of estimates.
    pub oracle: bool,
    /// TER of the corrections.
    pub ter: f64,
}

/// Models work with scores from 0 to 1; this maps any other range onto that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    low: f32,
    high: f32,
}

impl Default for Scale {
    fn default() -> Self {
        Self {
            low: 0.0,
            high: 1.0,
        }
    }
}

impl Scale {
    /// Widened, if need be, to hold `score`.
    #[cfg(feature = "train")]
    #[doc(hidden)]
    pub fn with(self, score: f64) -> Self {
        Self {
            low: self.low.min(score as f32),
            high: self.high.max(score as f32),
        }
    }

    #[cfg(feature = "train")]
    pub(crate) fn shrink(self, score: f64) -> f64 {
        ((score - f64::from(self.low)) / f64::from(self.high - self.low)).clamp(0.0, 1.0)
    }

    pub(crate) fn restore(self, score: f32) -> f32 {
        self.low + score * (self.high - self.low)
    }
}

/// What one caution did on dev.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// The price of each changed word.
    pub caution: f32,
    /// TER of the corrections.
    pub ter: f64,
    /// BLEU of the corrections.
    pub bleu: f64,
    /// chrF of the corrections, under the faithful objective.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chrf: Option<f64>,
    /// Whether TER is significantly better than the MT's.
    pub helps: bool,
    /// Whether BLEU, and chrF if it is given, are no lower than the MT's, and not just by luck.
    pub harmless: bool,
}

/// The probabilities from which a tag is `BAD`. `None` for tags that the model never learned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Thresholds {
    /// For MT words.
    pub words: Option<f32>,
    /// For gaps.
    pub gaps: Option<f32>,
    /// For source words.
    pub source: Option<f32>,
    /// The weight of the words' mean probability in the segment's score; the rest is the
    /// estimator's own score.
    pub words_in_score: f32,
    /// For error spans, if dev had any to tune on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spans: Option<SpanDecoder>,
}

impl Thresholds {
    pub(crate) fn score(&self, quality: &Quality) -> f32 {
        if quality.words.is_empty() {
            return quality.score;
        }
        let mean = quality.words.iter().sum::<f32>() / quality.words.len() as f32;
        quality.score + self.words_in_score * (mean - quality.score)
    }
}
