//! The matrix product.
//!
//! General libraries choose an algorithm by the sizes, so a row's result changes in its last bits
//! with the rows around it, and a sampled word with them. Here every entry is one chain of
//! multiply-adds in the order of the shared dimension, so a result never depends on the batch.
//! Small products are not packed, which suits the strided blocks of attention.

use std::mem::MaybeUninit;

use pulp::{Simd, WithSimd};

use super::bf16::{self, Pairs};
use super::simd::{LANES, with_widest};
use super::{Matrix, View};

/// Rows of the output that a tile holds in registers.
const TILE_ROWS: usize = 6;
/// The block of `a` that stays in the second-level cache while all of `b` passes by.
const BLOCK_ROWS: usize = 16 * TILE_ROWS;
const BLOCK_DEPTH: usize = 128;
/// The rows of `a` from which it pays to copy the strip of `b` that they all meet.
const WORTH_A_COPY: usize = 10 * TILE_ROWS;

/// `a · b`.
pub(crate) fn multiply(a: View, b: View) -> Matrix {
    let mut product = Matrix::zeros(a.rows, b.columns);
    multiply_add(&mut product, [0, 0], a, b);
    product
}

/// Adds `a · b` to the block of `total` that starts at `[row, column]`.
pub(crate) fn multiply_add(total: &mut Matrix, [row, column]: [usize; 2], a: View, b: View) {
    assert_eq!(a.columns, b.rows);
    assert!(row + a.rows <= total.rows && column + b.columns <= total.columns);
    if a.rows == 0 || a.columns == 0 || b.columns == 0 {
        return;
    }
    if bf16::suits(a, b) {
        let [a, b] = [a.transpose(), b].map(Pairs::of_rows);
        return in_panels::<true>(total, [row, column], a.view().transpose(), b.view());
    }
    in_panels::<false>(total, [row, column], a, b);
}

/// With `PAIRS`, each value of `a` and `b` is two in bf16.
fn in_panels<const PAIRS: bool>(total: &mut Matrix, [row, column]: [usize; 2], a: View, b: View) {
    if b.column_stride != 1 {
        return in_panels::<PAIRS>(total, [row, column], a, b.packed(b.columns).view());
    }

    let whole = b.columns / LANES * LANES;
    let first = row * total.columns + column;
    if whole > 0 {
        let b = b.block(0..b.rows, 0..whole);
        Product::<PAIRS> {
            total: &mut total.values[first..],
            stride: total.columns,
            a,
            b,
        }
        .run();
    }
    if whole < b.columns {
        // The last columns do not fill a register, so they are done in a padded copy.
        let rest = column + whole..column + b.columns;
        let b = b.block(0..b.rows, whole..b.columns).packed(LANES);
        let mut padded = total
            .view()
            .block(row..row + a.rows, rest.clone())
            .packed(LANES);
        Product::<PAIRS> {
            total: &mut padded.values,
            stride: LANES,
            a,
            b: b.view(),
        }
        .run();
        for (index, padded) in padded.view().rows().enumerate() {
            total.row_mut(row + index)[rest.clone()].copy_from_slice(&padded[..rest.len()]);
        }
    }
}

/// `total += a · b`, where the rows of `b` are contiguous and fill whole registers.
struct Product<'a, const PAIRS: bool> {
    total: &'a mut [f32],
    stride: usize,
    a: View<'a>,
    b: View<'a>,
}

impl<const PAIRS: bool> WithSimd for Product<'_, PAIRS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let Self { a, b, .. } = self;
        // The tiles read and write without checks; these cover them all.
        assert!((a.rows - 1) * a.row_stride + (a.columns - 1) * a.column_stride < a.values.len());
        assert!((b.rows - 1) * b.row_stride + b.columns <= b.values.len());
        assert!((a.rows - 1) * self.stride + b.columns <= self.total.len());
        assert!(a.columns == b.rows && b.columns.is_multiple_of(S::F32_LANES));

        let most_registers = if S::REGISTER_COUNT >= 32 { 4 } else { 2 };
        for depth in (0..a.columns).step_by(BLOCK_DEPTH) {
            for row in (0..a.rows).step_by(BLOCK_ROWS) {
                let mut column = 0;
                while column < b.columns {
                    let registers = ((b.columns - column) / S::F32_LANES).min(most_registers);
                    let corner = [row, column, depth];
                    match registers {
                        4 => self.panel::<S, 4>(simd, corner),
                        3 => self.panel::<S, 3>(simd, corner),
                        2 => self.panel::<S, 2>(simd, corner),
                        _ => self.panel::<S, 1>(simd, corner),
                    }
                    column += registers * S::F32_LANES;
                }
            }
        }
    }
}

