//! Operations with a thread for each result: dropout, GELU, rotary positions and a GRU's gates.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, TAU};

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::launch::{launch, like, threads};
use super::staging::Table;
use crate::ops::cast;

/// `residual + scale · x`, but for the places whose hash is below `threshold`.
pub(in crate::ops) fn add_dropped(
    [residual, x]: [Tensor<2>; 2],
    [key, threshold]: [u32; 2],
    scale: f32,
) -> Tensor<2> {
    let (count, dtype) = (x.shape().num_elements(), x.dtype());
    let masked = move |residual: &Tensor<2>, x: &Tensor<2>, dtype, adds: bool| {
        let [y] = launch("dropout", [residual, x], [(x.dims(), dtype)], move |on| {
            let [residual, x, y] = std::array::from_fn(|index| on.at(index));
            let (grid, types) = (threads(count), [on.type_at(1), on.type_at(2)]);
            run!(on, grid => drop_out(residual, x, y, count, key, threshold, scale, adds, types));
        });
        y
    };
    differentiable([cast(residual, DType::F32), x], |[residual, x]| {
        let derivative = move |dy: Tensor<2>, wanted: [bool; 2]| {
            let dx = wanted[1].then(|| masked(&dy, &dy, dtype, false));
            [Some(dy), dx]
        };
        (masked(&residual, &x, DType::F32, true), derivative)
    })
}

/// The CPU's hash. A GPU's products wrap around.
#[cube]
fn hashed(place: u32, key: u32) -> u32 {
    let first = (place * 0x9e37_79b9u32) ^ key;
    let second = (first ^ (first >> 16)) * 0x85eb_ca6bu32;
    (second ^ (second >> 13)) * 0xc2b2_ae35u32
}

#[cube(launch)]
fn drop_out<X: Float, Y: Float>(
    residual: &[f32],
    x: &[X],
    y: &mut [Y],
    count: usize,
    key: u32,
    threshold: u32,
    scale: f32,
    #[comptime] adds: bool,
    #[define(X, Y)] _types: [ElemType; 2],
) {
    if ABSOLUTE_POS < count {
        let hash = hashed(ABSOLUTE_POS as u32, key);
        let mut value = f32::cast_from(x[ABSOLUTE_POS]) * select(hash < threshold, 0f32, scale);
        if adds {
            value += residual[ABSOLUTE_POS];
        }
        y[ABSOLUTE_POS] = Y::cast_from(value);
    }
}

pub(in crate::ops) fn gelu(x: Tensor<2>) -> Tensor<2> {
    let count = x.shape().num_elements();
    let apply = move |x: &Tensor<2>, factor: &Tensor<2>, backwards: bool| {
        let [y] = launch("gelu", [x, factor], [like(x)], move |on| {
            let [x, factor, y] = std::array::from_fn(|index| on.at(index));
            run!(on, threads(count) => gaussian(x, factor, y, count, backwards, on.type_at(0)));
        });
        y
    };
    differentiable([x], |[x]| {
        (apply(&x, &x, false), move |dy, _| {
            [Some(apply(&x, &dy, true))]
        })
    })
}

const DENSITY: f32 = 0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2;

/// `factor · Φ(x)`, or `backwards`, `factor` times the slope of GELU. The series is the CPU's.
#[cube(launch)]
fn gaussian<X: Float>(
    x: &[X],
    factor: &[X],
    y: &mut [X],
    count: usize,
    #[comptime] backwards: bool,
    #[define(X)] _type: ElemType,
) {
    if ABSOLUTE_POS < count {
        let value = f32::cast_from(x[ABSOLUTE_POS]);
        let bell = (value * value * -0.5f32).exp();
        let t = 1f32 / (1f32 + value.abs() * 0.327_591_1f32 * FRAC_1_SQRT_2);
        let high_terms = 1.421_413_7f32 + t * (t * 1.061_405_4f32 - 1.453_152f32);
        let tail = bell * t * (0.254_829_6f32 + t * (t * high_terms - 0.284_496_74f32)) * 0.5f32;
        let mut share = select(value < 0f32, tail, 1f32 - tail);
        if backwards {
            share += value * bell * DENSITY;
        }
        y[ABSOLUTE_POS] = X::cast_from(f32::cast_from(factor[ABSOLUTE_POS]) * share);
    }
}

/// Turns `pairs` pairs of channels in each head. Each turns `exp(slowing)` times as fast as the last.
pub(in crate::ops) fn rotate(
    x: Tensor<2>,
    positions: &[f32],
    pairs: usize,
    slowing: f32,
) -> Tensor<2> {
    let (table, [rows, width]) = (Table::floats(positions, &x.device()), x.dims());
    let turned = move |x: &Tensor<2>, direction: f32| {
        let table = table.clone();
        let [y] = launch("rotate", [x], [like(x)], move |on| {
            let (grid, x, y, read) = (threads(rows * width), on.at(0), on.at(1), on.type_at(0));
            run!(on, grid => turn(
                x, table.buffer(), y, rows, width, pairs, slowing, direction, read,
            ));
        });
        y
    };
    differentiable([x], |[x]| {
        (turned(&x, 1.0), move |dy, _| [Some(turned(&dy, -1.0))])
    })
}

