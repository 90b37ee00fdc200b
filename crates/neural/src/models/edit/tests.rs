//! The promises of prediction, on tiny models.

use std::sync::LazyLock;

use postedit_core::Guide;

use super::*;
use crate::layers::{History, Steps};
use crate::ops::Shapes;
use crate::search::pieces;
use crate::train::tests::{Run, TRAINED, examples, segments};
use crate::vocabulary::program::{Cursor, KEEP, Step};
use crate::{Error, NeuralModel, SearchOptions, Segment};

/// A model that is sure of nothing, so that its samples differ.
static UNSURE: LazyLock<NeuralModel> = LazyLock::new(|| Run::new(12).finish().0);

fn predict_one(model: &NeuralModel, segment: &Segment) -> Prediction {
    model
        .predict(std::slice::from_ref(segment), &SearchOptions::default())
        .unwrap()
        .remove(0)
}

fn corrected(model: &NeuralModel, segment: &Segment, caution: f32) -> String {
    let mut words: Vec<String> = segment.mt.iter().map(|&word| word.into()).collect();
    for edit in predict_one(model, segment).edits(caution).into_iter().rev() {
        words.splice(edit.start..edit.end, edit.words);
    }
    words.join(" ")
}

fn segment<'a>(src: &'a str, mt: &'a str) -> Segment<'a> {
    Segment::new(
        src.split_whitespace().collect(),
        mt.split_whitespace().collect(),
    )
}

fn with_batch<T>(segment: &Segment, samples: usize, work: impl FnOnce(&sampler::Batch) -> T) -> T {
    let (model, options) = (
        &*UNSURE,
        &Search::default().exhaustive().with_samples(samples),
    );
    let network: &dyn std::any::Any = &*model.network;
    let EditNetwork {
        backbone, decoder, ..
    } = network.downcast_ref().unwrap();
    let pieces = pieces::cut(segment, &model.subwords, &model.config);
    let inputs = &Inputs::new(&[&pieces[0].input], Shapes::Exact);
    let decoder = decoder.as_ref().unwrap();
    let memory = decoder.remember(&backbone.encode(inputs, &mut Dropout::off()), inputs);
    let tagged = &[predict_one(model, segment).tagger];
    work(&sampler::Batch {
        context: model.context(),
        embedding: &backbone.embedding,
        decoder,
        pieces: &[&pieces[0]],
        tagged,
        inputs,
        memory,
        options,
    })
}

#[test]
fn a_prediction_has_the_same_bits_in_any_batch_and_order() {
    let examples = examples(60, 4);
    let mut segments = segments(&examples);
    let alone: Vec<_> = segments
        .iter()
        .map(|segment| predict_one(&UNSURE, segment))
        .collect();
    assert_eq!(
        UNSURE
            .predict(&segments, &SearchOptions::default())
            .unwrap(),
        alone
    );
    segments.reverse();
    assert!(
        UNSURE
            .predict(&segments, &SearchOptions::default())
            .unwrap()
            .iter()
            .rev()
            .eq(&alone)
    );
}

#[test]
fn looking_ahead_changes_no_sample() {
    with_batch(
        &segment("red old shore new", "rot alt Bank neu"),
        32,
        |batch| {
            let [never, always] = [2.0, 0.0].map(|likely| {
                let mut drawn = sampler::draw_looking_ahead(batch, likely)
                    .unwrap()
                    .remove(0);
                drawn.sort();
                drawn
            });
            assert!(never.len() > 3 && never == always);
        },
    );
}

