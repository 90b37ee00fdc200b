//! Matrices in main memory, owned and borrowed.

use std::ops::Range;
use std::slice::{ChunksExact, ChunksExactMut};

/// An owned matrix, row after row.
pub(crate) struct Matrix {
    pub(crate) values: Vec<f32>,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl Matrix {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            values: vec![0.0; rows * columns],
            rows,
            columns,
        }
    }

    pub(crate) fn zeros_like(x: View) -> Self {
        Self::zeros(x.rows, x.columns)
    }

    pub(crate) fn copy_of(x: View) -> Self {
        Self {
            values: x.values.to_vec(),
            rows: x.rows,
            columns: x.columns,
        }
    }

    pub(crate) fn view(&self) -> View<'_> {
        View::new(&self.values, self.columns)
    }

    /// Overwrites the block that starts at `[row, column]` with a whole matrix.
    pub(crate) fn put(&mut self, [row, column]: [usize; 2], x: View) {
        for (index, values) in x.rows().enumerate() {
            self.row_mut(row + index)[column..][..x.columns].copy_from_slice(values);
        }
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.columns..][..self.columns]
    }

    #[inline(always)]
    pub(crate) fn rows_mut(&mut self) -> ChunksExactMut<'_, f32> {
        self.values.chunks_exact_mut(self.columns)
    }
}

/// A borrowed matrix, or a block of one, or its transpose.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) values: &'a [f32],
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(super) row_stride: usize,
    pub(super) column_stride: usize,
}

impl<'a> View<'a> {
    pub(crate) fn new(values: &'a [f32], columns: usize) -> Self {
        let rows = values.len() / columns;
        Self {
            values,
            rows,
            columns,
            row_stride: columns,
            column_stride: 1,
        }
    }

    /// A block that is not empty.
    pub(crate) fn block(self, rows: Range<usize>, columns: Range<usize>) -> Self {
        let first = rows.start * self.row_stride + columns.start * self.column_stride;
        Self {
            values: &self.values[first..],
            rows: rows.len(),
            columns: columns.len(),
            ..self
        }
    }

    /// A run of the rows of a whole matrix, as a whole matrix.
    pub(crate) fn run(self, rows: Range<usize>) -> Self {
        let values = &self.values[rows.start * self.columns..rows.end * self.columns];
        Self::new(values, self.columns)
    }

    pub(crate) fn transpose(self) -> Self {
        Self {
            values: self.values,
            rows: self.columns,
            columns: self.rows,
            row_stride: self.column_stride,
            column_stride: self.row_stride,
        }
    }

    /// One row of a view that is not transposed.
    #[inline(always)]
    pub(crate) fn row(self, row: usize) -> &'a [f32] {
        &self.values[row * self.row_stride..][..self.columns]
    }

    /// The rows of a whole matrix.
    #[inline(always)]
    pub(crate) fn rows(self) -> ChunksExact<'a, f32> {
        self.values.chunks_exact(self.columns)
    }

    /// Copies the view into a matrix of `columns` columns, zero where the view has fewer.
    pub(crate) fn packed(self, columns: usize) -> Matrix {
        let mut packed = Matrix::zeros(self.rows, columns);
        // In strips, so that a transpose reads each cache line while it is still there.
        for first in (0..self.columns).step_by(16) {
            let strip = first..(first + 16).min(self.columns);
            for (row, packed) in packed.rows_mut().enumerate() {
                let values = &self.values[row * self.row_stride..];
                for (column, packed) in strip.clone().zip(&mut packed[strip.clone()]) {
                    *packed = values[column * self.column_stride];
                }
            }
        }
        packed
    }
}