#[cube(launch)]
fn turn<X: Float>(
    x: &[X],
    positions: &[f32],
    y: &mut [X],
    rows: usize,
    width: usize,
    pairs: usize,
    slowing: f32,
    direction: f32,
    #[define(X)] _type: ElemType,
) {
    let (row, channel) = (ABSOLUTE_POS / width, ABSOLUTE_POS % (4 * pairs));
    if row < rows {
        let mut value = f32::cast_from(x[ABSOLUTE_POS]);
        if channel < 2 * pairs {
            let whole = positions[row] * ((channel % pairs) as f32 * slowing).exp();
            // A GPU's sine is exact only near zero.
            let angle = (whole - (whole / TAU).round() * TAU) * direction;
            let other = select(channel < pairs, ABSOLUTE_POS + pairs, ABSOLUTE_POS - pairs);
            let sine = select(channel < pairs, -angle.sin(), angle.sin());
            value = value * angle.cos() + f32::cast_from(x[other]) * sine;
        }
        y[ABSOLUTE_POS] = X::cast_from(value);
    }
}

/// A GRU's next state, from what its input and its state give the three gates, and that state.
pub(in crate::ops) fn gru_step(inputs: [Tensor<2>; 3]) -> Tensor<2> {
    let [rows, width] = inputs[2].dims();
    differentiable(inputs, |[x, own, before]| {
        let [after] = launch("gru", [&x, &own, &before], [like(&before)], move |on| {
            let [x, own, before, after] = std::array::from_fn(|index| on.at(index));
            run!(on, threads(rows * width) => gate(x, own, before, after, rows, width));
        });
        (after, move |dy, _| {
            let outputs = [&x, &own, &before].map(like);
            let gradients = launch("gru", [&x, &own, &before, &dy], outputs, move |on| {
                let [x, own, before, dy, dx, down, dbefore] = std::array::from_fn(|i| on.at(i));
                let grid = threads(rows * width);
                run!(on, grid => gate_back(x, own, before, dy, dx, down, dbefore, rows, width));
            });
            gradients.map(Some)
        })
    })
}

#[cube]
fn sigmoid(x: f32) -> f32 {
    1f32 / (1f32 + (-x).min(80f32).exp())
}

/// Some drivers' own is NaN far from zero.
#[cube]
pub(super) fn tanh(x: f32) -> f32 {
    sigmoid(x * 2f32) * 2f32 - 1f32
}

/// The reset gate, the update gate and the candidate, whose inputs lie `width` apart from `at`.
#[cube]
fn gates(x: &[f32], own: &[f32], at: usize, width: usize) -> (f32, f32, f32) {
    let reset = sigmoid(x[at] + own[at]);
    let update = sigmoid(x[at + width] + own[at + width]);
    let candidate = x[at + 2 * width] + reset * own[at + 2 * width];
    (reset, update, tanh(candidate))
}

#[cube(launch)]
fn gate(x: &[f32], own: &[f32], before: &[f32], after: &mut [f32], rows: usize, width: usize) {
    if ABSOLUTE_POS < rows * width {
        let at = ABSOLUTE_POS + ABSOLUTE_POS / width * 2 * width;
        let (_reset, update, candidate) = gates(x, own, at, width);
        after[ABSOLUTE_POS] = candidate + update * (before[ABSOLUTE_POS] - candidate);
    }
}

#[cube(launch)]
fn gate_back(
    x: &[f32],
    own: &[f32],
    before: &[f32],
    dy: &[f32],
    dx: &mut [f32],
    down: &mut [f32],
    dbefore: &mut [f32],
    rows: usize,
    width: usize,
) {
    if ABSOLUTE_POS < rows * width {
        let at = ABSOLUTE_POS + ABSOLUTE_POS / width * 2 * width;
        let (reset, update, candidate) = gates(x, own, at, width);
        let passed = dy[ABSOLUTE_POS] * (1f32 - update);
        let dupdate = passed * update * (before[ABSOLUTE_POS] - candidate);
        let dcandidate = passed * (1f32 - candidate * candidate);
        let dreset = dcandidate * reset * own[at + 2 * width] * (1f32 - reset);
        dx[at] = dreset;
        dx[at + width] = dupdate;
        dx[at + 2 * width] = dcandidate;
        down[at] = dreset;
        down[at + width] = dupdate;
        down[at + 2 * width] = dcandidate * reset;
        dbefore[ABSOLUTE_POS] = dy[ABSOLUTE_POS] * update;
    }
}
