//! A gated recurrent unit over whole sequences.
//!
//! The inputs come projected, all steps in one product, so a step is left with one product of its
//! own. On the CPU the whole loop is a single operation of the graph.

use std::ops::Range;

use burn::tensor::{Tensor, activation::sigmoid};

use super::cpu::matmul::{multiply, multiply_add};
use super::cpu::simd::{add_product, add_scaled, tanh, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::{Timeline, linear};

/// The states `[arranged row, width]` that follow from `start` `[sequence, width]`.
///
/// `x` `[arranged row, 3 * width]` and `weight` `[width, 3 * width]` have the columns of the reset
/// gate, the update gate and the candidate. `mask` `[sequence, width]` multiplies the state on its
/// way to `weight`: one dropout mask for all steps. It gets no gradient.
pub(crate) fn gru([x, start, weight, mask]: [Tensor<2>; 4], timeline: &Timeline) -> Tensor<2> {
    if cpu::takes(&x) {
        return cpu::run(Gru(timeline.steps.clone()), [x, start, weight, mask]);
    }
    let mut state = start;
    let step = |x: Tensor<2>| {
        let [before, mask] = [&state, &mask].map(|all| first_rows(all, x.dims()[0]));
        state = plain_turn([x, before, weight.clone(), mask]);
        state.clone()
    };
    let steps = Timeline::cut(x, &timeline.steps);
    Tensor::cat(steps.into_iter().map(step).collect(), 0)
}

/// With no operation if they are all its rows, as they are on a GPU.
pub(super) fn first_rows(x: &Tensor<2>, count: usize) -> Tensor<2> {
    match x.dims()[0] == count {
        true => x.clone(),
        false => x.clone().narrow(0, 0, count),
    }
}

/// One step, as operations of the graph.
pub(super) fn plain_turn([x, before, weight, mask]: [Tensor<2>; 4]) -> Tensor<2> {
    let (width, own) = (
        before.dims()[1],
        linear(before.clone() * mask, weight, None),
    );
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::gru_step([x, own, before]);
    }
    let thirds = |x: Tensor<2>| [0, 1, 2].map(|third| x.clone().narrow(1, third * width, width));
    let [x_reset, x_update, x_candidate] = thirds(x);
    let [reset, update, candidate] = thirds(own);
    let candidate = (x_candidate + sigmoid(x_reset + reset) * candidate).tanh();
    candidate.clone() + sigmoid(x_update + update) * (before - candidate)
}

/// One step on the CPU, as its backward pass needs it.
pub(super) struct Turn {
    before: Matrix,
    dropped: Matrix,
    /// The reset gate, the update gate, and the state's share of the candidate.
    gates: Matrix,
    candidates: Matrix,
}

/// What the backward pass of every step reads, and adds to.
pub(super) struct Unrolled {
    pub(super) transposed: Matrix,
    pub(super) dweight: Matrix,
}

impl Unrolled {
    pub(super) fn new(weight: View) -> Self {
        Self {
            transposed: weight.transpose().packed(weight.rows),
            dweight: Matrix::zeros_like(weight),
        }
    }

    /// The gradient of `x`, given that of `x · weight`.
    pub(super) fn backward(&mut self, x: View, dy: View) -> Matrix {
        multiply_add(&mut self.dweight, [0, 0], x.transpose(), dy);
        multiply(dy, self.transposed.view())
    }
}

impl Turn {
    /// The next states of the first `x.rows` sequences.
    pub(super) fn new([x, before, weight, mask]: [View; 4]) -> (Matrix, Self) {
        let before = before.run(0..x.rows);
        let dropped = masked(before, mask);
        let mut gates = multiply(dropped.view(), weight);
        let [mut after, mut candidates] = [before; 2].map(Matrix::zeros_like);
        vectorized(
            #[inline(always)]
            || {
                for row in 0..x.rows {
                    let (gates, candidates) = (gates.row_mut(row), candidates.row_mut(row));
                    turn(
                        x.row(row),
                        before.row(row),
                        gates,
                        candidates,
                        after.row_mut(row),
                    );
                }
            },
        );
        let turn = Self {
            before: Matrix::copy_of(before),
            dropped,
            gates,
            candidates,
        };
        (after, turn)
    }

