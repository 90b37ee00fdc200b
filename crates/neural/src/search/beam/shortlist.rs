//! The subwords that a step of beam search could choose, found on the GPU.
//!
//! A plan may forbid all subwords that do not start a word, and a few others. So the best few of
//! either kind, with the end and the subword that is owed, leave the search exactly as it is.

use burn::tensor::Tensor;

use super::columns::Columns;
use super::decoder::{Decoder, Row};
use crate::Device;
use crate::device::Parcel;
use crate::error::Result;
use crate::ops::{gpu, matrix};
use crate::search::pieces::Piece;
use crate::vocabulary::subwords::{DELETED, END, START, UNKNOWN};

pub(super) struct Shortlister<'a> {
    device: Device,
    /// `[1, subword]`: 1 for one that starts a word, 0 for one that goes on, 2 for one that is
    /// never chosen freely.
    classes: Tensor<2>,
    inputs: Vec<&'a [u32]>,
    conservativeness: f32,
}

impl<'a> Shortlister<'a> {
    pub(super) fn new(
        device: &Device,
        spelling: &[String],
        pieces: &[&'a Piece],
        conservativeness: f32,
    ) -> Self {
        let mut classes = Vec::from_iter(spelling.iter().map(|it| f32::from(it.starts_with(' '))));
        for id in [UNKNOWN, START, DELETED, END] {
            classes[id as usize] = 2.0;
        }
        Self {
            classes: matrix(classes, spelling.len(), device.burn()),
            device: device.clone(),
            inputs: pieces.iter().map(|piece| &piece.input.ids[..]).collect(),
            conservativeness,
        }
    }

    /// Takes a step, finds the best `count` of either kind for each row, and gives the members
    /// their scores of them, all in one read.
    pub(super) fn step(
        &self,
        members: &mut [(impl Decoder, f32)],
        rows: &[Row],
        owed: &[u32],
        count: usize,
    ) -> Result<Vec<Columns>> {
        let unread = members
            .iter_mut()
            .filter_map(|it| it.0.step_unread(rows).transpose());
        let unread: Vec<_> = unread.collect::<Result<_>>()?;
        let weighted = unread.iter().zip(&*members).filter(|(_, it)| it.1 > 0.0);
        let weighted = weighted.map(|(own, &(_, weight))| match weight == 1.0 {
            true => own.log_probabilities.clone(),
            false => own.log_probabilities.clone() * weight,
        });
        let mut scores = weighted
            .reduce(|a, b| a + b)
            .expect("some member has a weight");
        if self.conservativeness != 0.0 {
            let pieces = Vec::from_iter(rows.iter().map(|row| row.piece));
            scores = gpu::penalised(&scores, self.conservativeness, &self.inputs, &pieces);
        }
        let mut wanted = Vec::from_iter(owed.iter().flat_map(|&id| [id as f32, END as f32]));
        wanted.resize(2 * scores.dims()[0], 0.0);
        let best = gpu::best_columns(&scores, &self.classes, count);
        let ids = Tensor::cat(vec![best, matrix(wanted, 2, self.device.burn())], 1);

        let (width, mut tensors) = (ids.dims()[1], vec![ids.clone()]);
        for own in &unread {
            tensors.push(gpu::columns(&own.log_probabilities, &ids));
            tensors.extend(own.mt_scores.clone());
        }
        let parcel = Parcel::read(&tensors, &self.device)?;
        let mut each = parcel.each();
        let mut next = || each.next().expect("each tensor was read");
        let lists = Vec::from_iter(next().chunks(width).take(rows.len()).map(by_subword));
        for (own, (decoder, _)) in unread.into_iter().zip(members) {
            let mut values = vec![f32::NEG_INFINITY; lists.len() * width];
            for ((sorted, found), list) in values
                .chunks_mut(width)
                .zip(next().chunks(width))
                .zip(&lists)
            {
                for (value, &(_, place)) in sorted.iter_mut().zip(list) {
                    *value = found[place];
                }
            }
            let mt_scores = own.mt_scores.as_ref().map(|_| next());
            decoder.supply(own.into_next(values, width, mt_scores.unwrap_or_default()));
        }
        let ids =
            |list: Vec<(u32, usize)>| Columns::Listed(list.into_iter().map(|it| it.0).collect());
        Ok(lists.into_iter().map(ids).collect())
    }
}

/// The distinct subwords of a row in their order, each with a place where it stood.
fn by_subword(ids: &[f32]) -> Vec<(u32, usize)> {
    let mut list = Vec::from_iter(ids.iter().map(|&id| id as u32).zip(0..));
    list.sort_unstable();
    list.dedup_by_key(|it| it.0);
    list
}
