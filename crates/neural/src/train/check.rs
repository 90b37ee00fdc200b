//! Measuring a device, and checking its arithmetic against the CPU's.

use std::time::{Duration, Instant};

use burn::tensor::Tensor;
use rand::RngExt;
use rayon::prelude::*;

use super::optimizer::{Optimizer, Update};
use super::replicas::Replicas;
use crate::batch::{Encoded, batches};
use crate::error::Result;
use crate::vocabulary::input::Input;
use crate::vocabulary::program::Step;
use crate::vocabulary::subwords::SPECIAL;
use crate::weights::Weights;
use crate::{Device, ModelConfig, TrainConfig, ops, random};

const MEASURED_FOR: Duration = Duration::from_secs(2);

/// What [`check_device`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceCheck {
    /// The speed of large f32 matrix products, which no training step can pass.
    pub matmul_gflops: f64,
    /// The training speed of the small model, on made-up triplets of 50 subwords.
    pub triplets_per_second: f64,
    /// The largest difference from the CPU in the losses of the first steps; below 1e-3 is sound.
    pub largest_difference_from_cpu: f64,
}

/// Measures and checks a device. A GPU takes some seconds more to compile and tune its kernels.
pub fn check_device(device: &Device) -> Result<DeviceCheck> {
    let model = ModelConfig {
        dropout: 0.0,
        ..ModelConfig::default()
    };
    let examples = made_up(48, model.vocabulary);
    let mut on_cpu = trainer(&model, &examples, Device::cpu())?;
    device.guard(|| {
        let mut on_device = trainer(&model, &examples, device.clone())?;
        let mut largest = 0.0f32;
        for _ in 0..3 {
            let difference = device.read(on_device()?)?[0] - Device::cpu().read(on_cpu()?)?[0];
            largest = if difference.is_nan() {
                f32::INFINITY
            } else {
                largest.max(difference.abs())
            };
        }
        Ok(DeviceCheck {
            triplets_per_second: examples.len() as f64 * calls_per_second(device, on_device)?,
            matmul_gflops: matmul_gflops(device)?,
            largest_difference_from_cpu: largest.into(),
        })
    })
}

/// A function that takes the next step on `examples`.
fn trainer(
    model: &ModelConfig,
    examples: &[Encoded],
    device: Device,
) -> Result<impl FnMut() -> Result<Tensor<2>>> {
    let config = TrainConfig::default();
    let replicas = Replicas::open(&device, &config, None)?;
    let batches = batches(
        examples,
        replicas.count(),
        replicas.shapes(),
        &config,
        Some(1),
    );
    let mut optimizer = Optimizer::new(
        &config,
        Weights::random(model, model.vocabulary, 1, &device)?,
    );
    let mut step = 0;
    Ok(move || {
        step += 1;
        let sums = replicas.run(model, &optimizer.weights, &batches)?;
        Ok(optimizer.step(
            sums,
            &Update {
                config: &config,
                step,
                rate: 1e-4,
                encoder_rate: 1e-4,
                scale: 1.0,
                in_bf16: false,
            },
            &device,
        ))
    })
}

fn matmul_gflops(device: &Device) -> Result<f64> {
    // Grown until a product outlasts the waiting around it, whatever the device.
    let (mut size, mut best) = (384usize, 0.0f64);
    loop {
        let x = Tensor::<2>::full([size, size], 1.0 / size as f32, device.burn());
        let square = |_| ops::gather(ops::linear(x.clone(), x.clone(), None), &[0]);
        let count = if device.is_cpu() {
            8 * rayon::current_num_threads()
        } else {
            1
        };
        let products = || match count {
            1 => Ok(square(0)),
            _ => Ok(Tensor::cat(
                (0..count).into_par_iter().map(square).collect(),
                0,
            )),
        };
        device.read(products()?)?;
        let calls = calls_per_second(device, products)?;
        best = best.max(calls * (2 * count * size.pow(3)) as f64 / 1e9);
        if device.is_cpu() || calls < 200.0 || size > 4096 {
            return Ok(best);
        }
        size *= 2;
    }
}

/// Doubles the number of calls between reads, so that waiting for the device counts for little.
fn calls_per_second(device: &Device, mut call: impl FnMut() -> Result<Tensor<2>>) -> Result<f64> {
    let (start, mut calls) = (Instant::now(), 0);
    while start.elapsed() < MEASURED_FOR {
        let more = calls + 1;
        let results: Vec<_> = (0..more).map(|_| call()).collect::<Result<_>>()?;
        device.read(Tensor::cat(results, 0))?;
        calls += more;
    }
    Ok(f64::from(calls) / start.elapsed().as_secs_f64())
}

/// Random subwords in the shape of real triplets: twenty words, of which every fifth is replaced.
fn made_up(count: usize, vocabulary: usize) -> Vec<Encoded> {
    let mut rng = random::seeded(&[1]);
    let mut subword = || rng.random_range(SPECIAL.len()..vocabulary) as u32;
    let is_bad = |word: usize| word.is_multiple_of(5);
    let example = |_| {
        let [src, mt] = [(); 2].map(|()| {
            let word = |word| {
                (0..1 + usize::from(is_bad(word)))
                    .map(|_| subword())
                    .collect()
            };
            (0..20).map(word).collect::<Vec<Vec<u32>>>()
        });
        let steps = (0..=20).flat_map(|word| match word < 20 && is_bad(word) {
            true => vec![Step::Delete, Step::Insert(subword())],
            false => vec![Step::Keep],
        });
        Encoded {
            program: steps.collect(),
            target: Vec::new(),
            input: Input::new(src, mt),
            words: (0..20).map(is_bad).collect(),
            gaps: vec![false; 21],
            source: Vec::new(),
            score: Some(0.2),
            major: Vec::new(),
        }
    };
    (0..count).map(example).collect()
}
