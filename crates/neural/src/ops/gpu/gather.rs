//! Picking rows, and adding them back up. The host sorts the places by their row, so that each
//! result is one thread's sum; a row that is picked thousands of times is summed in blocks first.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::launch::{launch, threads};
use super::staging::Table;
use crate::ops::tables::{BLOCK, Form};

pub(in crate::ops) fn gather(x: Tensor<2>, rows: &[u32]) -> Tensor<2> {
    differentiable([x], |[x]| {
        let (count, rows) = (x.dims()[0], rows.to_vec());
        (picked(&x, &rows), move |dy, _| {
            [Some(scattered(&dy, &rows, count))]
        })
    })
}

/// The mean `[span, 1]` of each span of `[row, 1]`.
#[cfg(feature = "train")]
pub(in crate::ops) fn span_means(x: Tensor<2>, spans: &crate::ops::Spans) -> Tensor<2> {
    let ((owners, shares), count) = (spans.shares(), spans.ranges().len());
    let shares = crate::ops::matrix(shares, 1, &x.device());
    differentiable([x * shares], |[x]| {
        (scattered(&x, &owners, count), move |dy, _| {
            [Some(picked(&dy, &owners))]
        })
    })
}

fn picked(x: &Tensor<2>, rows: &[u32]) -> Tensor<2> {
    let (table, count, width) = (Table::indices(rows, &x.device()), rows.len(), x.dims()[1]);
    let [y] = launch("gather", [x], [([count, width], x.dtype())], move |on| {
        let grid = threads(count * width);
        run!(on, grid => pick(on.at(0), table.buffer(), on.at(1), count, width, on.type_at(0)));
    });
    y
}

/// `[count, width]`: the sum of the rows of `x` that belong to each.
fn scattered(x: &Tensor<2>, rows: &[u32], count: usize) -> Tensor<2> {
    let (table, [places, width]) = (Table::new(Form::Sorted, rows, &x.device()), x.dims());
    let blocks = places.div_ceil(BLOCK);
    let outputs = [([blocks, width], DType::F32), ([count, width], x.dtype())];
    let [_, sums] = launch("scatter", [x], outputs, move |on| {
        let (grid, read) = (threads(blocks * width), on.type_at(0));
        run!(on, grid => sum_blocks(on.at(0), table.buffer(), on.at(1), places, width, read));
        let [x, blocks, sums] = std::array::from_fn(|index| on.at(index));
        let grid = threads(count * width);
        run!(on, grid => sum_rows(x, table.buffer(), blocks, sums, places, count, width, read));
    });
    sums
}

#[cube(launch)]
fn pick<X: Float>(
    x: &[X],
    rows: &[u32],
    y: &mut [X],
    count: usize,
    width: usize,
    #[define(X)] _type: ElemType,
) {
    if ABSOLUTE_POS < count * width {
        y[ABSOLUTE_POS] = x[rows[ABSOLUTE_POS / width] as usize * width + ABSOLUTE_POS % width];
    }
}

/// Sums each block of sorted places that all have one row.
#[cube(launch)]
fn sum_blocks<X: Float>(
    x: &[X],
    sorted: &[u32],
    blocks: &mut [f32],
    places: usize,
    width: usize,
    #[define(X)] _type: ElemType,
) {
    let (first, column) = (ABSOLUTE_POS / width * BLOCK, ABSOLUTE_POS % width);
    if first < places {
        let mut sum = 0f32;
        if sorted[places + first] == sorted[places + first + BLOCK - 1] {
            for at in first..first + BLOCK {
                sum += f32::cast_from(x[sorted[at] as usize * width + column]);
            }
        }
        blocks[ABSOLUTE_POS] = sum;
    }
}

#[cube(launch)]
fn sum_rows<X: Float>(
    x: &[X],
    sorted: &[u32],
    blocks: &[f32],
    sums: &mut [X],
    places: usize,
    count: usize,
    width: usize,
    #[define(X)] _type: ElemType,
) {
    if ABSOLUTE_POS >= count * width {
        terminate!();
    }
    let (row, column) = ((ABSOLUTE_POS / width) as u32, ABSOLUTE_POS % width);
    let mut at = 0usize;
    let mut end = places;
    while at < end {
        let middle = (at + end) / 2;
        if sorted[places + middle] < row {
            at = middle + 1;
        } else {
            end = middle;
        }
    }
    let mut sum = 0f32;
    while sorted[places + at] == row {
        if at % BLOCK == 0 && sorted[places + at + BLOCK - 1] == row {
            sum += blocks[at / BLOCK * width + column];
            at += BLOCK;
        } else {
            sum += f32::cast_from(x[sorted[at] as usize * width + column]);
            at += 1;
        }
    }
    sums[ABSOLUTE_POS] = X::cast_from(sum);
}
