//! From probabilities to tags.

use postedit_core::{Quality, Result, SpanDecoder, SpanExample};
use postedit_corpus::{Form, Record, Segment, Tag};
use postedit_metrics::{Measure, SentenceScores, best_threshold};

use super::Thresholds;
use crate::labels::Labels;

impl Thresholds {
    /// Even odds for each kind of tag that `taught` has.
    pub(crate) fn untuned(taught: &Labels) -> Self {
        Self {
            words: taught.tags.as_ref().map(|_| 0.5),
            gaps: taught.gaps().map(|_| 0.5),
            source: taught.source.as_ref().map(|_| 0.5),
            words_in_score: 0.0,
            spans: None,
        }
    }

    /// Moves each threshold to where `measure` is best. One without gold tags stays.
    pub(crate) fn tuned(
        self,
        judged: &[Quality],
        gold: &[Labels],
        measure: Measure,
    ) -> Result<Self> {
        let tune = |start: Option<f32>,
                    probabilities: fn(&Quality) -> &[f32],
                    tags: fn(&Labels) -> Option<Vec<Tag>>|
         -> Result<Option<f32>> {
            let tags: Vec<Tag> = gold.iter().filter_map(tags).flatten().collect();
            if start.is_none() || tags.is_empty() {
                return Ok(start);
            }
            let probabilities: Vec<f32> = judged.iter().flat_map(probabilities).copied().collect();
            Ok(Some(
                best_threshold(&probabilities, &tags, measure)?.value as f32,
            ))
        };
        Ok(Self {
            words: tune(
                self.words,
                |q| &q.words,
                |gold| Some(gold.tags.as_ref()?.words.clone()),
            )?,
            gaps: tune(self.gaps, |q| &q.gaps, Labels::gaps)?,
            source: tune(self.source, |q| &q.source, |gold| gold.source.clone())?,
            words_in_score: self.best_words_in_score(judged, gold),
            spans: self.spans,
        })
    }

    /// With spans that are tuned on those of the records, if these have any.
    pub(crate) fn with_spans(self, records: &[Record], text: Form, judged: &[Quality]) -> Self {
        let examples = records.iter().zip(judged).filter_map(|(record, quality)| {
            Some(SpanExample {
                gold: record.error_spans.as_deref()?,
                places: Segment::new(&record.mt, text).char_spans(),
                quality,
            })
        });
        let tuned = self
            .words
            .and_then(|_| SpanDecoder::tuned(&Vec::from_iter(examples)));
        // Estimates that were given out no longer have the probabilities behind a learned severity.
        let is_blind = judged.iter().all(|it| it.major.is_empty());
        let tuned = tuned.map(|mut tuned| {
            if let Some(old) = self.spans.filter(|it| it.learned && is_blind) {
                (tuned.major, tuned.learned) = (old.major, true);
            }
            tuned
        });
        Self {
            spans: tuned.or(self.spans),
            ..self
        }
    }

    /// A sentence head learns from one number a segment and soon overfits, which the tags' many
    /// labels can steady; unless the corpus' score is not about wrong words at all.
    fn best_words_in_score(self, judged: &[Quality], gold: &[Labels]) -> f32 {
        let gold: Vec<f64> = gold.iter().filter_map(|labels| labels.score).collect();
        let correlation = |words_in_score: f32| {
            let blend = Self {
                words_in_score,
                ..self
            };
            let scores: Vec<f32> = judged.iter().map(|quality| blend.score(quality)).collect();
            Some((
                SentenceScores::new(&scores, &gold).ok()?.pearson?,
                words_in_score,
            ))
        };
        let tried = [0.75, 0.5, 0.25, 0.0]
            .into_iter()
            .filter(|_| self.words.is_some());
        let best = tried
            .filter_map(correlation)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(0.0, |(_, weight)| weight)
    }
}

#[cfg(test)]
mod tests {
    use postedit_corpus::Tags;

    use super::*;

    /// Four segments of one word, whose tagger is right and whose sentence head is given.
    fn tuned(head: [f32; 4], scores: [f64; 4]) -> Thresholds {
        let words = [0.1, 0.2, 0.3, 0.4];
        let judged =
            [0, 1, 2, 3].map(|i| Quality::new(vec![words[i]], Vec::new(), Vec::new(), head[i]));
        let gold = [0, 1, 2, 3].map(|i| Labels {
            tags: Some(Tags::new(vec![Tag::bad_if(i == 3)], None)),
            score: Some(scores[i]),
            ..Labels::default()
        });
        Thresholds::untuned(&gold[0])
            .tuned(&judged, &gold, Measure::Mcc)
            .unwrap()
    }

    #[test]
    fn a_threshold_parts_the_gold_tags_and_exists_only_for_what_was_taught() {
        let thresholds = tuned([0.5; 4], [0.5; 4]);
        assert!((thresholds.words.unwrap() - 0.35).abs() < 1e-6);
        assert_eq!((thresholds.gaps, thresholds.source), (None, None));
    }

    #[test]
    fn the_words_enter_the_score_only_where_they_help() {
        let head = [0.9, 0.5, 0.6, 0.1];
        assert_eq!(
            tuned([0.3, 0.1, 0.2, 0.3], [0.1, 0.2, 0.3, 0.4]).words_in_score,
            0.75
        );
        assert_eq!(tuned(head, head.map(f64::from)).words_in_score, 0.0);
    }
}
