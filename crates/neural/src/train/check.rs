//! Measuring a device, and checking its arithmetic against the CPU's.

use std::time::{Duration, Instant};

use burn::tensor::Tensor;
use rayon::prelude::*;

use super::workload::{self, Stepper};
use crate::error::Result;
use crate::{Device, ModelConfig, TrainConfig, ops};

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
    let (config, cpu) = (TrainConfig::default(), Device::cpu());
    let examples = workload::examples(48, &model);
    let mut on_cpu = Stepper::new(&model, &config, &examples, &cpu)?;
    let mut on_cpu = || on_cpu.step();
    device.guard(|| {
        let mut on_device = Stepper::new(&model, &config, &examples, device)?;
        let mut on_device = || on_device.step();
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