    /// Turns the first rows of `dstate` from the gradient of the states after the step into that
    /// of the states before it. Returns the gradient of `x`.
    pub(super) fn backward(
        &self,
        dstate: &mut Matrix,
        weight: &mut Unrolled,
        mask: View,
    ) -> Matrix {
        let [mut dx, mut dgates] = [self.gates.view(); 2].map(Matrix::zeros_like);
        let [before, gates, candidates] =
            [&self.before, &self.gates, &self.candidates].map(Matrix::view);
        vectorized(
            #[inline(always)]
            || {
                for row in 0..gates.rows {
                    let saved = [before.row(row), gates.row(row), candidates.row(row)];
                    turn_back(
                        saved,
                        dstate.row_mut(row),
                        dx.row_mut(row),
                        dgates.row_mut(row),
                    );
                }
            },
        );
        let ddropped = weight.backward(self.dropped.view(), dgates.view());
        vectorized(
            #[inline(always)]
            || add_product(&mut dstate.values, &ddropped.values, mask.values),
        );
        dx
    }
}

/// `x` times the first rows of `mask`.
pub(super) fn masked(x: View, mask: View) -> Matrix {
    let mut y = Matrix::zeros_like(x);
    vectorized(
        #[inline(always)]
        || add_product(&mut y.values, x.values, mask.values),
    );
    y
}

#[inline(always)]
fn turn(x: &[f32], before: &[f32], gates: &mut [f32], candidates: &mut [f32], after: &mut [f32]) {
    let width = before.len();
    for (gate, x) in gates[..2 * width].iter_mut().zip(x) {
        *gate = 0.5 + 0.5 * tanh(0.5 * (*gate + x));
    }
    let ([reset, update, share], x) = (thirds(gates, width), &x[2 * width..][..width]);
    let (candidates, after) = (&mut candidates[..width], &mut after[..width]);
    for i in 0..width {
        candidates[i] = tanh(x[i] + reset[i] * share[i]);
        after[i] = candidates[i] + update[i] * (before[i] - candidates[i]);
    }
}

#[inline(always)]
fn turn_back(saved: [&[f32]; 3], dstate: &mut [f32], dx: &mut [f32], dgates: &mut [f32]) {
    let width = dstate.len();
    let (before, candidates) = (&saved[0][..width], &saved[2][..width]);
    let [reset, update, share] = thirds(saved[1], width);
    let (dreset, rest) = dx.split_at_mut(width);
    let (dupdate, dcandidate) = rest.split_at_mut(width);
    let (dcandidate, dshare) = (&mut dcandidate[..width], &mut dgates[2 * width..][..width]);
    for i in 0..width {
        let passed = dstate[i] * (1.0 - update[i]);
        dupdate[i] = passed * update[i] * (before[i] - candidates[i]);
        dcandidate[i] = passed * (1.0 - candidates[i] * candidates[i]);
    }
    for i in 0..width {
        dshare[i] = dcandidate[i] * reset[i];
        dreset[i] = dshare[i] * share[i] * (1.0 - reset[i]);
        dstate[i] *= update[i];
    }
    dgates[..2 * width].copy_from_slice(&dx[..2 * width]);
}

#[inline(always)]
fn thirds(row: &[f32], width: usize) -> [&[f32]; 3] {
    [
        &row[..width],
        &row[width..][..width],
        &row[2 * width..][..width],
    ]
}

struct Gru(Vec<Range<usize>>);

impl Kernel for Gru {
    type Saved = Vec<Turn>;

    fn forward(&self, inputs: &[View]) -> (Matrix, Self::Saved) {
        let (x, start, weight, mask) = (inputs[0], inputs[1], inputs[2], inputs[3]);
        let (mut y, mut state) = (Matrix::zeros(x.rows, start.columns), Matrix::copy_of(start));
        let step = |rows: &Range<usize>| {
            let (after, turn) = Turn::new([x.run(rows.clone()), state.view(), weight, mask]);
            y.put([rows.start, 0], after.view());
            state = after;
            turn
        };
        let turns = self.0.iter().map(step).collect();
        (y, turns)
    }

    fn backward(&self, inputs: &[View], turns: &Self::Saved, dy: View) -> Vec<Gradient> {
        let (mut weight, mask) = (Unrolled::new(inputs[2]), inputs[3]);
        let [mut dx, mut dstate, dmask] = [inputs[0], inputs[1], mask].map(Matrix::zeros_like);
        for (rows, turn) in self.0.iter().zip(turns).rev() {
            add_scaled(&mut dstate.values, 1.0, dy.run(rows.clone()).values);
            let dstep = turn.backward(&mut dstate, &mut weight, mask);
            dx.put([rows.start, 0], dstep.view());
        }
        [dx, dstate, weight.dweight, dmask]
            .map(Gradient::New)
            .into()
    }
}
