//! Muon's orthogonalisation by Newton-Schulz iterations (Jordan et al., 2024).

use burn::tensor::{DType, Tensor};

use super::cpu::matmul::{multiply, symmetric};
use super::cpu::simd::vectorized;
use super::cpu::{self, Matrix, View};
use super::update::{blend, sum_of_squares};
use super::{linear, transposed};

/// An iteration multiplies `x` by this polynomial of its Gram matrix `x · xᵀ`, from the lowest power.
pub(super) const NEWTON_SCHULZ: [f32; 3] = [3.4445, -4.775, 2.0315];
pub(super) const ITERATIONS: usize = 5;

/// Brings every singular value near 1. The products may be taken in `precision`.
pub(crate) fn orthogonal(x: Tensor<2>, precision: DType) -> Tensor<2> {
    let [rows, columns] = x.dims();
    if rows > columns {
        return transposed(orthogonal(transposed(x), precision));
    }
    let norm = sum_of_squares(x.clone()).sqrt();
    let mut x = x / (norm + 1e-7);
    if cpu::takes(&x) && precision == DType::F32 {
        return cpu::infer([x], |x| match columns >= 2 * rows {
            true => by_gram_matrix(x[0]),
            false => (1..ITERATIONS).fold(iterated(x[0]), |x, _| iterated(x.view())),
        });
    }
    let [a, b, c] = NEWTON_SCHULZ;
    for _ in 0..ITERATIONS {
        let gram = linear(x.clone(), transposed(x.clone()), None); // [rows, rows]
        let polynomial = blend(c, linear(gram.clone(), gram.clone(), None), b, gram);
        x = blend(1.0, linear(polynomial, x.clone(), None), a, x);
    }
    x
}

fn iterated(x: View) -> Matrix {
    multiply(polynomial(symmetric(x, x.transpose()).view()).view(), x)
}

/// All iterations on the Gram matrix alone, which is smaller than a wide `x`. Its polynomials
/// commute, so every product is symmetric. The iterations multiply its rounding errors by up to
/// `a⁸`, some 20,000: in f32 that is a few thousandths of the result at the lowest rank, and bf16
/// would not do.
fn by_gram_matrix(x: View) -> Matrix {
    let mut gram = symmetric(x, x.transpose());
    let mut factor = polynomial(gram.view());
    let mut product = Matrix::copy_of(factor.view());
    for _ in 1..ITERATIONS {
        gram = symmetric(symmetric(factor.view(), gram.view()).view(), factor.view());
        factor = polynomial(gram.view());
        product = symmetric(factor.view(), product.view());
    }
    multiply(product.view(), x)
}

fn polynomial(gram: View) -> Matrix {
    let ([a, b, c], mut sum) = (NEWTON_SCHULZ, symmetric(gram, gram));
    vectorized(
        #[inline(always)]
        || {
            for (square, gram) in sum.values.iter_mut().zip(gram.values) {
                *square = c * *square + b * gram;
            }
        },
    );
    for diagonal in sum.values.iter_mut().step_by(gram.rows + 1) {
        *diagonal += a;
    }
    sum
}

#[cfg(test)]
mod tests {
    use burn::tensor::Device;
    use rand::RngExt;

    use super::*;
    use crate::ops::matrix;

    #[test]
    fn the_symmetric_products_give_the_plain_iterations_however_ill_conditioned() {
        // Activation checkpointing turns the kernels off.
        let plain = Device::flex().autodiff().gradient_checkpointing();
        let mut rng = crate::random::seeded(&[1]);
        for [rows, columns] in [[64, 64], [64, 192], [160, 64], [5, 19]] {
            // Each further singular value is about this share of the last.
            for (decay, tolerance) in [(1.0, 2e-3), (0.8, 2e-3), (0.0f32, 1e-2)] {
                let mut noise =
                    |count| Vec::from_iter((0..count).map(|_| rng.random_range(-1.0..1.0)));
                let (left, mut right) = (noise(rows * rows), noise(rows * columns));
                for (row, values) in right.chunks_mut(columns).enumerate() {
                    values
                        .iter_mut()
                        .for_each(|it| *it *= decay.powi(row as i32));
                }
                let x = multiply(View::new(&left, rows), View::new(&right, columns));
                let [found, expected] = [&Device::flex(), &plain].map(|on| {
                    let x = orthogonal(matrix(x.values.clone(), columns, on), DType::F32);
                    x.try_into_vec_as::<f32>().unwrap()
                });
                let errors = found.iter().zip(&expected).map(|(a, b)| (a - b).powi(2));
                let share = errors.sum::<f32>() / expected.iter().map(|it| it * it).sum::<f32>();
                assert!(
                    share.sqrt() < tolerance,
                    "{share} for {rows} rows, decay {decay}"
                );
            }
        }
    }
}
