//! The operations that the networks are made of.
//!
//! Activations are matrices with one row for each subword or step of a whole batch; [`Spans`]
//! says which rows belong to which segment. Each file here defines one operation twice: in plain
//! Burn, which runs on every device and is the definition, and as a fused CPU kernel with its own
//! backward pass. `gpu` has the kernels for GPUs. The tests hold the three together, gradients
//! included.

mod additive;
mod attention;
mod cache;
mod conditional_gru;
mod convolution;
pub(crate) mod cpu;
mod dropout;
mod gather;
mod gelu;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod gru;
mod layer_norm;
mod linear;
#[cfg(feature = "train")]
pub(crate) mod newton_schulz;
mod pair_scores;
mod path_attention;
mod relative;
mod rotary;
mod spans;
#[cfg(feature = "train")]
mod sums;
mod tables;
#[cfg(all(test, feature = "train"))]
mod tests;
mod timeline;
pub(crate) mod traffic;
#[cfg(feature = "train")]
pub(crate) mod update;
#[cfg(feature = "train")]
mod vocabulary;
mod weight;

use burn::tensor::{DType, Device, Tensor, TensorData};

pub(crate) use attention::{Attend, attention};
pub(crate) use cache::Cache;
pub(crate) use conditional_gru::{Conditions, conditional_gru};
pub(crate) use convolution::{TAPS, add_convolution};
pub use dropout::Dropout;
pub(crate) use gather::gather;
pub(crate) use gelu::gelu;
pub(crate) use gru::gru;
pub(crate) use layer_norm::{layer_norm, rms_norm};
pub(crate) use linear::{linear, transposed};
pub(crate) use pair_scores::pair_scores;
pub(crate) use path_attention::Paths;
pub(crate) use relative::RelativeBias;
pub(crate) use rotary::{Angles, Rotary, rotate};
pub(crate) use spans::{Shapes, Spans};
#[cfg(feature = "train")]
pub(crate) use sums::{span_means, total};
pub(crate) use tables::Tables;
pub(crate) use timeline::Timeline;
#[cfg(feature = "train")]
pub(crate) use vocabulary::vocabulary_scores;
pub(crate) use weight::Weight;

/// The score of a choice that must not be taken. It is finite so that a row of them is no NaN.
pub(crate) const FORBIDDEN: f32 = -1e9;

/// Puts `values` on `device` as a matrix of `columns` columns.
pub(crate) fn matrix(values: Vec<f32>, columns: usize, device: &Device) -> Tensor<2> {
    let shape = [values.len() / columns, columns];
    #[cfg(feature = "gpu")]
    if let Some(staged) = gpu::staged_matrix(&values, shape, device) {
        return staged;
    }
    traffic::UPLOADS.add(4 * values.len(), device);
    Tensor::from_data(TensorData::new(values, shape), device)
}

/// `x` in `dtype`, with no operation if it is in that already.
pub(crate) fn cast(x: Tensor<2>, dtype: DType) -> Tensor<2> {
    if x.dtype() == dtype { x } else { x.cast(dtype) }
}
