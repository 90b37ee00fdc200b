//! Layer and RMS normalisation, with a group of threads for each row.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::launch::{UNITS, groups, launch, like, threads};
use super::sums::{chunks, column_sums, reduced};
use crate::ops::cast;

/// Takes the mean out if it `centres`. The result is rounded to `dtype`.
pub(in crate::ops) fn norm(
    [x, gain, bias]: [Tensor<2>; 3],
    centres: bool,
    epsilon: f32,
    dtype: DType,
) -> Tensor<2> {
    let ([rows, width], centring) = (x.dims(), f32::from(centres));
    differentiable([cast(x, DType::F32), gain, bias], |[x, gain, bias]| {
        let outputs = [([rows, width], dtype), ([rows, 2], DType::F32)];
        let [y, moments] = launch("norm", [&x, &gain, &bias], outputs, move |on| {
            let [x, gain, bias, y, moments] = std::array::from_fn(|index| on.at(index));
            let (grid, written) = (groups(rows), on.type_at(3));
            run!(on, grid => normalise(
                x, gain, bias, y, moments, rows, width, centring, epsilon, written,
            ));
        });
        (y, move |dy, _| {
            let [count, size] = chunks(rows);
            let outputs = [like(&x), ([count, 2 * width], DType::F32)];
            let [dx, parts] = launch("norm", [&x, &moments, &dy, &gain], outputs, move |on| {
                let [x, moments, dy, gain, dx] = std::array::from_fn(|index| on.at(index));
                let (grid, read) = (groups(rows), on.type_at(2));
                run!(on, grid => normalise_back(
                    x, moments, dy, gain, dx, rows, width, centring, read,
                ));
                let [x, moments, dy, parts] = [0, 1, 2, 5].map(|index| on.at(index));
                let grid = threads(count * width);
                run!(on, grid => gain_and_bias(x, moments, dy, parts, rows, width, size, read));
            });
            let both = column_sums(&parts, DType::F32);
            let [dgain, dbias] = [0, width].map(|first| both.clone().narrow(1, first, width));
            [dx, dgain, dbias].map(Some)
        })
    })
}

/// `moments` get each row's mean, and the inverse of its deviation.
#[cube(launch)]
fn normalise<Y: Float>(
    x: &[f32],
    gain: &[f32],
    bias: &[f32],
    y: &mut [Y],
    moments: &mut [f32],
    rows: usize,
    width: usize,
    centring: f32,
    epsilon: f32,
    #[define(Y)] _type: ElemType,
) {
    if CUBE_POS >= rows {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let (first, unit, share) = (CUBE_POS * width, UNIT_POS as usize, 1.0 / width as f32);
    let mut sum = 0f32;
    for column in range_stepped(unit, width, UNITS) {
        sum += x[first + column];
    }
    let mean = reduced(&mut shared, sum, false) * share * centring;
    let mut squares = 0f32;
    for column in range_stepped(unit, width, UNITS) {
        let centred = x[first + column] - mean;
        squares += centred * centred;
    }
    let inverse = 1.0 / (reduced(&mut shared, squares, false) * share + epsilon).sqrt();
    for column in range_stepped(unit, width, UNITS) {
        let normal = (x[first + column] - mean) * inverse;
        y[first + column] = Y::cast_from(normal * gain[column] + bias[column]);
    }
    if unit == 0 {
        moments[2 * CUBE_POS] = mean;
        moments[2 * CUBE_POS + 1] = inverse;
    }
}

#[cube(launch)]
fn normalise_back<Y: Float>(
    x: &[f32],
    moments: &[f32],
    dy: &[Y],
    gain: &[f32],
    dx: &mut [f32],
    rows: usize,
    width: usize,
    centring: f32,
    #[define(Y)] _type: ElemType,
) {
    if CUBE_POS >= rows {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let (first, unit, share) = (CUBE_POS * width, UNIT_POS as usize, 1.0 / width as f32);
    let (mean, inverse) = (moments[2 * CUBE_POS], moments[2 * CUBE_POS + 1]);
    let mut sum = 0f32;
    let mut product = 0f32;
    for column in range_stepped(unit, width, UNITS) {
        let dnormal = f32::cast_from(dy[first + column]) * gain[column];
        sum += dnormal;
        product += dnormal * (x[first + column] - mean) * inverse;
    }
    let shift = reduced(&mut shared, sum, false) * share * centring;
    let stretch = reduced(&mut shared, product, false) * share;
    for column in range_stepped(unit, width, UNITS) {
        let dnormal = f32::cast_from(dy[first + column]) * gain[column];
        let normal = (x[first + column] - mean) * inverse;
        dx[first + column] = (dnormal - shift - normal * stretch) * inverse;
    }
}

/// `parts` get the gradients of the gain and of the bias, side by side, for each chunk of rows.
#[cube(launch)]
fn gain_and_bias<Y: Float>(
    x: &[f32],
    moments: &[f32],
    dy: &[Y],
    parts: &mut [f32],
    rows: usize,
    width: usize,
    size: usize,
    #[define(Y)] _type: ElemType,
) {
    let (chunk, column) = (ABSOLUTE_POS / width, ABSOLUTE_POS % width);
    if chunk * size < rows {
        let mut dgain = 0f32;
        let mut dbias = 0f32;
        for row in chunk * size..rows.min((chunk + 1) * size) {
            let gradient = f32::cast_from(dy[row * width + column]);
            dgain += gradient * (x[row * width + column] - moments[2 * row]) * moments[2 * row + 1];
            dbias += gradient;
        }
        parts[2 * chunk * width + column] = dgain;
        parts[(2 * chunk + 1) * width + column] = dbias;
    }
}
