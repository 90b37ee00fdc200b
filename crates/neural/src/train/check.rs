//! Measuring a device, and checking its arithmetic against the CPU's.

use std::sync::Arc;
use std::time::{Duration, Instant};

use burn::tensor::{DType, Tensor};
use rayon::prelude::*;

use super::agreement::{self, TOLERANCES};
use super::replicas::Replicas;
use super::workload::{self, Stepper};
use crate::error::Result;
use crate::{Architecture, Device, ModelConfig, Precision, TrainConfig, ops};

const MEASURED_FOR: Duration = Duration::from_secs(2);

/// What [`check_device`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceCheck {
    /// The speed of large f32 matrix products, which no training step can pass.
    pub matmul_gflops: f64,
    /// The training speed of the small model, on made-up triplets of 50 subwords. A software
    /// device gets a tiny model.
    pub triplets_per_second: f64,
    /// The largest difference from the CPU in the losses of the first steps, in f32.
    pub largest_difference_from_cpu: f64,
    /// Those losses, and on any device but the CPU, each architecture's loss and gradient in each
    /// precision, and its search.
    pub comparisons: Vec<Comparison>,
}

/// A result of a device beside the CPU's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// What was compared, in a few words.
    pub what: String,
    /// How far the two are apart.
    pub difference: f64,
    /// What the rounding of this precision can explain.
    pub tolerance: f64,
}

impl Comparison {
    /// Whether the device is right.
    pub fn passes(&self) -> bool {
        self.difference <= self.tolerance
    }
}

/// Measures and checks a device. A GPU takes a while more to compile and tune its kernels.
pub fn check_device(device: &Device) -> Result<DeviceCheck> {
    let (mut model, count) = match device.is_software() {
        true => (tiny(Architecture::Edit), SEGMENTS),
        false => (ModelConfig::default(), 48),
    };
    model.dropout = 0.0;
    let (config, cpu) = (TrainConfig::default(), Device::cpu());
    let examples = workload::examples(count, &model);
    let mut on_cpu = Stepper::new(&model, &config, &examples, &cpu)?;
    device.guard(|| {
        let mut on_device = Stepper::new(&model, &config, &examples, device)?;
        let mut differences = Vec::new();
        for _ in 0..3 {
            differences.push(device.read(on_device.step()?)?[0] - cpu.read(on_cpu.step()?)?[0]);
        }
        let difference = largest(differences);
        let mut comparisons = vec![Comparison {
            what: "edit, f32: three steps".into(),
            difference,
            // Matrix instructions may round f32 factors to ten bits.
            tolerance: if device.has_matrix_instructions() {
                1e-2
            } else {
                1e-3
            },
        }];
        let steps = calls_per_second(device, || on_device.step())?;
        if !device.is_cpu() {
            for (name, model) in architectures() {
                comparisons.extend(compare(name, &model, device)?);
            }
        }
        Ok(DeviceCheck {
            triplets_per_second: examples.len() as f64 * steps,
            matmul_gflops: matmul_gflops(device)?,
            largest_difference_from_cpu: difference,
            comparisons,
        })
    })
}

const SEGMENTS: usize = 2;

pub(super) fn tiny(architecture: Architecture) -> ModelConfig {
    ModelConfig {
        architecture,
        width: 32,
        feed_forward: 64,
        heads: 2,
        encoder_layers: 1,
        decoder_layers: 1,
        vocabulary: 200,
        attention_reward: architecture.is_sequence(),
        ..ModelConfig::default()
    }
}

fn architectures() -> [(&'static str, ModelConfig); 4] {
    let mut on_encoder = tiny(Architecture::Edit);
    let encoder = serde_json::json!({
        "sizes": {
            "width": 32, "feed_forward": 64, "heads": 2, "layers": 1, "tokens": 200,
            "positions": 64, "types": 2, "first_position": 0, "epsilon": 1e-12,
        },
        "markers": {"start": 0, "middle": [1], "separator": 1, "unknown": 2, "reserved": []},
    });
    let encoder = serde_json::from_value(encoder).expect("it describes an encoder");
    on_encoder.pretrained.description = Some(Arc::new(encoder));
    [
        ("edit", tiny(Architecture::Edit)),
        ("edit on an encoder", on_encoder),
        ("transformer", tiny(Architecture::Transformer)),
        ("gru", tiny(Architecture::Gru)),
    ]
}

fn compare(name: &str, model: &ModelConfig, device: &Device) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    let weights = workload::weights(model, device)?;
    let examples = workload::examples(SEGMENTS, model);
    let precisions = [
        (Precision::F32, DType::F32),
        (Precision::F16, DType::F16),
        (Precision::Bf16, DType::BF16),
    ];
    for (precision, dtype) in precisions
        .into_iter()
        .filter(|it| device.multiplies_in(it.1))
    {
        let config = TrainConfig {
            precision,
            ..TrainConfig::default()
        };
        let replicas = Replicas::open(device, &config, None)?;
        let found = agreement::differences(&replicas, model, &weights, &examples, [device; 2])?;
        let tolerances = TOLERANCES[agreement::coarseness(dtype, device)];
        for ((what, difference), tolerance) in
            ["loss", "gradient"].iter().zip(found).zip(tolerances)
        {
            comparisons.push(Comparison {
                what: format!("{name}, {}: {what}", dtype.name()),
                difference,
                tolerance,
            });
        }
    }
    // An encoder's tokenizer cannot be made up, and the search on it is the edit model's.
    if model.encoder().is_none() {
        let [found, expected] = [device, &Device::cpu()]
            .map(|on| workload::search(&workload::model(model, on)?, SEGMENTS, 2));
        let (found, expected) = (found?, expected?);
        let differences = found.iter().zip(&expected);
        let differences = differences.map(|(a, b)| (a - b).abs() / b.abs().max(1.0));
        // Coarser products can turn one draw the other way, which moves a few votes far.
        let (difference, tolerance) = match device.has_matrix_instructions() {
            _ if found.len() != expected.len() => (f64::INFINITY, 0.0),
            true => (
                largest([differences.sum::<f32>() / found.len() as f32]),
                5e-2,
            ),
            false => (largest(differences), 1e-3),
        };
        comparisons.push(Comparison {
            what: format!("{name}, f32: search"),
            difference,
            tolerance,
        });
    }
    Ok(comparisons)
}

fn largest(differences: impl IntoIterator<Item = f32>) -> f64 {
    let size = |it: f32| if it.is_nan() { f32::INFINITY } else { it.abs() };
    differences.into_iter().map(size).fold(0.0, f32::max).into()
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