#[test]
fn cached_search_keeps_every_word_as_often_as_the_uncached_decoder_says() {
    with_batch(&segment("red shore new", "rot Bank neu"), 1024, |batch| {
        let keep = |cursor: &Cursor| {
            (cursor.word < 3).then(|| cursor.after(Step::Keep, &batch.pieces[0].input))
        };
        let cursors = std::iter::successors(Some(Cursor::START), keep).collect();
        let steps = Steps::new(&[cursors], batch.inputs, Shapes::Exact);

        let states = batch.decoder.forward(
            batch.embedding,
            &batch.memory,
            &steps,
            History::Earlier,
            &mut Dropout::off(),
        );
        let operations = burn::tensor::activation::softmax(batch.decoder.operations(states), 1);
        let operations = batch.context.device.read(operations).unwrap();
        // At the end there is nothing to delete.
        let expected =
            operations.iter().skip(KEEP).step_by(3).product::<f32>() / (1.0 - operations[10]);

        let drawn = sampler::draw(batch).unwrap().remove(0);
        let unchanged = drawn
            .iter()
            .filter(|(words, _)| *words == ["rot", "Bank", "neu"]);
        let found = unchanged.map(|(_, count)| *count).max().unwrap() as f32 / 1024.0;
        assert!(
            (0.05..0.95).contains(&expected) && (found - expected).abs() < 0.03,
            "{found} for {expected}"
        );
    });
}

#[test]
fn caution_holds_edits_back() {
    let segment = segment("old shore", "alt Bank");
    assert_eq!(corrected(&TRAINED, &segment, 0.2), "alt Ufer");
    assert_eq!(corrected(&TRAINED, &segment, 5.0), "alt Bank");
    assert_eq!(corrected(&TRAINED, &segment, f32::INFINITY), "alt Bank");
}

#[test]
fn a_guide_keeps_words_closes_gaps_and_asks_for_changes() {
    let mut segment = segment("old shore", "alt Bank");
    (segment.guide, segment.closed_gaps) = (vec![Guide::Keep; 2], vec![true; 3]);
    assert_eq!(corrected(&TRAINED, &segment, 0.0), "alt Bank");
    (segment.guide, segment.closed_gaps) = (vec![Guide::Keep, Guide::Change], Vec::new());
    assert_eq!(corrected(&TRAINED, &segment, 5.0), "alt Ufer");
    segment.guide.pop();
    let refused = TRAINED.predict(&[segment], &SearchOptions::default());
    assert!(matches!(refused, Err(Error::Segment { number: 1, .. })));
}

#[test]
fn a_segment_far_longer_than_the_window_is_tagged_whole_and_corrected_in_pieces() {
    let mut run = Run::new(150);
    run.model.window = 8;
    let (src, mt) = (
        "red old shore new ".repeat(50),
        "rot alt Bank neu ".repeat(50),
    );
    let (model, segment) = (run.finish().0, segment(&src, &mt));
    assert_eq!(
        corrected(&model, &segment, 0.2),
        "rot alt Ufer neu ".repeat(50).trim_end()
    );
}

#[test]
fn segments_of_any_shape_get_a_probability_for_everything() {
    let (long, huge_word) = ("red . ".repeat(300), "文😀x".repeat(3000));
    let texts = ["", "▁", "Bank", &long, &huge_word];
    for (src, mt) in texts
        .iter()
        .flat_map(|src| texts.iter().map(move |mt| (src, mt)))
    {
        let segment = segment(src, mt);
        let prediction = predict_one(&UNSURE, &segment);
        assert_eq!(prediction.tagger.source.len(), segment.src.len());
        for quality in [&prediction.tagger, prediction.votes.as_ref().unwrap()] {
            assert_eq!(
                [quality.words.len(), quality.gaps.len() - 1],
                [segment.mt.len(); 2]
            );
            let mut all = quality
                .words
                .iter()
                .chain(&quality.gaps)
                .chain([&quality.score]);
            assert!(all.all(|probability| (0.0..=1.0).contains(probability)));
        }
        let edits = prediction.edits(0.0);
        assert!(edits.is_sorted_by(|a, b| a.end <= b.start));
        assert!(
            edits
                .iter()
                .flat_map(|edit| &edit.words)
                .all(|word| !word.contains([' ', '<']))
        );
    }
}
