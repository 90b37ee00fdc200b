//! What beam search asks of a model.

use crate::error::Result;
#[cfg(feature = "gpu")]
use crate::search::decoding::Unread;
use crate::search::decoding::{Decoding, Next, Prefix};

/// A hypothesis whose next subword is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// Its piece's place in the batch.
    pub(crate) piece: usize,
    /// Its row in the step before, if this is not the first.
    pub(crate) parent: Option<usize>,
    /// The subword that it has written since.
    pub(crate) last: u32,
}

/// Writes a batch of post-edits a subword at a time.
pub(crate) trait Decoder {
    /// Scores these rows, which are in the order of their pieces.
    fn step(&mut self, rows: &[Row]) -> Result<()>;

    /// For a row of the last step, over the vocabulary or the subwords that were supplied.
    fn log_probabilities(&self, row: usize) -> &[f32];

    /// For a row of the last step, over the MT's subwords and its end. Empty if the MT is not read.
    fn attention(&self, row: usize) -> &[f32];

    /// Takes a step and leaves its scores on the GPU, where only a model's can be.
    #[cfg(feature = "gpu")]
    fn step_unread(&mut self, _: &[Row]) -> Result<Option<Unread>> {
        Ok(None)
    }

    /// Takes what has been read of such a step.
    #[cfg(feature = "gpu")]
    fn supply(&mut self, _: Next) {}
}

/// A model that keeps what it has computed for each prefix.
pub(crate) struct Cached<'a> {
    decoding: Decoding<'a>,
    last: Option<Next>,
}

impl<'a> Cached<'a> {
    pub(crate) fn new(decoding: Decoding<'a>) -> Self {
        Self {
            decoding,
            last: None,
        }
    }

    fn last(&self) -> &Next {
        self.last.as_ref().expect("rows exist only after a step")
    }

    fn prefixes(&self, rows: &[Row]) -> Vec<Prefix> {
        let prefix = |row: &Row| Prefix {
            segment: row.piece,
            parent: row.parent.map(|parent| self.last().node(parent)),
            last: row.last,
        };
        rows.iter().map(prefix).collect()
    }
}

impl Decoder for Cached<'_> {
    fn step(&mut self, rows: &[Row]) -> Result<()> {
        self.last = Some(self.decoding.step(&self.prefixes(rows))?);
        Ok(())
    }

    #[cfg(feature = "gpu")]
    fn step_unread(&mut self, rows: &[Row]) -> Result<Option<Unread>> {
        self.decoding.step_unread(&self.prefixes(rows)).map(Some)
    }

    #[cfg(feature = "gpu")]
    fn supply(&mut self, next: Next) {
        self.last = Some(next);
    }

    fn log_probabilities(&self, row: usize) -> &[f32] {
        self.last().log_probabilities(row)
    }

    fn attention(&self, row: usize) -> &[f32] {
        self.last().attention(row)
    }
}
