//! The neural edit model: a [`Corrector`] and an [`Estimator`] on one encoder.

#[cfg(feature = "train")]
mod hub;
#[cfg(feature = "train")]
pub(crate) mod training;

use std::borrow::Cow;
use std::sync::Arc;

use postedit_corpus::Edit;
use postedit_neural::{self as neural, EditModel, Prediction, SearchOptions};

use super::Roles;
use crate::{Corrector, Estimator, Pair, Proposal, Quality, Result, Sample, Search, Suggestion};

pub(crate) fn roles(model: EditModel) -> Roles {
    let has_decoder = model.config().decoder_layers > 0;
    let model = Arc::new(model);
    Roles::new(has_decoder.then(|| Arc::clone(&model) as _), model)
}

impl Corrector for EditModel {
    fn propose(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let predictions = predict(self, pairs, search)?.into_iter();
        Ok(predictions
            .map(|prediction| Box::new(prediction) as _)
            .collect())
    }
}

impl Estimator for EditModel {
    fn estimate(&self, pairs: &[Pair]) -> Result<Vec<Quality>> {
        let predictions = predict(
            self,
            pairs,
            &Search {
                samples: 0,
                ..Search::default()
            },
        )?;
        Ok(predictions
            .iter()
            .map(|prediction| quality(&prediction.tagger))
            .collect())
    }
}

impl Proposal for Prediction {
    fn edits(&self, caution: f32) -> Vec<Suggestion> {
        Vec::from_iter(Prediction::edits(self, caution).into_iter().map(suggestion))
    }

    fn quality(&self) -> Option<Quality> {
        Some(quality(&self.tagger).with_votes(&quality(self.votes.as_ref()?)))
    }

    fn samples(&self) -> Vec<Sample> {
        Prediction::samples(self)
    }
}

impl Quality {
    /// A tagger and the samples err in different ways, so their mean beats either.
    pub(super) fn with_votes(&self, votes: &Self) -> Self {
        let mean = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a.midpoint(*b)).collect();
        Self {
            words: mean(&self.words, &votes.words),
            gaps: mean(&self.gaps, &votes.gaps),
            source: self.source.clone(),
            score: self.score.midpoint(votes.score),
        }
    }
}

fn predict(model: &EditModel, pairs: &[Pair], search: &Search) -> Result<Vec<Prediction>> {
    let mut options = SearchOptions::default();
    (options.samples, options.temperature) = (search.samples, search.temperature);
    Ok(with_segments(pairs, |segments| {
        model.predict(segments, &options)
    })?)
}

/// Gives `work` the pairs as the neural crate takes them.
pub(super) fn with_segments<T>(pairs: &[Pair], work: impl FnOnce(&[neural::Segment]) -> T) -> T {
    fn borrow<'a>(words: &'a [Cow<str>]) -> Vec<&'a str> {
        words.iter().map(AsRef::as_ref).collect()
    }
    let words: Vec<_> = pairs
        .iter()
        .map(|pair| (pair.src.words(), pair.mt.words()))
        .collect();
    let segments = words.iter().zip(pairs).map(|((src, mt), pair)| {
        let mut segment = neural::Segment::new(borrow(src), borrow(mt));
        (segment.guide, segment.closed_gaps) = (pair.guide.clone(), pair.closed_gaps.clone());
        segment
    });
    work(&segments.collect::<Vec<_>>())
}

pub(super) fn suggestion(edit: neural::Edit) -> Suggestion {
    Suggestion {
        edit: Edit::new(edit.start..edit.end, edit.words),
        confidence: edit.confidence,
    }
}

pub(super) fn quality(judged: &neural::Quality) -> Quality {
    Quality {
        words: judged.words.clone(),
        gaps: judged.gaps.clone(),
        source: judged.source.clone(),
        score: judged.score,
    }
}
