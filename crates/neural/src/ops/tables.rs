//! The indices and weights that a pass needs on a GPU, gathered so that they are uploaded at once.
//!
//! Operations take plain slices, and find their table by its contents. One that was not listed is
//! uploaded when it is first asked for, so a list decides the speed and never the result.

#![cfg_attr(not(feature = "gpu"), allow(dead_code))]

use std::ops::Range;
use std::sync::Arc;

use burn::tensor::{DType, Device};

use super::{Shapes, Spans};

/// A table starts at a multiple of so many words, which every device can bind.
const ALIGNMENT: usize = 128;
/// The gradient of a gather adds up rows in blocks of this many.
pub(super) const BLOCK: usize = 64;

/// What a kernel is given of some numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Plain,
    /// Of rows: their places in the order of their values; those values; a [`BLOCK`] of end marks.
    Sorted,
    /// Of [`Spans::bounds`]: each span's start and end; each span's next that has the same rows;
    /// each row's first span. The number of spans stands for none.
    Spans,
}

/// Tables on the host.
#[derive(Default)]
pub(crate) struct Tables {
    is_used: bool,
    pub(super) words: Vec<u32>,
    pub(super) entries: Vec<(Form, Arc<[u32]>, Range<usize>)>,
}

impl Tables {
    /// For a device that takes such `shapes`. Only the GPU's kernels read tables.
    pub(crate) fn new(shapes: Shapes) -> Self {
        Self {
            is_used: shapes == Shapes::Packed,
            ..Self::default()
        }
    }

    /// The values of a matrix, or positions.
    pub(crate) fn floats(&mut self, values: &[f32]) {
        self.indices(bytemuck::cast_slice(values));
    }

    pub(crate) fn indices(&mut self, indices: &[u32]) {
        self.add(Form::Plain, indices);
    }

    /// The rows of a gather, and what its gradient needs if one `is_taken`.
    pub(crate) fn rows(&mut self, rows: &[u32], is_taken: bool) {
        self.indices(rows);
        if is_taken {
            self.add(Form::Sorted, rows);
        }
    }

    pub(crate) fn spans(&mut self, spans: &Spans) {
        if self.is_used {
            self.add(Form::Spans, &spans.bounds());
        }
    }

    /// Uploads the tables for `work`, which takes the vocabulary's products in `precision`.
    #[cfg_attr(not(feature = "gpu"), allow(unused_variables))]
    pub(crate) fn with<T>(&self, on: &Device, precision: DType, work: impl FnOnce() -> T) -> T {
        #[cfg(feature = "gpu")]
        let _staged = super::gpu::stage(self, on, precision);
        work()
    }

    pub(super) fn add(&mut self, form: Form, numbers: &[u32]) {
        if !self.is_used {
            return;
        }
        let start = self.words.len();
        match form {
            Form::Plain => self.words.extend_from_slice(numbers),
            Form::Sorted => self.sort(numbers),
            Form::Spans => self.link(numbers),
        }
        let end = self.words.len().max(start + 1).next_multiple_of(ALIGNMENT);
        self.words.resize(end, 0);
        self.entries.push((form, numbers.into(), start..end));
    }

    fn sort(&mut self, rows: &[u32]) {
        let pair = |(&row, place): (&u32, u64)| u64::from(row) << 32 | place;
        let mut pairs = Vec::from_iter(rows.iter().zip(0..).map(pair));
        pairs.sort_unstable();
        self.words.extend(pairs.iter().map(|&it| it as u32));
        self.words.extend(pairs.iter().map(|it| (it >> 32) as u32));
        self.words.extend([u32::MAX; BLOCK]);
    }

    fn link(&mut self, bounds: &[u32]) {
        let (spans, &[rows]) = bounds.as_chunks::<2>() else {
            unreachable!("the number of rows comes last")
        };
        let none = spans.len() as u32;
        let (mut next, mut owners) = (vec![none; spans.len()], vec![none; rows as usize]);
        for (span, &[start, end]) in spans.iter().enumerate().rev() {
            let owners = &mut owners[start as usize..end as usize];
            next[span] = owners.first().copied().unwrap_or(none);
            owners.fill(span as u32);
        }
        self.words.extend_from_slice(spans.as_flattened());
        self.words.extend(next.into_iter().chain(owners));
    }
}
