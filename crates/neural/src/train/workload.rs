//! Made-up data and models of any size, with which a device is checked, timed and counted.

use burn::tensor::Tensor;
use rand::RngExt;

use super::optimizer::{Optimizer, Update};
use super::replicas::Replicas;
use crate::batch::{Batch, Encoded, batches};
use crate::error::Result;
use crate::network::Target;
use crate::vocabulary::input::Input;
use crate::vocabulary::program::Step;
use crate::vocabulary::subwords::{END, SPECIAL, Subwords};
use crate::vocabulary::tokens::Pair;
use crate::weights::Weights;
use crate::{Device, ModelConfig, NeuralModel, TrainConfig, random};

const WORDS: usize = 20;

/// Takes steps on the same examples, from random weights.
pub(super) struct Stepper<'a> {
    model: &'a ModelConfig,
    config: &'a TrainConfig,
    device: &'a Device,
    replicas: Replicas,
    batches: Vec<Batch>,
    optimizer: Optimizer,
    step: u64,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(
        model: &'a ModelConfig,
        config: &'a TrainConfig,
        examples: &[Encoded],
        device: &'a Device,
    ) -> Result<Self> {
        let replicas = Replicas::open(device, config, None)?;
        let weights = Weights::random(model, model.vocabulary, 1, device)?;
        let (parts, shapes) = (replicas.count(), replicas.shapes());
        Ok(Self {
            batches: batches(examples, parts, shapes, config, Some(1)),
            optimizer: Optimizer::new(config, weights),
            step: 0,
            model,
            config,
            device,
            replicas,
        })
    }

    /// Returns what [`Optimizer::step`] does.
    pub(super) fn step(&mut self) -> Result<Tensor<2>> {
        self.step += 1;
        let weights = &self.optimizer.weights;
        let sums = self.replicas.run(self.model, weights, &self.batches)?;
        let update = Update {
            config: self.config,
            step: self.step,
            rate: 1e-4,
            encoder_rate: 1e-4,
            scale: self.replicas.scale(),
            in_bf16: self.replicas.in_bf16(),
        };
        Ok(self.optimizer.step(sums, &update, self.device))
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

/// Random words of four letters.
pub(super) fn words(count: usize) -> Vec<String> {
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
