//! How likely a model finds post-edits that it is given.

use std::borrow::Borrow;

use super::super::pieces::Piece;
use super::super::pool::divide;
use super::super::{Segment, batches};
use super::Beam;
use crate::EditModel;
use crate::error::{Error, Result};
use crate::subwords::END;
use crate::writing::Writing;

impl<M: Borrow<EditModel> + Sync> Beam<M> {
    /// For a post-edit of each segment, the log-probability of each word and then of the end; in
    /// an ensemble, the members' weighted mean. `None` for a segment without MT.
    ///
    /// A segment longer than the window is read in pieces, each with its part of the post-edit.
    pub fn score(
        &self,
        segments: &[Segment],
        post_edits: &[Vec<&str>],
    ) -> Result<Vec<Option<Vec<f32>>>> {
        if segments.len() != post_edits.len() {
            return Err(Error::Segment {
                number: segments.len().min(post_edits.len()) + 1,
                problem: "each segment must have one post-edit to score".into(),
            });
        }
        let pieces = self.cut(segments)?;
        let mut parts = Vec::new();
        for ((segment, pieces), words) in segments.iter().zip(&pieces).zip(post_edits) {
            let mut cuts = vec![0];
            for piece in pieces {
                cuts.push(cuts[cuts.len() - 1] + piece.mt.len());
            }
            parts.extend(pieces.iter().zip(divide(&segment.mt, &cuts, words.clone())));
        }
        let device = &self.first().device;
        let size = |(piece, words): &(&Piece, Vec<&str>)| piece.size().max(words.len());
        let run = |batch: &[&(&Piece, Vec<&str>)]| self.force(batch);
        let mut scores = device
            .guard(|| batches::run(&parts, size, device, 1, run))?
            .into_iter();
        let append = |mut whole: Vec<f32>, part| {
            whole.pop();
            whole.extend::<Vec<f32>>(part);
            whole
        };
        let join = |pieces: &Vec<Piece>| scores.by_ref().take(pieces.len()).reduce(append);
        Ok(pieces.iter().map(join).collect())
    }

    fn force(&self, batch: &[&(&Piece, Vec<&str>)]) -> Result<Vec<Vec<f32>>> {
        // The subwords of each post-edit, and the word that each belongs to.
        let split = |(_, words): &&(&Piece, Vec<&str>)| -> (Vec<u32>, Vec<usize>) {
            let of_word = |(word, place): (&&str, usize)| {
                let subwords = super::pieces::split(word, &self.first().subwords, self.window);
                subwords.into_iter().map(move |subword| (subword.id, place))
            };
            let subwords = words.iter().zip(0..).flat_map(of_word);
            subwords.chain([(END, words.len())]).unzip()
        };
        let (ids, places): (Vec<_>, Vec<_>) = batch.iter().map(split).unzip();
        let targets = Vec::from_iter(ids.iter().map(Vec::as_slice).enumerate());
        let inputs = Vec::from_iter(batch.iter().map(|(piece, _)| &piece.input));
        let mut scores = Vec::from_iter(batch.iter().map(|(_, w)| vec![0.0; w.len() + 1]));
        for (model, weight) in &self.members {
            let forced = Writing::new(model.borrow(), &inputs).force(&targets)?;
            for ((scores, places), forced) in scores.iter_mut().zip(&places).zip(forced) {
                for (&place, log_probability) in places.iter().zip(forced) {
                    scores[place] += weight * log_probability;
                }
            }
        }
        Ok(scores)
    }
}
