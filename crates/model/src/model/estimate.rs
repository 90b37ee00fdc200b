//! A judged segment, as users get it.

use postedit_core::{Pair, Quality};
use postedit_corpus::{ErrorSpan, ScoreKind, Segment, Severity, Tag, Tags};
use serde::{Deserialize, Serialize};

use super::correction::gap_offset;
use crate::labels::Labels;
use crate::{Thresholds, Tuning};

/// Tags and a score for one segment. Tags that the model never learned are `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The share of the segment that a post-editor is expected to change; or whatever other
    /// score the model was trained on, on that score's own scale.
    pub hter: f32,
    /// What that score measures, if it is known and is not HTER.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub score_kind: Option<ScoreKind>,
    /// The MT's words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub words: Option<Vec<Word>>,
    /// The gap before each MT word, and the one after the last.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gaps: Option<Vec<Gap>>,
    /// The source's words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<Vec<Word>>,
    /// The runs of `BAD` words in the MT; from a model that learned error spans, those.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spans: Option<Vec<Span>>,
    /// Whether it comes from a model that [saw no labels](super::Model::uncalibrated). The score and
    /// the probabilities then only rank.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub uncalibrated: bool,
}

/// A run of `BAD` words. Offsets count Unicode code points in the MT as it was given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Span {
    /// Its first code point.
    pub start: usize,
    /// Just past its last.
    pub end: usize,
    /// As it was learned from error spans; or else by its most doubtful word, against [`Options::major`](super::Options::major).
    pub severity: Severity,
}

const MAJOR: f32 = 0.7;

/// A tagged word. Offsets count Unicode code points in the line as it was given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Word {
    /// The line from `start` to `end`.
    pub text: String,
    /// Its first code point.
    pub start: usize,
    /// Just past its last.
    pub end: usize,
    /// `BAD` if `probability` reaches the tuned threshold.
    pub tag: Tag,
    /// Of being `BAD`.
    pub probability: f32,
}

/// A place between words, which is `BAD` if something is missing there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// In Unicode code points.
    pub offset: usize,
    /// `BAD` if `probability` reaches the tuned threshold.
    pub tag: Tag,
    /// Of being `BAD`.
    pub probability: f32,
}

impl Estimate {
    pub(super) fn new(
        pair: &Pair,
        quality: &Quality,
        thresholds: &Thresholds,
        tuning: &Tuning,
        major: Option<f32>,
    ) -> Self {
        let mt = thresholds
            .words
            .map(|threshold| words(&pair.mt, &quality.words, threshold));
        let learned = thresholds.spans.map(|mut decoder| {
            if let Some(major) = major {
                (decoder.major, decoder.learned) = (major, false);
            }
            let spans = decoder.decode(&pair.mt.char_spans(), quality);
            spans.into_iter().filter_map(Span::of).collect()
        });
        Self {
            hter: tuning.scale.restore(thresholds.score(quality)),
            score_kind: tuning.score.filter(|&kind| kind != ScoreKind::Hter),
            spans: learned.or_else(|| Some(spans(mt.as_ref()?, major.unwrap_or(MAJOR)))),
            words: mt,
            uncalibrated: false,
            gaps: thresholds
                .gaps
                .map(|threshold| gaps(&pair.mt, &quality.gaps, threshold)),
            source: thresholds
                .source
                .map(|threshold| words(&pair.src, &quality.source, threshold)),
        }
    }

    /// The tags, the spans and the score alone, as they are compared with gold ones.
    pub fn labels(&self) -> Labels {
        let tags = |words: &Vec<Word>| words.iter().map(|word| word.tag).collect();
        let gaps = self
            .gaps
            .as_ref()
            .map(|gaps| gaps.iter().map(|gap| gap.tag).collect());
        Labels {
            tags: self
                .words
                .as_ref()
                .map(|words| Tags::new(tags(words), gaps)),
            source: self.source.as_ref().map(tags),
            score: Some(self.hter.into()),
            kind: self.score_kind,
            spans: self
                .spans
                .as_ref()
                .map(|all| all.iter().map(Span::label).collect()),
            error_free: None,
        }
    }
}

impl Span {
    fn of(span: ErrorSpan) -> Option<Self> {
        Some(Self {
            start: span.place.as_ref()?.start,
            end: span.place?.end,
            severity: span.severity,
        })
    }

    fn label(&self) -> ErrorSpan {
        ErrorSpan::new(Some(self.start..self.end), self.severity)
    }
}

fn words(line: &Segment, probabilities: &[f32], threshold: f32) -> Vec<Word> {
    let words = line
        .tokens()
        .iter()
        .zip(line.char_spans())
        .zip(probabilities);
    let words = words.map(|((token, place), &probability)| Word {
        text: token.text.to_owned(),
        start: place.start,
        end: place.end,
        tag: Tag::bad_if(probability >= threshold),
        probability,
    });
    words.collect()
}

fn spans(words: &[Word], major: f32) -> Vec<Span> {
    let runs = words
        .chunk_by(|a, b| a.tag == b.tag)
        .filter(|run| run[0].tag.is_bad());
    let span = |run: &[Word]| Span {
        start: run[0].start,
        end: run[run.len() - 1].end,
        severity: if run.iter().any(|word| word.probability >= major) {
            Severity::Major
        } else {
            Severity::Minor
        },
    };
    runs.map(span).collect()
}

fn gaps(line: &Segment, probabilities: &[f32], threshold: f32) -> Vec<Gap> {
    let places = line.char_spans();
    let gaps = probabilities
        .iter()
        .enumerate()
        .map(|(index, &probability)| Gap {
            offset: gap_offset(&places, index),
            tag: Tag::bad_if(probability >= threshold),
            probability,
        });
    gaps.collect()
}
