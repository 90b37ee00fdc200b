//! Drawing the subword that a step inserts, from the vocabulary or from the input.

use super::draws::pick;
use crate::ops::cpu::simd::{exp, max, sum, vectorized};
use crate::vocabulary::input::Input;
use crate::vocabulary::subwords::{SPECIAL, UNKNOWN};

/// Weights are summed in blocks, so that a draw reads a hundred of them and not thousands.
const BLOCK: usize = 128;

/// An inserted subword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inserted {
    Known(u32),
    /// Text that is not in the vocabulary, by its place in the input.
    Copied(usize),
}

impl Inserted {
    /// The `index`th choice, where the places of the input follow the `vocabulary`.
    pub(super) fn at(index: usize, vocabulary: usize, input: &Input) -> Self {
        match index.checked_sub(vocabulary) {
            None => Self::Known(index as u32),
            Some(place) if input.ids[place] == UNKNOWN => Self::Copied(place),
            Some(place) => Self::Known(input.ids[place]),
        }
    }

    pub(super) fn id(self) -> u32 {
        match self {
            Self::Known(id) => id,
            Self::Copied(_) => UNKNOWN,
        }
    }
}

/// One softmax over the vocabulary and the places of the input.
#[derive(Default)]
pub(super) struct Insertion {
    weights: Vec<f32>,
    blocks: Vec<f32>,
    vocabulary: usize,
}

impl Insertion {
    pub(super) fn set(
        &mut self,
        [vocabulary, copies]: [&[f32]; 2],
        input: &Input,
        temperature: f32,
    ) {
        let Self {
            weights, blocks, ..
        } = self;
        let (copies, end) = (&copies[..input.ids.len()], input.mt_len() - 1);
        weights.resize(vocabulary.len() + copies.len(), 0.0);
        blocks.resize(weights.len().div_ceil(BLOCK), 0.0);
        // Neither a special subword nor the MT's end can be inserted.
        let allowed = [
            (SPECIAL.len(), &vocabulary[SPECIAL.len()..]),
            (vocabulary.len(), &copies[..end]),
            (vocabulary.len() + end + 1, &copies[end + 1..]),
        ];
        weights[vocabulary.len() + end] = 0.0;
        vectorized(
            #[inline(always)]
            || {
                let (mut peak, sharpness) = (f32::MIN, 1.0 / temperature);
                for (_, scores) in allowed {
                    peak = peak.max(max(scores));
                }
                for (first, scores) in allowed {
                    for (weight, score) in weights[first..].iter_mut().zip(scores) {
                        *weight = exp((score - peak) * sharpness);
                    }
                }
                for (weights, block) in weights.chunks(BLOCK).zip(blocks.iter_mut()) {
                    *block = sum(weights);
                }
            },
        );
        self.vocabulary = vocabulary.len();
    }

    /// Of a subword, from the vocabulary or as a copy. All unknown text is equally unlikely.
    pub(super) fn probability(&self, id: u32, input: &Input) -> f32 {
        if id == UNKNOWN {
            return 1e-4;
        }
        let copies = input.ids.iter().zip(&self.weights[self.vocabulary..]);
        let copied: f32 = copies.filter(|it| *it.0 == id).map(|it| it.1).sum();
        (self.weights[id as usize] + copied) / sum(&self.blocks)
    }

    /// The subword for a random `number` from 0 to 1.
    pub(super) fn draw(&self, number: f32, input: &Input) -> Inserted {
        let (block, rest) = pick(&self.blocks, number * sum(&self.blocks));
        let weights = &self.weights[block * BLOCK..self.weights.len().min((block + 1) * BLOCK)];
        let index = block * BLOCK + pick(weights, rest).0;
        Inserted::at(index, self.vocabulary, input)
    }
}
