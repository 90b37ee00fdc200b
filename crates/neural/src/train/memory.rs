//! Refusing at once a network that cannot fit the machine's memory, and fitting passes to a GPU's.

use std::fs::read_to_string;

use super::replicas::Replicas;
use crate::error::{Result, require};
use crate::weights::Weights;
use crate::{Device, ModelConfig, TrainConfig};

/// The passes in which each replica takes its share of a step, by a rough estimate of their memory.
/// They change a step's dropout masks, and nothing else of it.
pub(super) fn passes(
    model: &ModelConfig,
    config: &TrainConfig,
    weights: &Weights,
    replicas: &Replicas,
) -> usize {
    let own = (
        model.encoder_layers + model.decoder_layers,
        model.width,
        model.feed_forward,
    );
    let pretrained = model
        .encoder()
        .map(|it| (it.sizes.layers, it.sizes.width, it.sizes.feed_forward));
    let (mut kept, mut widest) = (0, 0);
    for (layers, width, inner) in [own].into_iter().chain(pretrained) {
        kept += layers * (14 * width + 2 * inner);
        widest = widest.max(inner.max(3 * width));
    }
    // A sequence model scores the vocabulary at half of the tokens, an edit model at few.
    let scored = model.vocabulary
        / if model.architecture.is_sequence() {
            2
        } else {
            5
        };
    let tokens = (config.batch_tokens * config.accumulate).div_ceil(replicas.count());
    let bytes = |values: usize| 4 * values as u64;
    // Each weight has its average, its moments, its gradient and a new copy.
    let fixed = bytes(6 * weights.count());
    let passes = |device: &Device| {
        let abilities = device.abilities();
        let free = abilities
            .memory
            .map(|all| (all / 10 * 8).saturating_sub(fixed).max(all / 10));
        let needs = [
            (kept + 2 * scored, free),
            (widest.max(scored), abilities.largest_buffer),
        ];
        needs.map(|(values, room)| room.map_or(1, |room| bytes(tokens * values).div_ceil(room)))
    };
    let most = replicas.devices.iter().flat_map(passes).max();
    config.accumulate.max(most.unwrap_or(1) as usize)
}

/// By a lower bound, so that nothing that would fit is refused.
pub(super) fn check(model: &ModelConfig, replicas: usize) -> Result<()> {
    let (width, layers) = (
        model.width as u64,
        (model.encoder_layers + model.decoder_layers) as u64,
    );
    // Attention and the feed-forward block of each layer; a GRU has more.
    let inner = (model.feed_forward as u64).min(4 * width);
    let parameters = layers * (4 * width * width + width * inner);
    // Each weight, its moving average, its momentum, and a gradient in each replica.
    let bytes = parameters * 4 * (3 + replicas as u64);
    let limit = limit().unwrap_or(u64::MAX);
    let gigabytes = |bytes: u64| format!("{:.1} GB", bytes as f64 / 1e9);
    require(
        bytes <= limit,
        "model.width",
        format_args!(
            "{width}, and with {layers} layers needs over {}",
            gigabytes(bytes)
        ),
        format_args!(
            "less, or the layers fewer: the limit of memory here is {}",
            gigabytes(limit)
        ),
    )
}

/// The least of the machine's memory with its swap, the container's and the process's. Only Linux
/// is asked.
fn limit() -> Option<u64> {
    let number = |file: &str, name: &str| -> Option<u64> {
        let text = read_to_string(file).ok()?;
        let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    let swap = number("/proc/meminfo", "SwapTotal:").unwrap_or(0);
    let limits = [
        number("/proc/meminfo", "MemTotal:").map(|kilobytes| 1024 * (kilobytes + swap)),
        number("/sys/fs/cgroup/memory.max", ""),
        number("/proc/self/limits", "Max address space"),
    ];
    limits.into_iter().flatten().min()
}
