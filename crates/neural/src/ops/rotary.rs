//! Rotary positions. Half of each head is turned; the other half matches by content alone.

use std::sync::{Arc, OnceLock};

use burn::tensor::Tensor;

use super::cpu::simd::vectorized;
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::matrix;

/// Sentences are short, so the slowest pair turns once in hundreds of subwords, not thousands.
const BASE: f32 = 100.0;
/// Whole positions below this have their angles computed once.
const TABULATED: usize = 128;

/// Turns positions, which need not be whole numbers, into [`Angles`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Rotary {
    frequencies: Arc<[f32]>,
    table: Arc<[f32]>,
}

/// How far each row's pairs of channels are turned.
#[derive(Clone, Debug, Default)]
pub(crate) struct Angles {
    rotary: Rotary,
    positions: Arc<[f32]>,
    /// For each row, the cosines and then the sines. A GPU computes its own.
    values: Arc<OnceLock<Vec<f32>>>,
    pairs: usize,
}

impl Rotary {
    pub(crate) fn new(head_width: usize) -> Self {
        let pairs = head_width / 4;
        let frequencies = (0..pairs)
            .map(|pair| BASE.powf(-(pair as f32) / pairs as f32))
            .collect();
        let mut rotary = Self {
            frequencies,
            table: Arc::default(),
        };
        let whole: Vec<f32> = (0..TABULATED).map(|position| position as f32).collect();
        rotary.table = rotary.values(&whole).into();
        rotary
    }

    pub(crate) fn frequencies(&self) -> &[f32] {
        &self.frequencies
    }

    pub(crate) fn angles(&self, positions: &[f32]) -> Angles {
        Angles {
            rotary: self.clone(),
            positions: positions.into(),
            values: Arc::default(),
            pairs: self.frequencies.len(),
        }
    }

    fn values(&self, positions: &[f32]) -> Vec<f32> {
        let pairs = self.frequencies.len();
        let mut values = Vec::with_capacity(positions.len() * 2 * pairs);
        for &position in positions {
            let whole = position as usize;
            match self.table.get(whole * 2 * pairs..(whole + 1) * 2 * pairs) {
                Some(known) if whole as f32 == position => values.extend_from_slice(known),
                _ => {
                    let angles = self
                        .frequencies
                        .iter()
                        .map(|frequency| position * frequency);
                    values.extend(angles.clone().map(f32::cos).chain(angles.map(f32::sin)));
                }
            }
        }
        values
    }
}

/// Turns every head of `[row, width]` by its row's angles.
pub(crate) fn rotate(x: Tensor<2>, angles: &Angles) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        let slowing = -BASE.ln() / angles.pairs as f32;
        return super::gpu::rotate(x, &angles.positions, angles.pairs, slowing);
    }
    if cpu::takes(&x) {
        let width = x.dims()[1];
        return cpu::run_in_place(angles.clone(), [x], |it, x, _| it.turn(x, width, 1.0));
    }
    let ([rows, width], pairs) = (x.dims(), angles.pairs);
    let turn = matrix(angles.values().to_vec(), 2 * pairs, &x.device()).unsqueeze_dim::<3>(1);
    let x = x.reshape([rows, width / (4 * pairs), 4 * pairs]); // [row, head, head width]
    let [cos, sin] = [0, pairs].map(|first| turn.clone().narrow(2, first, pairs));
    let [a, b] = [0, pairs].map(|first| x.clone().narrow(2, first, pairs));
    let parts = vec![
        a.clone() * cos.clone() - b.clone() * sin.clone(),
        a * sin + b * cos,
        x.narrow(2, 2 * pairs, 2 * pairs),
    ];
    Tensor::cat(parts, 2).reshape([rows, width])
}

impl Angles {
    fn values(&self) -> &[f32] {
        self.values
            .get_or_init(|| self.rotary.values(&self.positions))
    }

    fn turned(&self, x: View, direction: f32) -> Matrix {
        let mut y = Matrix::copy_of(x);
        self.turn(&mut y.values, x.columns, direction);
        y
    }

    fn turn(&self, x: &mut [f32], width: usize, direction: f32) {
        // With the size known, the usual heads of 32 and 64 channels are one instruction a term.
        vectorized(
            #[inline(always)]
            || match self.pairs {
                8 => self.turn_rows(x, width, 8, direction),
                16 => self.turn_rows(x, width, 16, direction),
                pairs => self.turn_rows(x, width, pairs, direction),
            },
        );
    }

    #[inline(always)]
    fn turn_rows(&self, x: &mut [f32], width: usize, pairs: usize, direction: f32) {
        let rows = x.chunks_exact_mut(width);
        for (row, angles) in rows.zip(self.values().chunks_exact(2 * pairs)) {
            let (cos, sin) = angles.split_at(pairs);
            for head in row.chunks_exact_mut(4 * pairs) {
                let (a, b) = head.split_at_mut(pairs);
                turn_pairs(a, &mut b[..pairs], cos, sin, direction);
            }
        }
    }
}

#[inline(always)]
fn turn_pairs(a: &mut [f32], b: &mut [f32], cos: &[f32], sin: &[f32], direction: f32) {
    for (((a, b), cos), sin) in a.iter_mut().zip(b).zip(cos).zip(sin) {
        let sin = sin * direction;
        (*a, *b) = (*a * cos - *b * sin, *a * sin + *b * cos);
    }
}

impl Kernel for Angles {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        (self.turned(inputs[0], 1.0), ())
    }

    fn backward(&self, _: &[View], (): &(), dy: View) -> Vec<Gradient> {
        vec![Gradient::New(self.turned(dy, -1.0))]
    }
}
