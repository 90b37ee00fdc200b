//! Sums along a row, by a group of threads, and down the columns, in chunks.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::launch::{UNITS, launch, threads};

/// The most partial sums of a column.
const CHUNKS: usize = 128;

/// The sum or the maximum of one value from each thread of a group, which all must ask for.
#[cube]
pub(super) fn reduced(shared: &mut Shared<[f32]>, value: f32, #[comptime] is_max: bool) -> f32 {
    let unit = UNIT_POS as usize;
    shared[unit] = value;
    sync_cube();
    if unit < 8 {
        let part = fold(shared, unit, 8usize, is_max);
        shared[unit] = part;
    }
    sync_cube();
    let all = fold(shared, 0usize, 1usize, is_max);
    sync_cube();
    all
}

const _: () = assert!(UNITS == 8 * 8);

/// Of eight values, `step` apart.
#[cube]
fn fold(shared: &mut Shared<[f32]>, first: usize, step: usize, #[comptime] is_max: bool) -> f32 {
    let mut all = shared[first];
    for index in 1usize..8usize {
        let value = shared[first + index * step];
        if is_max {
            all = all.max(value);
        } else {
            all += value;
        }
    }
    all
}

/// Into how many chunks to cut `rows` rows, and the rows of each.
pub(super) fn chunks(rows: usize) -> [usize; 2] {
    let size = rows.div_ceil(CHUNKS).max(32);
    [rows.div_ceil(size), size]
}

/// `[1, column]`.
pub(super) fn column_sums(x: &Tensor<2>, dtype: DType) -> Tensor<2> {
    let [rows, columns] = x.dims();
    let ([count, size], written) = match rows <= CHUNKS {
        true => ([1, rows], dtype),
        false => (chunks(rows), DType::F32),
    };
    let [sums] = launch("sum", [x], [([count, columns], written)], move |on| {
        let (grid, types) = (threads(count * columns), [on.type_at(0), on.type_at(1)]);
        run!(on, grid => sum_chunks(on.at(0), on.at(1), rows, columns, size, types));
    });
    if count == 1 {
        sums
    } else {
        column_sums(&sums, dtype)
    }
}

/// [`column_sums`] with a gradient.
#[cfg(feature = "train")]
pub(in crate::ops) fn total(x: Tensor<2>) -> Tensor<2> {
    super::autodiff::differentiable([x], |[x]| {
        let shape = x.dims();
        let derivative = move |dy: Tensor<2>, _| [Some(dy.expand(shape))];
        (column_sums(&x, x.dtype()), derivative)
    })
}

#[cube(launch)]
fn sum_chunks<X: Float, Y: Float>(
    x: &[X],
    sums: &mut [Y],
    rows: usize,
    columns: usize,
    size: usize,
    #[define(X, Y)] _types: [ElemType; 2],
) {
    let (first, column) = (ABSOLUTE_POS / columns * size, ABSOLUTE_POS % columns);
    if first < rows {
        let mut sum = 0f32;
        for row in first..rows.min(first + size) {
            sum += f32::cast_from(x[row * columns + column]);
        }
        sums[ABSOLUTE_POS] = Y::cast_from(sum);
    }
}
