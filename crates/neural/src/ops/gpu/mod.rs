//! Fused GPU kernels, in CubeCL, with their backward passes.
//!
//! They compute in f32 whatever they read and write. None uses subgroups or atomics: a sum has
//! the same order on every device, and a software device runs what a card runs. No thread loops
//! over a whole batch. Sizes are arguments, so a new shape compiles nothing.

// Kernels take each buffer and size apart. Their language has fewer methods than Rust.
#![allow(clippy::too_many_arguments, clippy::manual_div_ceil)]
#![allow(clippy::manual_is_multiple_of, clippy::needless_range_loop)]

/// Launches `kernel` on a [`Grid`](launch::Grid).
macro_rules! run {
    ($on:expr, $grid:expr => $kernel:ident($($argument:expr),+ $(,)?)) => {{
        let (count, size) = $grid;
        $kernel::launch(&$on.client, count, size, $($argument),+)
    }};
}

mod additive;
mod attention;
mod autodiff;
mod convolution;
mod elementwise;
mod gather;
mod launch;
mod layer_norm;
mod linear;
mod search;
mod staging;
mod sums;
#[cfg(feature = "train")]
pub(crate) mod update;
#[cfg(feature = "train")]
mod vocabulary;

use burn::backend::{CubeDevice, DispatchDevice};
use burn::tensor::{Device, Tensor};

pub(super) use additive::additive_attention;
pub(super) use attention::{attention, fits, pair_scores, path_attention};
pub(super) use convolution::add_convolution;
pub(super) use elementwise::{add_dropped, gelu, gru_step, rotate};
pub(super) use gather::gather;
#[cfg(feature = "train")]
pub(super) use gather::span_means;
pub(super) use layer_norm::norm;
pub(super) use linear::linear;
pub(crate) use search::{best_columns, columns, draw, log_probabilities, penalised};
pub(super) use staging::{stage, staged_matrix};
#[cfg(feature = "train")]
pub(super) use sums::total;
#[cfg(feature = "train")]
pub(super) use vocabulary::vocabulary_scores;

/// Whether `x` is on a GPU of this machine. A worker runs only Burn's own operations.
pub(crate) fn takes(x: &Tensor<2>) -> bool {
    cube_device(&x.device()).is_some()
}

pub(crate) fn cube_device(device: &Device) -> Option<CubeDevice> {
    match device.clone().without_autodiff().as_dispatch() {
        DispatchDevice::Cube(device) => Some(device.clone()),
        _ => None,
    }
}
