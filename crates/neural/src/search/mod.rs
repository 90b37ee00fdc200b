//! From segments to predictions: tag, draw post-edits, and find what the draws agree on.

mod batches;
mod beam;
mod consensus;
mod draws;
mod insertion;
mod pieces;
mod pool;
mod prediction;
mod quality;
mod sampler;
#[cfg(all(test, feature = "train"))]
mod tests;

#[cfg(feature = "train")]
pub(crate) use beam::greedy;
pub use beam::{Beam, BeamOptions, Hypothesis};
use consensus::Samples;
use pieces::Piece;
pub use pool::Pool;
pub use prediction::{Edit, Prediction};
pub use quality::Quality;

use crate::EditModel;
use crate::error::{Result, require_within};
use crate::network::{Inputs, tagger};
use crate::ops::Dropout;

/// A source and its MT, as words.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Segment<'a> {
    /// The source's words.
    pub src: Vec<&'a str>,
    /// The MT's words.
    pub mt: Vec<&'a str>,
    /// What may happen to each MT word; empty if all are free.
    pub guide: Vec<Guide>,
    /// For the gap before each MT word and after the last, whether nothing may be inserted
    /// there; empty if all are open.
    pub closed_gaps: Vec<bool>,
}

impl<'a> Segment<'a> {
    /// A segment in which everything may change.
    pub fn new(src: Vec<&'a str>, mt: Vec<&'a str>) -> Self {
        Self {
            src,
            mt,
            ..Self::default()
        }
    }

    fn problem(&self) -> Option<String> {
        let (words, guides, gaps) = (self.mt.len(), self.guide.len(), self.closed_gaps.len());
        if ![0, words].contains(&guides) || ![0, words + 1].contains(&gaps) {
            return Some(format!(
                "it has {words} words, but a guide for {guides} and {gaps} gaps"
            ));
        }
        let has_empty_word = self.src.contains(&"") || self.mt.contains(&"");
        has_empty_word.then(|| "one of its words is empty".into())
    }
}

/// What is known about an MT word from outside the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guide {
    /// The model decides.
    #[default]
    Free,
    /// The word stays.
    Keep,
    /// Every sample removes the word, and caution does not protect it.
    Change,
}

/// How post-edits are drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Post-edits drawn for each segment, 32 by default and 1,024 at most. Time grows with it;
    /// with none, only the tagger runs.
    pub samples: usize,
    /// Divides the scores before a draw; 1 by default.
    pub temperature: f32,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            samples: 32,
            temperature: 1.0,
        }
    }
}

/// The input of a segment that is read in one piece.
pub(crate) fn whole_input(segment: &Segment, model: &EditModel) -> Option<crate::input::Input> {
    let pieces = pieces::cut(segment, &model.subwords, model.config.window);
    let [piece] = <[Piece; 1]>::try_from(pieces).ok()?;
    (piece.unread_src == 0).then_some(piece.input)
}

pub(crate) fn predict(
    model: &EditModel,
    segments: &[Segment],
    options: &SearchOptions,
) -> Result<Vec<Prediction>> {
    require_within("samples", options.samples, 0..=1024)?;
    require_within("temperature", options.temperature, 0.01..=100.0)?;
    let pieces = pieces::cut_all(segments, &model.subwords, model.config.window)?;
    let run = |batch: &[&Piece]| predict_batch(model, batch, options);
    let all = pieces.iter().flatten();
    let mut results =
        batches::run(all, Piece::size, &model.device, options.samples, run)?.into_iter();
    let is_sampled = options.samples > 0 && model.network.decoder.is_some();
    let join = |(segment, pieces): (&Segment, &Vec<Piece>)| match pieces.len() {
        0 => Prediction::of_no_mt(segment.src.len(), is_sampled),
        count => Prediction::join(results.by_ref().take(count)),
    };
    Ok(segments.iter().zip(&pieces).map(join).collect())
}

fn predict_batch(
    model: &EditModel,
    pieces: &[&Piece],
    options: &SearchOptions,
) -> Result<Vec<Prediction>> {
    let network = &model.network;
    let inputs: Vec<_> = pieces.iter().map(|piece| &piece.input).collect();
    let inputs = Inputs::new(&inputs, model.device.shapes());
    let encoded = network.encode(&inputs, &mut Dropout::off());

    let scores = model
        .device
        .read(network.tagger.forward(encoded.states.clone()))?;
    let (scores, _) = scores.as_chunks::<{ tagger::SCORES }>(); // [subword, score]
    let tagged = pieces.iter().zip(inputs.spans.ranges());
    let tagged: Vec<_> = tagged
        .map(|(piece, rows)| Quality::of_tagger(&scores[rows.clone()], piece))
        .collect();

    let Some(decoder) = network.decoder.as_ref().filter(|_| options.samples > 0) else {
        return Ok(tagged
            .into_iter()
            .map(|tagger| Prediction::new(tagger, None))
            .collect());
    };
    let memory = decoder.remember(&encoded, &inputs);
    let batch = sampler::Batch {
        model,
        decoder,
        pieces,
        tagged: &tagged,
        inputs: &inputs,
        memory,
        options,
    };
    let drawn = sampler::draw(&batch)?;
    let samples = pieces.iter().zip(drawn).map(|(piece, drawn)| {
        let counted = drawn
            .into_iter()
            .map(|(words, count)| (words, count as f32));
        Samples::new(piece.stretch(), counted.collect())
    });
    Ok(tagged
        .iter()
        .zip(samples)
        .map(|(tagger, s)| Prediction::new(tagger.clone(), Some(s)))
        .collect())
}
