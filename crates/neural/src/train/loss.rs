//! What training minimises: the surprise of the edit programs or the post-edits, the tagger's errors, and the guesses at
//! hidden subwords, which teach the encoder both languages where post-edits are few.

use burn::tensor::Tensor;
use burn::tensor::activation::{log_sigmoid, log_softmax, sigmoid};

use super::batch::{Batch, Programs, Scores, Targets};
use crate::Architecture;
use crate::network::tagger::SCORES;
use crate::network::{Decoder, Encoded, History, Inputs, Network};
use crate::ops::{self, Dropout, gather, matrix};
use crate::program::OPERATIONS;

/// The batch's share of its step's loss, as `[1, 1]`.
pub(super) fn loss(network: &Network, batch: &Batch, drops: bool) -> Tensor<2> {
    let (config, seed) = (&network.config, batch.dropout_seed);
    let [mut dropout, mut context_dropout] =
        [(config.dropout, seed), (config.context_dropout, !seed)]
            .map(|(rate, seed)| Dropout::new(if drops { rate as f32 } else { 0.0 }, seed));
    let encoded = network.encode(&batch.inputs, &mut dropout);
    let rows = batch.inputs.spans.rows();
    // The thesis's model learns from the post-edits alone, so its tagger only looks on.
    let tagged = match (config.architecture, &network.writer) {
        (Architecture::Gru, Some(_)) => encoded.states.clone().detach(),
        _ => encoded.states.clone(),
    };
    let cells = network.tagger.forward(tagged).reshape([rows * SCORES, 1]);

    let mut terms = Vec::new();
    if !batch.tags.rows.is_empty() {
        terms.push(tags(cells.clone(), &batch.tags));
    }
    terms.extend(batch.scores.as_ref().map(|gold| scores(cells, gold)));
    if batch.hidden.weights.iter().any(|&weight| weight > 0.0) {
        let guesses = network
            .guess
            .forward(gather(encoded.states.clone(), &batch.hidden.rows));
        let [all, right] = vocabulary(network, guesses, &batch.hidden.gold);
        terms.push(weighted_sum(all - right, &batch.hidden.weights));
    }
    if let Some((decoder, gold)) = network.decoder.as_ref().zip(batch.programs.as_ref()) {
        terms.push(programs(
            (network, decoder),
            (&encoded, &batch.inputs),
            gold,
            &mut dropout,
        ));
    }
    if let Some((writer, gold)) = network.writer.as_ref().zip(batch.post_edits.as_ref()) {
        let reading = writer.read((encoded.states, &batch.inputs), &mut context_dropout);
        let written = reading.force(network, &gold.lines, [&mut dropout, &mut context_dropout]);
        terms.push(gold.loss(network, written));
    }
    terms
        .into_iter()
        .reduce(|sum, term| sum + term)
        .expect("every example has a label")
}

fn tags(cells: Tensor<2>, tags: &Targets<f32>) -> Tensor<2> {
    let signs = matrix(
        tags.gold.iter().map(|bad| 2.0 * bad - 1.0).collect(),
        1,
        &cells.device(),
    );
    weighted_sum(
        -log_sigmoid(gather(cells, &tags.rows) * signs),
        &tags.weights,
    )
}

fn scores(cells: Tensor<2>, scores: &Scores) -> Tensor<2> {
    let device = cells.device();
    let pooling = matrix(scores.pooling.clone(), scores.cells.len(), &device);
    let predicted = sigmoid(pooling.matmul(gather(cells, &scores.cells))); // [segment, 1]
    weighted_sum(
        (predicted - matrix(scores.gold.clone(), 1, &device)).square(),
        &scores.weights,
    )
}

fn programs(
    (network, decoder): (&Network, &Decoder),
    (encoded, inputs): (&Encoded, &Inputs),
    gold: &Programs,
    dropout: &mut Dropout,
) -> Tensor<2> {
    let memory = decoder.remember(encoded, inputs);
    let states = decoder.forward(
        (&network.embedding, &memory),
        &gold.steps,
        History::Earlier,
        dropout,
    );
    let operations = log_softmax(decoder.operations(states.clone()), 1); // [step, OPERATIONS]
    let steps = gold.steps.spans.rows();
    let loss = weighted_sum(
        -operations.reshape([steps * OPERATIONS, 1]),
        &gold.operations,
    );
    if gold.insertions.rows.is_empty() {
        return loss;
    }

    // A subword can come from the vocabulary or from any place of the input that has it.
    let states = gather(states, &gold.insertions.rows); // [insertion, width]
    let copies = decoder.copies(states.clone(), &gold.insertion_spans, &memory);
    let is_right = matrix(
        gold.right_copies.clone(),
        copies.dims()[1],
        &copies.device(),
    );
    let [all, right] = vocabulary(network, states, &gold.insertions.gold);
    let all = log_sum_exp(Tensor::cat(vec![all, copies.clone()], 1));
    let right = log_sum_exp(Tensor::cat(vec![right, copies + is_right], 1));
    loss + weighted_sum(all - right, &gold.insertions.weights)
}

/// The logarithm of the vocabulary's normaliser, and the gold subword's score: `[row, 1]` each.
pub(super) fn vocabulary(network: &Network, states: Tensor<2>, gold: &[u32]) -> [Tensor<2>; 2] {
    let (table, bias) = (
        network.embedding.table.clone(),
        network.embedding.bias.clone(),
    );
    let both = ops::vocabulary_scores([states, table, bias], gold);
    [0, 1].map(|column| both.clone().narrow(1, column, 1))
}

pub(super) fn log_sum_exp(scores: Tensor<2>) -> Tensor<2> {
    let peak = scores.clone().detach().max_dim(1);
    (scores - peak.clone()).exp().sum_dim(1).log() + peak
}

pub(super) fn weighted_sum(losses: Tensor<2>, weights: &[f32]) -> Tensor<2> {
    let weights = matrix(weights.to_vec(), 1, &losses.device());
    (losses * weights).sum_dim(0)
}
