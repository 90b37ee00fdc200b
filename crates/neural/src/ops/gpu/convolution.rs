//! The short convolution along each segment.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::launch::{launch, like, threads};
use super::staging::Table;
use super::sums::{chunks, column_sums};
use crate::ops::{Spans, TAPS};

const REACH: usize = TAPS / 2;

pub(in crate::ops) fn add_convolution(inputs: [Tensor<2>; 3], spans: &Spans) -> Tensor<2> {
    let ([rows, width], segments) = (inputs[1].dims(), spans.ranges().len());
    let table = Table::spans(spans, &inputs[1].device());
    differentiable(inputs, |[residual, x, taps]| {
        let (spans, grid) = (table.clone(), move || threads(rows * width));
        let [y] = launch(
            "convolution",
            [&residual, &x, &taps],
            [like(&x)],
            move |on| {
                let [residual, x, taps, y] = std::array::from_fn(|index| on.at(index));
                run!(on, grid() => convolve(
                    residual, x, taps, spans.buffer(), y, segments, rows, width, false,
                ));
            },
        );
        (y, move |dy, _| {
            let (spans, [count, size]) = (table.clone(), chunks(rows));
            let outputs = [like(&x), ([count, TAPS * width], DType::F32)];
            let [dx, parts] = launch("convolution", [&dy, &x, &taps], outputs, move |on| {
                let [unused, dy, taps, dx] = [0, 0, 2, 3].map(|index| on.at(index));
                run!(on, grid() => convolve(
                    unused, dy, taps, spans.buffer(), dx, segments, rows, width, true,
                ));
                let [dy, x, parts] = [0, 1, 4].map(|index| on.at(index));
                let grid = threads(count * TAPS * width);
                run!(on, grid => taps_back(
                    dy, x, spans.buffer(), parts, segments, rows, width, size,
                ));
            });
            let dtaps = column_sums(&parts, DType::F32).reshape([TAPS, width]);
            [dy, dx, dtaps].map(Some)
        })
    })
}

/// Whether the row that a tap of `row` reads lies in the same span.
#[cube]
fn reaches(spans: &[u32], segments: usize, row: usize, tap: usize) -> bool {
    let segment = spans[3 * segments + row] as usize;
    let mut is_inside = false;
    if segment < segments {
        let (start, end) = (spans[2 * segment] as usize, spans[2 * segment + 1] as usize);
        is_inside = row + tap >= start + REACH && row + tap < end + REACH;
    }
    is_inside
}

/// `backwards`, the taps are mirrored and there is no residual.
#[cube(launch)]
fn convolve(
    residual: &[f32],
    x: &[f32],
    taps: &[f32],
    spans: &[u32],
    y: &mut [f32],
    segments: usize,
    rows: usize,
    width: usize,
    #[comptime] backwards: bool,
) {
    let (row, column) = (ABSOLUTE_POS / width, ABSOLUTE_POS % width);
    if row < rows {
        let mut sum = 0f32;
        for tap in 0..TAPS {
            if reaches(spans, segments, row, tap) {
                let mut own = tap;
                if backwards {
                    own = 2 * REACH - tap;
                }
                sum += x[(row + tap - REACH) * width + column] * taps[own * width + column];
            }
        }
        if !backwards {
            sum += residual[ABSOLUTE_POS];
        }
        y[ABSOLUTE_POS] = sum;
    }
}

/// `parts` get the gradient of the taps for each chunk of rows.
#[cube(launch)]
fn taps_back(
    dy: &[f32],
    x: &[f32],
    spans: &[u32],
    parts: &mut [f32],
    segments: usize,
    rows: usize,
    width: usize,
    size: usize,
) {
    let (line, column) = (ABSOLUTE_POS / width, ABSOLUTE_POS % width);
    let (first, tap) = (line / TAPS * size, line % TAPS);
    if first < rows {
        let mut sum = 0f32;
        for row in first..rows.min(first + size) {
            if reaches(spans, segments, row, tap) {
                sum += dy[row * width + column] * x[(row + tap - REACH) * width + column];
            }
        }
        parts[ABSOLUTE_POS] = sum;
    }
}
