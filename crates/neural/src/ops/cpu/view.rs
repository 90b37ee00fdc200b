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

    /// So many copies of one row.
    pub(super) fn of_rows(row: &[f32], rows: usize) -> Self {
        Self {
            values: row.repeat(rows),
            rows,
            columns: row.len(),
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

    /// The function of each pair of cells of two whole matrices, and of their place. It is written
    /// into memory that is not filled first, which would take a pass of its own.
    #[inline(always)]
    pub(crate) fn of_pairs(a: View, b: View, cell: impl Fn(usize, f32, f32) -> f32) -> Self {
        let (rows, columns, length) = (a.rows, a.columns, a.rows * a.columns);
        let mut values = Vec::with_capacity(length);
        let (a, b) = (&a.values[..length], &b.values[..length]);
        for (place, slot) in values.spare_capacity_mut()[..length].iter_mut().enumerate() {
            slot.write(cell(place, a[place], b[place]));
        }
        // SAFETY: the loop has written so many.
        unsafe { values.set_len(length) };
        Self {
            values,
            rows,
            columns,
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
        if self.column_stride == 1 {
            for (row, packed) in packed.rows_mut().enumerate() {
                packed[..self.columns].copy_from_slice(self.row(row));
            }
            return packed;
        }
        // A transpose, in squares that are turned round in registers.
        const SIDE: usize = 4;
        let (from, stride) = (self.transpose(), packed.columns);
        let [rows, columns] = [self.rows, self.columns].map(|size| size / SIDE * SIDE);
        // A strip at a time, so that each cache line is used up while it is still there.
        for strip in (0..columns).step_by(4 * SIDE) {
            for row in (0..rows).step_by(SIDE) {
                let to = &mut packed.values[row * stride..][..SIDE * stride];
                for column in (strip..columns.min(strip + 4 * SIDE)).step_by(SIDE) {
                    let square: [[f32; SIDE]; SIDE] = std::array::from_fn(|i| {
                        let values = &from.values[(column + i) * from.row_stride + row..];
                        *values.first_chunk().expect("the square lies in the view")
                    });
                    for (i, turned) in turned(square).iter().enumerate() {
                        to[i * stride + column..][..SIDE].copy_from_slice(turned);
                    }
                }
            }
        }
        for (row, packed) in packed.rows_mut().enumerate() {
            let done = if row < rows { columns } else { 0 };
            for (column, packed) in (done..self.columns).zip(&mut packed[done..]) {
                *packed = from.row(column)[row];
            }
        }
        packed
    }
}

#[inline(always)]
fn turned(square: [[f32; 4]; 4]) -> [[f32; 4]; 4] {
    #[cfg(target_arch = "x86_64")]
    {
        let mut rows: [std::arch::x86_64::__m128; 4] = bytemuck::cast(square);
        let [a, b, c, d] = &mut rows;
        // SAFETY: every x86-64 has SSE.
        unsafe { std::arch::x86_64::_MM_TRANSPOSE4_PS(a, b, c, d) };
        bytemuck::cast(rows)
    }
    #[cfg(not(target_arch = "x86_64"))]
    std::array::from_fn(|i| square.map(|row| row[i]))
}
