//! The softmax over the vocabulary in a loss. Its scores are in f32 whatever their factors are in.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::autodiff::differentiable;
use super::launch::{LOWEST, UNITS, groups, launch, threads};
use super::linear::{Factor, products, summed_over_rows};
use super::staging::{Table, precision};
use super::sums::{column_sums, reduced};
use crate::ops::cast;

pub(in crate::ops) fn vocabulary_scores(inputs: [Tensor<2>; 3], gold: &[u32]) -> Tensor<2> {
    let (table, dtype) = (Table::indices(gold, &inputs[0].device()), precision());
    let (rows, subwords) = (gold.len(), inputs[1].dims()[0]);
    differentiable(inputs, |[states, embeddings, bias]| {
        let [states, embeddings] = [states, embeddings].map(|x| cast(x, dtype));
        let scores = products(
            Factor::Plain(&states),
            Factor::Transposed(&embeddings),
            1,
            DType::F32,
        );
        let gold = table.clone();
        let [y] = launch(
            "vocabulary",
            [&scores, &bias],
            [([rows, 2], DType::F32)],
            move |on| {
                let [scores, bias, y] = std::array::from_fn(|index| on.at(index));
                run!(on, groups(rows) => normalisers(
                    scores, bias, gold.buffer(), y, rows, subwords,
                ));
            },
        );
        (y.clone(), move |dy, wanted: [bool; 3]| {
            let (gold, output) = (table.clone(), ([rows, subwords], dtype));
            let [dscores] = launch(
                "vocabulary",
                [&scores, &bias, &y, &dy],
                [output],
                move |on| {
                    let [scores, bias, y, dy, dscores] = std::array::from_fn(|index| on.at(index));
                    let (grid, written) = (threads(rows * subwords), on.type_at(4));
                    run!(on, grid => scores_back(
                        scores, bias, gold.buffer(), y, dy, dscores, rows, subwords, written,
                    ));
                },
            );
            let dstates = products(
                Factor::Plain(&dscores),
                Factor::Plain(&embeddings),
                1,
                DType::F32,
            );
            [
                Some(dstates),
                wanted[1].then(|| summed_over_rows(&dscores, &states, DType::F32)),
                wanted[2].then(|| column_sums(&dscores, DType::F32)),
            ]
        })
    })
}

#[cube(launch)]
fn normalisers(
    scores: &[f32],
    bias: &[f32],
    gold: &[u32],
    y: &mut [f32],
    rows: usize,
    subwords: usize,
) {
    if CUBE_POS >= rows {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let (first, unit) = (CUBE_POS * subwords, UNIT_POS as usize);
    let mut own = f32::new(LOWEST);
    let mut sum = 0f32;
    for subword in range_stepped(unit, subwords, UNITS) {
        let score = scores[first + subword] + bias[subword];
        let higher = own.max(score);
        sum = sum * (own - higher).max(-80f32).exp() + (score - higher).exp();
        own = higher;
    }
    let peak = reduced(&mut shared, own, true);
    let total = reduced(&mut shared, sum * (own - peak).max(-80f32).exp(), false);
    if unit == 0 {
        let subword = gold[CUBE_POS] as usize;
        y[2 * CUBE_POS] = peak + total.ln();
        y[2 * CUBE_POS + 1] = scores[first + subword] + bias[subword];
    }
}

#[cube(launch)]
fn scores_back<Y: Float>(
    scores: &[f32],
    bias: &[f32],
    gold: &[u32],
    y: &[f32],
    dy: &[f32],
    dscores: &mut [Y],
    rows: usize,
    subwords: usize,
    #[define(Y)] _type: ElemType,
) {
    let (row, subword) = (ABSOLUTE_POS / subwords, ABSOLUTE_POS % subwords);
    if row < rows {
        let probability = (scores[ABSOLUTE_POS] + bias[subword] - y[2 * row]).exp();
        let of_gold = select(gold[row] as usize == subword, dy[2 * row + 1], 0f32);
        dscores[ABSOLUTE_POS] = Y::cast_from(probability * dy[2 * row] + of_gold);
    }
}
