//! Made-up data and models of any size, with which a device is checked, timed and counted.

use burn::tensor::Tensor;
use rand::RngExt;

use super::optimizer::Optimizer;
use super::replicas::Replicas;
use super::rules::Update;
use crate::batch::{Batch, Encoded, batches};
use crate::error::Result;
use crate::layers::Origin;
use crate::network::Target;
use crate::vocabulary::input::Input;
use crate::vocabulary::program::Step;
use crate::vocabulary::subwords::{END, SPECIAL, Subwords};
use crate::vocabulary::tokens::Pair;
use crate::weights::Weights;
use crate::{
    Beam, BeamOptions, Device, ModelConfig, NeuralModel, SearchOptions, Segment, TrainConfig, ops,
    random,
};

const WORDS: usize = 20;

/// Takes steps on the same examples, from random weights.
pub(super) struct Stepper<'a> {
    model: &'a ModelConfig,
    config: &'a TrainConfig,
    replicas: Replicas,
    batches: Vec<Batch>,
    pub(super) optimizer: Optimizer,
    step: u64,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(
        model: &'a ModelConfig,
        config: &'a TrainConfig,
        examples: &[Encoded],
        device: &Device,
    ) -> Result<Self> {
        let replicas = Replicas::open(device, config, None)?;
        let weights = weights(model, device)?;
        let (parts, shapes) = (replicas.count(), replicas.shapes());
        Ok(Self {
            batches: batches(examples, parts, shapes, config, Some(1)),
            optimizer: Optimizer::new(config, weights).in_precision(replicas.precision, device),
            step: 0,
            model,
            config,
            replicas,
        })
    }

    /// Returns what [`Optimizer::step`] does.
    pub(super) fn step(&mut self) -> Result<Tensor<2>> {
        self.step += 1;
        let update = Update {
            config: self.config,
            step: self.step,
            rate: 1e-4,
            encoder_rate: 1e-4,
            precision: self.replicas.precision,
        };
        (self.replicas).step(self.model, &mut self.optimizer, &self.batches, &update)
    }
}

/// Random subwords in the shape of real triplets: twenty words, of which every fifth is replaced.
pub(super) fn examples(count: usize, model: &ModelConfig) -> Vec<Encoded> {
    let mut rng = random::seeded(&[1]);
    let mut subword = || rng.random_range(SPECIAL.len()..model.vocabulary) as u32;
    let is_bad = |word: usize| word.is_multiple_of(5);
    let example = |_| {
        let [src, mt] = [(); 2].map(|()| {
            let word = |word| Vec::from_iter((0..1 + usize::from(is_bad(word))).map(|_| subword()));
            Vec::from_iter((0..WORDS).map(word))
        });
        let mut input = Input::new(src, mt);
        input.pair = model.encoder().map(|encoder| Pair {
            ids: Vec::from_iter(input.ids.iter().map(|id| id % encoder.sizes.tokens as u32)),
            src_start: input.mt_len() as u32,
            anchors: (0..input.ids.len() as u32).collect(),
        });
        let (mut program, mut target) = (Vec::new(), Vec::new());
        match model.target() {
            Target::Program => {
                program.extend(
                    (0..=WORDS).flat_map(|word| match word < WORDS && is_bad(word) {
                        true => vec![Step::Delete, Step::Insert(subword())],
                        false => vec![Step::Keep],
                    }),
                )
            }
            Target::Subwords => {
                let written = |(place, &id)| if is_bad(place) { subword() } else { id };
                let mt = input.ids[..input.mt_len() - 1].iter().enumerate();
                target.extend(mt.map(written).chain([END]));
            }
            Target::None => {}
        }
        Encoded {
            program,
            target,
            input,
            words: (0..WORDS).map(is_bad).collect(),
            gaps: vec![false; WORDS + 1],
            source: Vec::new(),
            score: Some(0.2),
            major: Vec::new(),
        }
    };
    (0..count).map(example).collect()
}

/// Random ones. A pretrained encoder's embeddings would be drawn as zeros, and get noise here.
pub(super) fn weights(model: &ModelConfig, on: &Device) -> Result<Weights> {
    let mut rng = random::seeded(&[1]);
    Weights::new(model, model.vocabulary, on, |slot| {
        let [rows, columns] = slot.shape;
        if slot.origin == Origin::Fresh || slot.is_projection || rows == 1 {
            return Ok(slot.draw(&mut rng, on.burn()));
        }
        let noise = (0..rows * columns).map(|_| rng.random_range(-1.0..1.0));
        Ok(ops::matrix(noise.collect(), columns, on.burn()))
    })
}

/// Random words of four letters.
fn words(count: usize) -> Vec<String> {
    let mut rng = random::seeded(&[2]);
    let word = |_| String::from_iter((0..4).map(|_| rng.random_range('a'..='z')));
    (0..count).map(word).collect()
}

/// A model with random weights, and with subwords of [`words`].
pub(super) fn model(config: &ModelConfig, on: &Device) -> Result<NeuralModel> {
    let counts = words(config.vocabulary).into_iter().map(|word| (word, 2));
    let subwords = Subwords::learn(&counts.collect(), config.vocabulary);
    let weights = Weights::random(config, subwords.len(), 1, on)?;
    NeuralModel::new(config, subwords, weights, on)
}

/// Searches so many made-up segments with so many samples or hypotheses. Returns the scores of the
/// hypotheses, or the tags and the samples' votes.
pub(super) fn search(model: &NeuralModel, segments: usize, width: usize) -> Result<Vec<f32>> {
    let words = words(8 * segments);
    let words = Vec::from_iter(words.iter().map(String::as_str));
    let segment = |words: &[_]| Segment::new(words[..4].to_vec(), words[4..].to_vec());
    let segments = Vec::from_iter(words.chunks(8).map(segment));
    if model.writes() {
        let options = BeamOptions {
            width,
            ..BeamOptions::default()
        };
        let lists = Beam::new(vec![(model, 1.0)])?.search(&segments, &options)?;
        return Ok(lists.iter().flatten().map(|it| it.score).collect());
    }
    let options = SearchOptions {
        samples: width,
        ..SearchOptions::default()
    };
    let predictions = model.predict(&segments, &options)?.into_iter();
    let qualities = predictions.flat_map(|it| it.votes.into_iter().chain([it.tagger]));
    Ok(qualities
        .flat_map(|it| it.words.into_iter().chain(it.gaps))
        .collect())
}
