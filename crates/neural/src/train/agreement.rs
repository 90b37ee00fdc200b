//! Whether a device finds the CPU's loss and gradient. A driver's fault would otherwise show only
//! as a poor model, hours later.

use burn::tensor::DType;

use super::replicas::Replicas;
use crate::batch::{Encoded, batches};
use crate::device::{Device, Parcel};
use crate::error::{Error, Result};
use crate::weights::Weights;
use crate::{ModelConfig, TrainConfig};

/// For the loss and for the gradient, by [`coarseness`].
pub(super) const TOLERANCES: [[f64; 2]; 3] = [[1e-4, 1e-3], [5e-3, 5e-2], [3e-2, 2e-1]];
/// A deep model gathers more rounding than a tiny one, and a false alarm would end a training.
const LENIENCE: f64 = 3.0;
/// The examples that a training begins by comparing.
const EXAMPLES: usize = 2;

/// 0 where products keep all of f32's bits, 1 where they may keep ten, and 2 for bf16's seven.
pub(super) fn coarseness(precision: DType, on: &Device) -> usize {
    match precision {
        DType::F32 => usize::from(on.has_matrix_instructions()),
        DType::F16 => 1,
        _ => 2,
    }
}

/// Refuses a replica that is wrong about the first of `examples`. The weights are at `home`.
pub(super) fn check(
    replicas: &Replicas,
    model: &ModelConfig,
    weights: &Weights,
    examples: &[Encoded],
    home: &Device,
) -> Result<()> {
    let examples = &examples[..examples.len().min(EXAMPLES)];
    for on in replicas.devices.iter().filter(|it| !it.is_cpu()) {
        let found = on.guard(|| differences(replicas, model, weights, examples, [home, on]))?;
        judge(found, replicas.precision, on)?;
    }
    Ok(())
}

fn judge([loss, gradient]: [f64; 2], precision: DType, on: &Device) -> Result<()> {
    let allowed = TOLERANCES[coarseness(precision, on)].map(|it| LENIENCE * it);
    if loss <= allowed[0] && gradient <= allowed[1] {
        return Ok(());
    }
    Err(Error::DeviceFailed {
        device: on.to_string(),
        reason: format!(
            "in {}, its loss differs from the CPU's by a share of {loss:.1e}, and its gradient by \
             {gradient:.1e}",
            precision.name()
        ),
        help: "set `train.precision = \"f32\"`, update the driver, or use `--device cpu`; \
               `postedit devices --bench` shows what is wrong",
    })
}

/// How far the loss and the gradient are from the CPU's in f32, as a share of those or of 1.
pub(super) fn differences(
    replicas: &Replicas,
    model: &ModelConfig,
    weights: &Weights,
    examples: &[Encoded],
    [home, on]: [&Device; 2],
) -> Result<[f64; 2]> {
    let (cpu, config) = (Device::cpu(), TrainConfig::default());
    let pass = |replicas: &Replicas, on: &Device| {
        let mut weights = weights.clone();
        if on.choice() != home.choice() {
            let frozen = weights.frozen.iter_mut().map(|it| &mut it.1);
            home.send(weights.tensors.iter_mut().chain(frozen), on)?;
        }
        let batch = &batches(examples, 1, on.shapes(), &config, None)[0];
        Parcel::read(&replicas.pass(model, &weights, None, batch, on)?, on)
    };
    let parcels = [
        pass(replicas, on)?,
        pass(&Replicas::open(&cpu, &config, None)?, &cpu)?,
    ];
    let [mut found, mut expected] = parcels.each_ref().map(|it| Vec::from_iter(it.each()));
    let losses = [&mut found, &mut expected].map(|all| all.pop().map(|row| vec![&row[..1]]));
    let [found_loss, expected_loss] = losses.map(Option::unwrap_or_default);
    Ok([
        distance(&found_loss, &expected_loss),
        distance(&found, &expected),
    ])
}

/// Where the CPU has no number either, the fault is not the device's.
fn distance(found: &[&[f32]], expected: &[&[f32]]) -> f64 {
    let pairs = found
        .iter()
        .zip(expected)
        .flat_map(|(a, b)| a.iter().zip(*b));
    let (apart, size) = pairs.fold((0.0, 0.0), |(apart, size), (&a, &b)| {
        (
            apart + f64::from(a - b).powi(2),
            size + f64::from(b).powi(2),
        )
    });
    if size.is_finite() {
        (apart / f64::max(size, 1.0)).sqrt()
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_gradient_is_refused_and_rounding_is_not() {
        let verdict = |found: &[f32], precision| {
            let apart = distance(&[found], &[&[3.0, 4.0]]);
            judge([0.0, apart], precision, &Device::cpu()).map_err(|error| error.to_string())
        };
        assert!(verdict(&[3.0, 4.001], DType::F32).is_ok());
        assert!(
            verdict(&[3.0, 4.2], DType::F32)
                .unwrap_err()
                .contains("its gradient by 4.0e-2")
        );
        assert!(verdict(&[3.0, 4.2], DType::BF16).is_ok());
        assert!(verdict(&[3.0, 0.0], DType::BF16).is_err());
        assert!(verdict(&[3.0, f32::NAN], DType::BF16).is_err());
    }
}