impl<const PAIRS: bool> Product<'_, PAIRS> {
    fn run(self) {
        #[cfg(target_arch = "x86_64")]
        if PAIRS {
            #[target_feature(enable = "avx512bf16,avx512bw,avx512dq,avx512vl")]
            fn with_bf16(product: impl WithSimd<Output = ()>) {
                product.with_simd(pulp::x86::V4::try_new().expect("bf16 comes with AVX-512"));
            }
            // SAFETY: pairs are made only where `bf16::suits` has found the instructions.
            return unsafe { with_bf16(self) };
        }
        with_widest(self);
    }

    /// The tiles of one block of rows, `WIDE` registers wide.
    #[inline(always)]
    fn panel<S: Simd, const WIDE: usize>(&mut self, simd: S, [first, column, depth]: [usize; 3]) {
        let end = (first + BLOCK_ROWS).min(self.a.rows);
        let depths = depth..(depth + BLOCK_DEPTH).min(self.a.columns);
        let mut b = self.b.block(depths, column..column + WIDE * S::F32_LANES);
        // Rows that lie a power of two apart crowd each other out of the first-level cache, the
        // more so the narrower the strip.
        let mut near = [[MaybeUninit::<S::f32s>::uninit(); WIDE]; BLOCK_DEPTH];
        if S::F32_LANES < LANES && end - first >= WORTH_A_COPY {
            let near = &mut near[..b.rows];
            for (row, near) in near.iter_mut().enumerate() {
                near.write_copy_of_slice(S::as_simd_f32s(b.row(row)).0);
            }
            // SAFETY: they have just been written.
            let near = unsafe { near.as_flattened().assume_init_ref() };
            b = View::new(bytemuck::cast_slice(near), b.columns);
        }
        let mut row = first;
        while row < end {
            let corner = [row, column, depth];
            row += match end - row {
                1 => self.tile::<S, 1, WIDE>(simd, b, corner),
                2 => self.tile::<S, 2, WIDE>(simd, b, corner),
                3 => self.tile::<S, 3, WIDE>(simd, b, corner),
                // Seven and eight rows as 4 + 3 and 4 + 4: a low tile waits on its own additions.
                4 | 7 | 8 => self.tile::<S, 4, WIDE>(simd, b, corner),
                5 => self.tile::<S, 5, WIDE>(simd, b, corner),
                _ => self.tile::<S, TILE_ROWS, WIDE>(simd, b, corner),
            };
        }
    }

    /// One tile over one block of the shared dimension, of which `b` is the strip. Returns its
    /// height.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn tile<S: Simd, const HIGH: usize, const WIDE: usize>(
        &mut self,
        simd: S,
        b: View,
        [row, column, depth]: [usize; 3],
    ) -> usize {
        let Self { a, stride, .. } = *self;
        let mut sums = [[simd.splat_f32s(0.0); WIDE]; HIGH];
        // SAFETY: the tile lies inside the three matrices, whose extents `with_simd` checked.
        unsafe {
            let total = self.total.as_mut_ptr().add(row * stride + column);
            let total = |i: usize, j: usize| total.add(i * stride).cast::<S::f32s>().add(j);
            for i in 0..HIGH {
                for j in 0..WIDE {
                    sums[i][j] = total(i, j).read_unaligned();
                }
            }
            for k in 0..b.rows {
                let left = a
                    .values
                    .as_ptr()
                    .add(row * a.row_stride + (depth + k) * a.column_stride);
                let right = b.values.as_ptr().add(k * b.row_stride);
                let right = right.cast::<[S::f32s; WIDE]>().read_unaligned();
                for i in 0..HIGH {
                    let left = simd.splat_f32s(*left.add(i * a.row_stride));
                    for j in 0..WIDE {
                        #[cfg(target_arch = "x86_64")]
                        if PAIRS {
                            sums[i][j] = bf16::multiply_add(left, right[j], sums[i][j]);
                            continue;
                        }
                        sums[i][j] = simd.mul_add_e_f32s(left, right[j], sums[i][j]);
                    }
                }
            }
            for i in 0..HIGH {
                for j in 0..WIDE {
                    total(i, j).write_unaligned(sums[i][j]);
                }
            }
        }
        HIGH
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random;

    fn noise(rows: usize, columns: usize, rng: &mut random::Rng) -> Matrix {
        let values = (0..rows * columns)
            .map(|_| rng.random_range(-1.0..1.0))
            .collect();
        Matrix {
            values,
            rows,
            columns,
        }
    }

    fn assert_is_product(product: &Matrix, a: &Matrix, b: &Matrix) {
        for (i, row) in product.view().rows().enumerate() {
            for (j, found) in row.iter().enumerate() {
                let terms = a.view().row(i).iter().zip(b.view().rows());
                let expected: f32 = terms.map(|(a, b)| a * b[j]).sum();
                assert!(
                    (found - expected).abs() < 1e-4,
                    "{found} for {expected} at {i}, {j}"
                );
            }
        }
    }

    #[test]
    fn products_of_any_size_and_stride_equal_the_textbook_sum() {
        let mut rng = random::seeded(&[1]);
        for _ in 0..60 {
            let [m, k, n] = [110, 150, 90].map(|most| rng.random_range(1..most));
            let (a, b) = (noise(m, k, &mut rng), noise(k, n, &mut rng));
            assert_is_product(&multiply(a.view(), b.view()), &a, &b);
            let (at, bt) = (
                a.view().transpose().packed(m),
                b.view().transpose().packed(k),
            );
            assert_is_product(
                &multiply(at.view().transpose(), bt.view().transpose()),
                &a,
                &b,
            );
        }
    }

    #[test]
    #[cfg(feature = "train")]
    fn a_product_in_bf16_is_that_of_the_rounded_factors() {
        let mut rng = random::seeded(&[4]);
        // A processor without the instructions must go on in f32.
        let rounded = |x: &Matrix| {
            let mut x = Matrix::copy_of(x.view());
            for value in x.values.iter_mut().filter(|_| bf16::is_available()) {
                *value = f32::from_bits((value.to_bits() + 0x8000) & 0xffff_0000);
            }
            x
        };
        for _ in 0..8 {
            let [m, k, n] = [80, 300, 90].map(|most| rng.random_range(48..most));
            let (a, b) = (noise(m, k, &mut rng), noise(k, n, &mut rng));
            let [at, bt] = [&a, &b].map(|x| x.view().transpose().packed(x.rows));
            for [left, right] in [
                [a.view(), b.view()],
                [at.view().transpose(), bt.view().transpose()],
            ] {
                let product = bf16::scope(true, || multiply(left, right));
                assert_is_product(&product, &rounded(&a), &rounded(&b));
            }
            assert_is_product(&multiply(a.view(), b.view()), &a, &b);
        }
    }

    #[test]
    fn a_row_gets_the_same_bits_alone_and_in_a_batch() {
        let mut rng = random::seeded(&[2]);
        let (a, b) = (noise(101, 140, &mut rng), noise(140, 83, &mut rng));
        let together = multiply(a.view(), b.view());
        for row in 0..a.rows {
            let alone = multiply(a.view().block(row..row + 1, 0..a.columns), b.view());
            assert_eq!(alone.values, together.view().row(row));
        }
    }

    #[test]
    fn narrower_instruction_sets_give_the_same_product() {
        fn check(simd: impl Simd) {
            let mut rng = random::seeded(&[3]);
            let (a, b) = (noise(119, 131, &mut rng), noise(131, 48, &mut rng));
            let mut total = Matrix::zeros(119, 48);
            let product = Product::<false> {
                total: &mut total.values,
                stride: 48,
                a: a.view(),
                b: b.view(),
            };
            simd.vectorize(product);
            assert_is_product(&total, &a, &b);
        }
        check(pulp::Scalar);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            check(avx2);
        }
    }
}
