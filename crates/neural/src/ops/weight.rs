//! A matrix of weights, as training holds it or packed for the CPU.

use std::sync::Arc;

use burn::tensor::{DType, Tensor};

use super::cpu::{self, Packed};
use super::{gather, linear, matrix};

#[derive(Clone)]
#[allow(
    clippy::large_enum_variant,
    reason = "a network has few, and all of one kind"
)]
pub(crate) enum Weight {
    Tensor(Tensor<2>),
    /// It has no gradient, and is on the CPU.
    Packed(Arc<Packed>),
}

impl Weight {
    pub(crate) fn dims(&self) -> [usize; 2] {
        match self {
            Self::Tensor(tensor) => tensor.dims(),
            Self::Packed(packed) => packed.shape(),
        }
    }

    /// The precision of what it is multiplied with.
    pub(crate) fn dtype(&self) -> DType {
        match self {
            Self::Tensor(tensor) => tensor.dtype(),
            Self::Packed(_) => DType::F32,
        }
    }

    /// A packed one is copied.
    pub(crate) fn tensor(&self) -> Tensor<2> {
        match self {
            Self::Tensor(tensor) => tensor.clone(),
            Self::Packed(packed) => on_cpu(packed.rows(0..packed.shape()[0])),
        }
    }

    /// As [`gather`].
    pub(crate) fn rows(&self, rows: &[u32]) -> Tensor<2> {
        match self {
            Self::Tensor(tensor) => gather(tensor.clone(), rows),
            Self::Packed(packed) => on_cpu(packed.rows(rows.iter().map(|&row| row as usize))),
        }
    }

    /// As [`linear`]. A packed table is transposed, and summed over `part` channels at a time.
    pub(crate) fn project(&self, x: Tensor<2>, bias: Option<Tensor<2>>, part: usize) -> Tensor<2> {
        match (self, bias) {
            (Self::Tensor(tensor), bias) => linear(x, tensor.clone(), bias),
            (Self::Packed(packed), Some(bias)) => {
                cpu::infer([x, bias], |it| packed.multiply(it[0], Some(it[1]), part))
            }
            (Self::Packed(packed), None) => {
                cpu::infer([x], |it| packed.multiply(it[0], None, part))
            }
        }
    }
}

fn on_cpu(x: cpu::Matrix) -> Tensor<2> {
    matrix(x.values, x.columns, &burn::tensor::Device::flex())
}

impl From<Tensor<2>> for Weight {
    fn from(tensor: Tensor<2>) -> Self {
        Self::Tensor(tensor)
    }
}
