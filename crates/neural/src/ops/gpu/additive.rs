//! One step of additive attention. Its hidden layer is computed again in the backward pass: kept,
//! it would be the largest thing in memory by far.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::elementwise::tanh;
use super::launch::{LOWEST, UNITS, groups, launch, like, threads};
use super::sums::{column_sums, reduced};

/// The contexts and the scores, side by side: `[query, width + longest]`. Each query has `longest`
/// rows of the keys and the values, and `bias` `[query, longest]` forbids the padding among them.
pub(in crate::ops) fn additive_attention(inputs: [Tensor<2>; 4], bias: Tensor<2>) -> Tensor<2> {
    let ([rows, longest], width) = (bias.dims(), inputs[0].dims()[1]);
    let (bias, cells) = (bias.without_autodiff(), rows * longest);
    differentiable(inputs, |[queries, keys, values, vector]| {
        let outputs = [like(&bias), ([rows, width + longest], DType::F32)];
        let inputs = [&queries, &keys, &vector, &bias, &values];
        let [scores, y] = launch("additive", inputs, outputs, move |on| {
            let [queries, keys, vector, bias, values, scores, y] =
                std::array::from_fn(|i| on.at(i));
            run!(on, groups(cells) => score(
                queries, keys, vector, bias, scores, rows, longest, width,
            ));
            let grid = threads(rows * (width + longest));
            run!(on, grid => attend(on.at(5), values, y, rows, longest, width));
        });
        (y, move |dy, _| {
            let inputs = [&dy, &queries, &keys, &values, &vector, &scores];
            let outputs = [&scores, &queries, &keys, &values, &queries].map(like);
            let [_, dqueries, dkeys, dvalues, dvectors] =
                launch("additive", inputs, outputs, move |on| {
                    run!(on, groups(cells) => weights_back(
                        on.at(0), on.at(3), on.at(6), rows, longest, width,
                    ));
                    let [dy, queries, keys, vector, scores] = [0, 1, 2, 4, 5].map(|i| on.at(i));
                    let [dweights, dqueries, dkeys, dvalues, dvectors] =
                        [6, 7, 8, 9, 10].map(|i| on.at(i));
                    let grid = threads(rows * width);
                    run!(on, grid => attend_back(
                        dy, queries, keys, vector, scores, dweights, dqueries, dkeys, dvalues,
                        dvectors, rows, longest, width,
                    ));
                });
            [dqueries, dkeys, dvalues, column_sums(&dvectors, DType::F32)].map(Some)
        })
    })
}

#[cube(launch)]
fn score(
    queries: &[f32],
    keys: &[f32],
    vector: &[f32],
    bias: &[f32],
    scores: &mut [f32],
    rows: usize,
    longest: usize,
    width: usize,
) {
    if CUBE_POS >= rows * longest {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let mut sum = 0f32;
    for channel in range_stepped(UNIT_POS as usize, width, UNITS) {
        let query = queries[CUBE_POS / longest * width + channel];
        sum += vector[channel] * tanh(query + keys[CUBE_POS * width + channel]);
    }
    let total = reduced(&mut shared, sum, false);
    if UNIT_POS == 0 {
        scores[CUBE_POS] = total + bias[CUBE_POS];
    }
}

/// The peak of a query's scores, and the sum of their exponentials below it.
#[cube]
fn normaliser(scores: &[f32], row: usize, longest: usize) -> (f32, f32) {
    let mut peak = f32::new(LOWEST);
    for cell in row * longest..(row + 1) * longest {
        peak = peak.max(scores[cell]);
    }
    let mut sum = 0f32;
    for cell in row * longest..(row + 1) * longest {
        sum += (scores[cell] - peak).exp();
    }
    (peak, sum)
}

#[cube(launch)]
fn attend(
    scores: &[f32],
    values: &[f32],
    y: &mut [f32],
    rows: usize,
    longest: usize,
    width: usize,
) {
    let (row, column) = (
        ABSOLUTE_POS / (width + longest),
        ABSOLUTE_POS % (width + longest),
    );
    if row >= rows {
        terminate!();
    }
    if column < width {
        let (peak, sum) = normaliser(scores, row, longest);
        let mut context = 0f32;
        for cell in row * longest..(row + 1) * longest {
            context += (scores[cell] - peak).exp() * values[cell * width + column];
        }
        y[ABSOLUTE_POS] = context / sum;
    } else {
        y[ABSOLUTE_POS] = scores[row * longest + column - width];
    }
}

#[cube(launch)]
fn weights_back(
    dy: &[f32],
    values: &[f32],
    dweights: &mut [f32],
    rows: usize,
    longest: usize,
    width: usize,
) {
    if CUBE_POS >= rows * longest {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let mut sum = 0f32;
    for channel in range_stepped(UNIT_POS as usize, width, UNITS) {
        let dcontext = dy[CUBE_POS / longest * (width + longest) + channel];
        sum += dcontext * values[CUBE_POS * width + channel];
    }
    let total = reduced(&mut shared, sum, false);
    if UNIT_POS == 0 {
        dweights[CUBE_POS] = total;
    }
}

/// `dvectors` get each query's share of the vector's gradient.
#[cube(launch)]
fn attend_back(
    dy: &[f32],
    queries: &[f32],
    keys: &[f32],
    vector: &[f32],
    scores: &[f32],
    dweights: &[f32],
    dqueries: &mut [f32],
    dkeys: &mut [f32],
    dvalues: &mut [f32],
    dvectors: &mut [f32],
    rows: usize,
    longest: usize,
    width: usize,
) {
    let (row, channel) = (ABSOLUTE_POS / width, ABSOLUTE_POS % width);
    if row >= rows {
        terminate!();
    }
    let (peak, sum) = normaliser(scores, row, longest);
    let mut mean = 0f32;
    for cell in row * longest..(row + 1) * longest {
        mean += (scores[cell] - peak).exp() / sum * dweights[cell];
    }
    let mut dquery = 0f32;
    let mut dvector = 0f32;
    for key in 0..longest {
        let (cell, first) = (row * longest + key, row * (width + longest));
        let (weight, at) = ((scores[cell] - peak).exp() / sum, cell * width + channel);
        let dscore = weight * (dweights[cell] - mean) + dy[first + width + key];
        let hidden = tanh(queries[ABSOLUTE_POS] + keys[at]);
        let dkey = dscore * vector[channel] * (1f32 - hidden * hidden);
        dkeys[at] = dkey;
        dvalues[at] = weight * dy[first + channel];
        dquery += dkey;
        dvector += dscore * hidden;
    }
    dqueries[ABSOLUTE_POS] = dquery;
    dvectors[ABSOLUTE_POS] = dvector;
}
