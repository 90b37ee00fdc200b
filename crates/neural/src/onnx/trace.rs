//! What our own network computes for a segment, under the names of the graphs' inputs and
//! outputs. Whoever runs the graphs can compare.

use serde_json::{Value, json};

use crate::error::Result;
use crate::input::Input;
use crate::network::{Decoder, Encoded, History, Inputs, Steps, TokenRows, tagger};
use crate::ops::{self, Dropout, FORBIDDEN, Shapes};
use crate::program::{Cursor, OPERATIONS, Step};
use crate::subwords::{SPECIAL, START};
use crate::writing::{Prefix, Writing};
use crate::{EditModel, ModelConfig};

/// So many of the likeliest subwords are recorded at each step.
const LIKELIEST: usize = 4;

pub(super) fn trace(model: &EditModel, input: &Input) -> Result<Value> {
    let inputs = Inputs::new(&[input], model.device.shapes());
    let encoded = model.network.encode(&inputs, &mut Dropout::off());
    let mut trace = json!({
        "inputs": encoder_inputs(input, &model.config),
        "outputs": tags(model, input, &encoded)?,
    });
    if let Some(decoder) = &model.network.decoder {
        trace["steps"] = edit_steps(model, decoder, input, (&encoded, &inputs))?;
    } else if model.writes() {
        trace["steps"] = written_steps(model, input)?;
    }
    Ok(trace)
}

fn encoder_inputs(input: &Input, config: &ModelConfig) -> Value {
    let places = || 0..input.ids.len() as u32;
    let word_starts = &input.mt_starts[..input.mt_words()];
    let mut inputs = json!({
        "input_ids": input.ids,
        "attention_mask": vec![1; input.ids.len()],
        "token_type_ids": Vec::from_iter(places().map(|p| u8::from(p >= input.mt_len() as u32))),
        "mt_word_starts": Vec::from_iter(places().map(|p| u8::from(word_starts.contains(&p)))),
    });
    if let Some((pair, encoder)) = input.pair.as_ref().zip(config.encoder()) {
        let types = TokenRows::new(&[pair], Shapes::Exact).types(encoder);
        inputs["pretrained.input_ids"] = json!(pair.ids);
        inputs["pretrained.attention_mask"] = json!(vec![1; pair.ids.len()]);
        inputs["pretrained.token_type_ids"] = json!(types);
        inputs["pretrained.anchors"] = json!(pair.anchors);
    }
    inputs
}

fn tags(model: &EditModel, input: &Input, encoded: &Encoded) -> Result<Value> {
    let scores = model.network.tagger.forward(encoded.states.clone());
    let scores = model.device.read(scores)?;
    let scores = &scores.as_chunks::<{ tagger::SCORES }>().0[..input.ids.len()];
    let sigmoid = |score: f32| rounded(1.0 / (1.0 + (-score).exp()));
    let column = |column: usize| Vec::from_iter(scores.iter().map(|row| sigmoid(row[column])));
    let of_word = |&start: &u32| scores[start as usize][tagger::SEGMENT];
    let total: f32 = input.mt_starts[..input.mt_words()]
        .iter()
        .map(of_word)
        .sum();
    Ok(json!({
        "word_bad": column(tagger::WORD),
        "gap_bad": column(tagger::GAP),
        "source_bad": column(tagger::SOURCE),
        "score": sigmoid(total / input.mt_words() as f32),
    }))
}

/// The cursors of a program that takes every kind of step, whatever the model would choose.
fn tour(input: &Input) -> Vec<Cursor> {
    let steps = input.ids.iter().rev().cycle();
    let steps = steps.flat_map(|&id| [Step::Keep, Step::Delete, Step::Insert(id), Step::Keep]);
    let mut cursors = vec![Cursor::START];
    for step in steps {
        match cursors[cursors.len() - 1] {
            cursor if cursor.word == input.mt_words() => break,
            cursor => cursors.push(cursor.after(step, input)),
        }
    }
    cursors
}

/// All steps are scored at once, as in training, so the graph's cache is checked too.
fn edit_steps(
    model: &EditModel,
    decoder: &Decoder,
    input: &Input,
    (encoded, inputs): (&Encoded, &Inputs),
) -> Result<Value> {
    let (cursors, memory) = ([tour(input)], decoder.remember(encoded, inputs));
    let steps = Steps::new(&cursors, inputs, model.device.shapes());
    let context = (&model.network.embedding, &memory);
    let states = decoder.forward(context, &steps, History::Earlier, &mut Dropout::off());
    let bias = model.network.embedding.bias.clone();
    let known = ops::linear(states.clone(), model.vocabulary.clone(), Some(bias));
    let copies = decoder.copies(states.clone(), &steps.spans, &memory);
    let (subwords, longest) = (known.dims()[1], copies.dims()[1]);
    let (known, copies) = (model.device.read(known)?, model.device.read(copies)?);
    let operations = model.device.read(decoder.operations(states))?;

    let step = |(step, cursor): (usize, &Cursor)| {
        let copies = &copies[step * longest..][..input.ids.len()];
        let mut insertions = [&known[step * subwords..][..subwords], copies].concat();
        insertions[..SPECIAL.len()].fill(FORBIDDEN);
        insertions[subwords + input.mt_len() - 1] = FORBIDDEN;
        json!({
            "inputs": {
                "last_subword": cursor.last_subword,
                "last_operation": cursor.last_operation,
                "here": input.mt_starts[cursor.word],
                "before": input.mt_starts[cursor.word.saturating_sub(1)],
            },
            "outputs": {
                "operations": likeliest(&operations[step * OPERATIONS..][..OPERATIONS]),
                "insertions": likeliest(&insertions),
            },
        })
    };
    Ok(cursors[0].iter().enumerate().map(step).collect())
}

/// The steps of a post-edit that copies the MT.
fn written_steps(model: &EditModel, input: &Input) -> Result<Value> {
    let (mut writing, mut parent) = (Writing::new(model, &[input]), None);
    let step = |&last: &u32| {
        let next = writing.step(&[Prefix {
            segment: 0,
            parent,
            last,
        }])?;
        parent = Some(next.node(0));
        Ok(json!({
            "inputs": {"last_subword": last},
            "outputs": {"subwords": likeliest(next.log_probabilities(0))},
        }))
    };
    [START]
        .iter()
        .chain(&input.ids[..input.mt_len() - 1])
        .map(step)
        .collect()
}

/// The highest probabilities of a softmax, each after its index.
fn likeliest(scores: &[f32]) -> Vec<(usize, f64)> {
    let mut ranked: Vec<(usize, f32)> = scores.iter().copied().enumerate().collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let weight = |score: f32| f64::from(score - ranked[0].1).exp();
    let total: f64 = scores.iter().map(|&score| weight(score)).sum();
    let probability = |&(index, score): &_| (index, rounded((weight(score) / total) as f32));
    ranked.iter().take(LIKELIEST).map(probability).collect()
}

/// Seven decimals are all that `f32` knows of a probability.
fn rounded(probability: f32) -> f64 {
    (f64::from(probability) * 1e7).round() / 1e7
}
