//! Picking rows: embeddings, and the states of chosen words.

use burn::tensor::{Int, Tensor, TensorData};

use super::cpu::simd::{add_scaled, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::traffic;

/// The given rows of `x`, in the given order.
pub(crate) fn gather(x: Tensor<2>, rows: &[u32]) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::gather(x, rows);
    }
    if cpu::takes(&x) {
        return cpu::run(Gather(rows.to_vec()), [x]);
    }
    traffic::UPLOADS.add(4 * rows.len(), &x.device());
    let data = TensorData::new(rows.iter().map(|&row| row as i32).collect(), [rows.len()]);
    let rows = Tensor::<1, Int>::from_data(data, &x.device());
    x.select(0, rows)
}

struct Gather(Vec<u32>);

impl Kernel for Gather {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        let (x, rows) = (inputs[0], self.0.len());
        let mut values = Vec::with_capacity(rows * x.columns);
        for &row in &self.0 {
            values.extend_from_slice(x.row(row as usize));
        }
        (
            Matrix {
                values,
                rows,
                columns: x.columns,
            },
            (),
        )
    }

    fn backward(&self, inputs: &[View], (): &(), dy: View) -> Vec<Gradient> {
        let mut dx = Matrix::zeros_like(inputs[0]);
        vectorized(
            #[inline(always)]
            || {
                for (&row, dy) in self.0.iter().zip(dy.rows()) {
                    add_scaled(dx.row_mut(row as usize), 1.0, dy);
                }
            },
        );
        vec![Gradient::New(dx)]
    }
}
