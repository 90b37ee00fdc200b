//! From the words' probabilities to error spans, as tuned for character F1.

use std::ops::Range;

use postedit_corpus::{ErrorSpan, Severity};
use postedit_metrics::{SpanCounts, SpanRule};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Quality;

/// Where spans begin and end, and how severe they are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpanDecoder {
    /// A span has a word of at least this probability.
    pub peak: f32,
    /// It takes in the words around it that have this much.
    pub edge: f32,
    /// It goes on over so many other words.
    pub bridge: usize,
    /// It is major if a word has this much.
    pub major: f32,
    /// Whether that is the mean of its words' probabilities of a major error instead.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub learned: bool,
}

/// A segment to tune on.
pub struct SpanExample<'a> {
    /// Of the MT's words, in code points.
    pub places: Vec<Range<usize>>,
    /// What the model makes of them.
    pub quality: &'a Quality,
    /// The annotator's spans.
    pub gold: &'a [ErrorSpan],
}

impl SpanDecoder {
    /// Takes each word's likeliest label, for a model that has not been tuned.
    pub const LIKELIEST: Self = Self {
        peak: 0.5,
        edge: 0.5,
        bridge: 0,
        major: 0.5,
        learned: true,
    };

    /// The spans over words at these places.
    pub fn decode(&self, places: &[Range<usize>], quality: &Quality) -> Vec<ErrorSpan> {
        let mut doubtful = Vec::from_iter(places.iter().zip(&quality.words).enumerate());
        doubtful.retain(|(_, (_, probability))| **probability >= self.edge);
        let runs = doubtful.chunk_by(|a, b| b.0 - a.0 - 1 <= self.bridge);
        let spans = runs.filter_map(|run| {
            let peak = run.iter().map(|(_, word)| *word.1).fold(0.0, f32::max);
            let place = run.first()?.1.0.start..run.last()?.1.0.end;
            let major = run
                .iter()
                .filter_map(|(index, _)| quality.major.get(*index));
            let major = if self.learned {
                major.sum::<f32>() / run.len() as f32
            } else {
                peak
            };
            let severity = match major >= self.major {
                true => Severity::Major,
                false => Severity::Minor,
            };
            (peak >= self.peak).then(|| ErrorSpan::new(Some(place), severity))
        });
        spans.collect()
    }

    /// The best of a grid by WMT23's F1; `None` if the examples have no words.
    pub fn tuned(examples: &[SpanExample]) -> Option<Self> {
        const MARKED: [f32; 14] = [
            0.01, 0.02, 0.03, 0.045, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25, 0.32, 0.4, 0.5,
        ];
        let mut all = Vec::from_iter(examples.iter().flat_map(|it| &it.quality.words).copied());
        all.sort_by(|a, b| b.total_cmp(a));
        let level = |share: f32| all.get((share * all.len() as f32) as usize).copied();
        let levels = Option::<Vec<f32>>::from_iter(MARKED.map(level))?;
        let mut grid = Vec::new();
        for (index, &peak) in levels.iter().enumerate() {
            for &edge in levels[index..].iter().step_by(2).take(3) {
                grid.extend((0..3).map(|bridge| Self {
                    peak,
                    edge,
                    bridge,
                    major: 0.0,
                    learned: false,
                }));
            }
        }
        let bounded = Self::best(grid, examples)?;
        let majors = [0.0, 2.0].into_iter().chain(levels);
        let grid = majors.map(|major| Self { major, ..bounded });
        let has_major = examples.iter().any(|it| !it.quality.major.is_empty());
        let learned = (1..20).filter(|_| has_major).map(|step| Self {
            major: step as f32 / 20.0,
            learned: true,
            ..bounded
        });
        Self::best(grid.chain(learned).collect(), examples)
    }

    /// Of equally good ones, the first.
    fn best(grid: Vec<Self>, examples: &[SpanExample]) -> Option<Self> {
        let score = |decoder: Self| {
            let counts = examples.iter().map(|it| {
                let spans = decoder.decode(&it.places, it.quality);
                SpanCounts::new(&spans, it.gold, SpanRule::Wmt23)
            });
            (counts.sum::<SpanCounts>().f1(), decoder)
        };
        let scored: Vec<_> = grid.into_par_iter().map(score).collect();
        let best = scored.into_iter().min_by(|a, b| b.0.total_cmp(&a.0));
        best.map(|(_, decoder)| decoder)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuning_finds_the_bridge_and_the_severity_behind_the_gold_spans() {
        let places = Vec::from_iter((0..40).map(|word| 4 * word..4 * word + 3));
        let mut probabilities = Vec::from_iter((0..40).map(|word| 0.01 + word as f32 * 1e-4));
        (probabilities[2], probabilities[4]) = (0.9, 0.8);
        (probabilities[20], probabilities[21]) = (0.4, 0.5);
        let gold = [(8..19, Severity::Major), (80..87, Severity::Minor)];
        let gold = gold.map(|(place, severity)| ErrorSpan::new(Some(place), severity));
        let mut quality = Quality::new(probabilities, Vec::new(), Vec::new(), 0.0);
        let tuned = |quality: &Quality, gold: &[ErrorSpan]| {
            let places = places.clone();
            SpanDecoder::tuned(&[SpanExample {
                places,
                quality,
                gold,
            }])
            .unwrap()
        };
        assert_eq!(tuned(&quality, &gold).decode(&places, &quality), gold);
        assert_eq!(SpanDecoder::tuned(&[]), None);

        // The less doubtful span is now the major one, which only a learned severity can tell.
        let gold = [(8..19, Severity::Minor), (80..87, Severity::Major)];
        let gold = gold.map(|(place, severity)| ErrorSpan::new(Some(place), severity));
        assert_ne!(tuned(&quality, &gold).decode(&places, &quality), gold);
        quality.major = Vec::from_iter((0..40).map(|word| word as f32 / 40.0));
        assert_eq!(tuned(&quality, &gold).decode(&places, &quality), gold);
    }
}
