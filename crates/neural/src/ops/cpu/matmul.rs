//! The matrix product.
//!
//! General libraries choose an algorithm by the sizes, so a row's result changes in its last bits
//! with the rows around it, and a sampled word with them. Here every entry is one chain of
//! multiply-adds in the order of the shared dimension, so a result never depends on the batch.
//! Small products are not packed, which suits the strided blocks of attention.

use std::mem::MaybeUninit;
use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::bf16::{self, Pairs};
use super::simd::{LANES, Line, with_widest};
use super::{Matrix, View};

/// Rows of the output that a tile holds in registers.
const TILE_ROWS: usize = 6;
/// The block of `a` that stays in the second-level cache while all of `b` passes by: its values, and
/// its rows where `b` is packed. Otherwise it has twice those, to pay for copying `b`'s strips.
const BLOCK_VALUES: usize = 96 << 10;
const BLOCK_ROWS: usize = 16 * TILE_ROWS;
/// The rows of a strip of `b` that stays in the first-level cache, if it is one panel wide. A packed
/// one may have twice those, and none has fewer than [`LEAST_DEPTH`].
const BLOCK_DEPTH: usize = 256;
const LEAST_DEPTH: usize = 128;
/// The rows of `a` from which it pays to copy the strip of `b` that they all meet.
const WORTH_A_COPY: usize = 10 * TILE_ROWS;
/// The rows of `a` and the values of `b` from which it pays to lay all of `b` out in panels first,
/// unless `a` is transposed.
const WORTH_PANELS: [usize; 2] = [256, 128 << 10];

/// `a · b`.
pub(crate) fn multiply(a: View, b: View) -> Matrix {
    multiply_onto(a, b, &vec![0.0; b.columns])
}

/// `a · b`, with `bias` added to each row.
pub(crate) fn multiply_onto(a: View, b: View, bias: &[f32]) -> Matrix {
    assert_eq!(a.columns, b.rows);
    if b.columns.is_multiple_of(LANES) && !bf16::suits(a, b) {
        let is_large = a.rows >= WORTH_PANELS[0] && b.rows * b.columns >= WORTH_PANELS[1];
        if is_large && a.column_stride == 1 {
            return multiply_panels(a, bytemuck::cast_slice(&panels_of(b)), bias, usize::MAX);
        }
        let packed = (b.column_stride != 1).then(|| b.packed(b.columns));
        return fresh(
            a,
            Panels::of(packed.as_ref().map_or(b, Matrix::view)),
            bias,
            usize::MAX,
        );
    }
    let mut product = Matrix::of_rows(bias, a.rows);
    multiply_add(&mut product, [0, 0], a, b);
    product
}

/// `a · b`, where that is symmetric: only the blocks up to the diagonal are computed.
#[cfg(feature = "train")]
pub(crate) fn symmetric(a: View, b: View) -> Matrix {
    const SIDE: usize = 2 * LANES;
    if !a.rows.is_multiple_of(SIDE) {
        return multiply(a, b);
    }
    let (mut product, all) = (Matrix::zeros(a.rows, a.rows), 0..a.columns);
    for first in (0..a.rows).step_by(SIDE) {
        let strip = b.block(all.clone(), first..first + SIDE);
        let found = multiply(a.block(0..first + SIDE, all.clone()), strip);
        product.put([0, first], found.view());
        if first > 0 {
            let mirrored = found.view().run(0..first).transpose().packed(first);
            product.put([first, 0], mirrored.view());
        }
    }
    product
}

/// As `[panel, row, column in the panel]`; its columns fill whole panels.
fn panels_of(b: View) -> Vec<Line> {
    let mut lines = Vec::with_capacity(b.rows * b.columns / LANES);
    for left in (0..b.columns).step_by(LANES) {
        let panel = b.block(0..b.rows, left..left + LANES).packed(LANES);
        let rows = panel.values.as_chunks::<LANES>().0.iter();
        lines.extend(rows.map(|&row| bytemuck::cast::<_, Line>(row)));
    }
    lines
}

/// `a · b + bias` where `b` is `[panel, row, column in the panel]`. Each `part` of the shared dimension
/// is summed by itself.
pub(super) fn multiply_panels(a: View, b: &[f32], bias: &[f32], part: usize) -> Matrix {
    let b = Panels {
        values: b,
        columns: bias.len().next_multiple_of(LANES),
        row_stride: LANES,
        panel_stride: a.columns * LANES,
    };
    if b.columns == bias.len() {
        return fresh(a, b, bias, part);
    }
    let padded = View::new(bias, bias.len()).packed(b.columns);
    let mut product = fresh(a, b, &padded.values, part);
    for row in 1..a.rows {
        product.values.copy_within(
            row * b.columns..row * b.columns + bias.len(),
            row * bias.len(),
        );
    }
    product.values.truncate(a.rows * bias.len());
    product.columns = bias.len();
    product
}

/// Into memory that is not filled first, which would take a pass of its own.
fn fresh(a: View, b: Panels, bias: &[f32], part: usize) -> Matrix {
    let (rows, columns) = (a.rows, b.columns);
    if rows == 0 || a.columns == 0 || columns == 0 {
        return Matrix::of_rows(bias, rows);
    }
    let mut values = Vec::with_capacity(rows * columns);
    let (total, bias) = (values.spare_capacity_mut(), Some(bias));
    Product::<false> {
        total,
        stride: columns,
        bias,
        a,
        b,
        part,
    }
    .run();
    // SAFETY: with a bias, a product writes every cell.
    unsafe { values.set_len(rows * columns) };
    Matrix {
        values,
        rows,
        columns,
    }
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
    let (whole, stride) = (b.columns / LANES * LANES, total.columns);
    if whole > 0 {
        let b = b.block(0..b.rows, 0..whole);
        Product::<PAIRS>::adding(&mut total.values[row * stride + column..], stride, a, b).run();
    }
    if whole < b.columns {
        // The last columns do not fill a register, so they are done in a padded copy.
        let rest = column + whole..column + b.columns;
        let b = b.block(0..b.rows, whole..b.columns).packed(LANES);
        let mut padded = total
            .view()
            .block(row..row + a.rows, rest.clone())
            .packed(LANES);
        Product::<PAIRS>::adding(&mut padded.values, LANES, a, b.view()).run();
        for (index, padded) in padded.view().rows().enumerate() {
            total.row_mut(row + index)[rest.clone()].copy_from_slice(&padded[..rest.len()]);
        }
    }
}

/// A matrix whose columns come in contiguous runs of [`LANES`].
#[derive(Clone, Copy)]
struct Panels<'a> {
    values: &'a [f32],
    columns: usize,
    row_stride: usize,
    panel_stride: usize,
}

impl<'a> Panels<'a> {
    fn of(x: View<'a>) -> Self {
        Self {
            values: x.values,
            columns: x.columns,
            row_stride: x.row_stride,
            panel_stride: LANES,
        }
    }

    #[inline(always)]
    fn place(self, row: usize, column: usize) -> usize {
        row * self.row_stride + column / LANES * self.panel_stride + column % LANES
    }
}

/// `total = bias + a · b`; without a bias, `total += a · b`.
struct Product<'a, const PAIRS: bool> {
    /// Initialised, unless there is a bias.
    total: &'a mut [MaybeUninit<f32>],
    stride: usize,
    bias: Option<&'a [f32]>,
    a: View<'a>,
    b: Panels<'a>,
    /// The length of a chain of multiply-adds, if it is at most [`LEAST_DEPTH`].
    part: usize,
}

impl<const PAIRS: bool> WithSimd for Product<'_, PAIRS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let Self { a, b, .. } = self;
        // The tiles read and write without checks; these cover them all.
        assert!((a.rows - 1) * a.row_stride + (a.columns - 1) * a.column_stride < a.values.len());
        assert!(b.place(a.columns - 1, b.columns - 1) < b.values.len());
        assert!((a.rows - 1) * self.stride + b.columns <= self.total.len());
        assert!(
            b.columns.is_multiple_of(LANES) && self.bias.is_none_or(|it| it.len() == b.columns)
        );

        let most_registers = if S::REGISTER_COUNT >= 32 { 4 } else { 2 };
        let (tallest, step) = match b.row_stride == LANES {
            true => (BLOCK_ROWS, 2 * BLOCK_DEPTH),
            false => (2 * BLOCK_ROWS, BLOCK_DEPTH),
        };
        let height = a
            .rows
            .div_ceil(a.rows.div_ceil(tallest))
            .next_multiple_of(TILE_ROWS);
        let panels = (most_registers * S::F32_LANES).div_ceil(LANES);
        let step = (step / panels).max(LEAST_DEPTH).min(self.part);
        let deepest = (BLOCK_VALUES / height).max(step) / step * step;
        for start in (0..a.columns).step_by(deepest) {
            let end = a.columns.min(start + deepest);
            for row in (0..a.rows).step_by(height) {
                let mut column = 0;
                while column < b.columns {
                    let registers = ((b.columns - column) / S::F32_LANES).min(most_registers);
                    for depth in (start..end).step_by(step) {
                        let block = [row..a.rows.min(row + height), depth..end.min(depth + step)];
                        match registers {
                            4 => self.strip::<S, 4>(simd, block, column),
                            3 => self.strip::<S, 3>(simd, block, column),
                            2 => self.strip::<S, 2>(simd, block, column),
                            _ => self.strip::<S, 1>(simd, block, column),
                        }
                    }
                    column += registers * S::F32_LANES;
                }
            }
        }
    }
}

/// The part of `b` that a column of tiles meets: where each register of its first row lies.
#[derive(Clone, Copy)]
struct Strip<const WIDE: usize> {
    starts: [*const f32; WIDE],
    row_stride: usize,
}

impl<'a, const PAIRS: bool> Product<'a, PAIRS> {
    fn adding(total: &'a mut [f32], stride: usize, a: View<'a>, b: View<'a>) -> Self {
        // SAFETY: the layouts are equal, and only numbers are written.
        let total = unsafe { &mut *(std::ptr::from_mut(total) as *mut [MaybeUninit<f32>]) };
        Self {
            total,
            stride,
            bias: None,
            a,
            b: Panels::of(b),
            part: usize::MAX,
        }
    }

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

    /// The tiles of a block of `a`, `WIDE` registers wide.
    #[inline(always)]
    fn strip<S: Simd, const WIDE: usize>(
        &mut self,
        simd: S,
        [rows, depths]: [Range<usize>; 2],
        column: usize,
    ) {
        let b = self.b;
        let first = b.values[b.place(depths.start, column)..].as_ptr();
        // A strip that is narrower than a panel lies within one.
        let start = |j| {
            first.wrapping_add(if S::F32_LANES < LANES {
                j * S::F32_LANES
            } else {
                j * b.panel_stride
            })
        };
        let mut strip = Strip::<WIDE> {
            starts: std::array::from_fn(start),
            row_stride: b.row_stride,
        };
        // Rows that lie a power of two apart crowd each other out of the first-level cache, the
        // more so the narrower the strip.
        let mut near = [MaybeUninit::<[S::f32s; WIDE]>::uninit(); BLOCK_DEPTH];
        if S::F32_LANES < LANES && b.row_stride > LANES && rows.len() >= WORTH_A_COPY {
            for (row, near) in near[..depths.len()].iter_mut().enumerate() {
                // SAFETY: the strip lies inside `b`, whose extent `with_simd` checked.
                near.write(unsafe {
                    first
                        .add(row * b.row_stride)
                        .cast::<[S::f32s; WIDE]>()
                        .read_unaligned()
                });
            }
            let first = near.as_ptr().cast::<f32>();
            strip = Strip {
                starts: std::array::from_fn(|j| first.wrapping_add(j * S::F32_LANES)),
                row_stride: WIDE * S::F32_LANES,
            };
        }
        let mut row = rows.start;
        while row < rows.end {
            let (corner, depths) = ([row, column], depths.clone());
            row += match rows.end - row {
                1 => self.tile::<S, 1, WIDE>(simd, strip, corner, depths),
                2 => self.tile::<S, 2, WIDE>(simd, strip, corner, depths),
                3 => self.tile::<S, 3, WIDE>(simd, strip, corner, depths),
                // Seven and eight rows as 4 + 3 and 4 + 4: a low tile waits on its own additions.
                4 | 7 | 8 => self.tile::<S, 4, WIDE>(simd, strip, corner, depths),
                5 => self.tile::<S, 5, WIDE>(simd, strip, corner, depths),
                _ => self.tile::<S, TILE_ROWS, WIDE>(simd, strip, corner, depths),
            };
        }
    }

    /// One tile over some of the shared dimension. Returns its height.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn tile<S: Simd, const HIGH: usize, const WIDE: usize>(
        &mut self,
        simd: S,
        b: Strip<WIDE>,
        [row, column]: [usize; 2],
        depths: Range<usize>,
    ) -> usize {
        let Self { a, stride, .. } = *self;
        let is_new_part = self.part <= LEAST_DEPTH && depths.start > 0;
        let mut sums = [[simd.splat_f32s(0.0); WIDE]; HIGH];
        // SAFETY: the tile lies inside the three matrices, whose extents `with_simd` checked.
        unsafe {
            let total = self.total.as_mut_ptr().add(row * stride + column);
            let total = |i: usize, j: usize| total.add(i * stride).cast::<S::f32s>().add(j);
            if !is_new_part {
                let (first, stride) = match self.bias.filter(|_| depths.start == 0) {
                    Some(bias) => (bias.as_ptr().add(column), 0),
                    None => (total(0, 0).cast_const().cast(), stride),
                };
                for i in 0..HIGH {
                    for j in 0..WIDE {
                        sums[i][j] = first
                            .add(i * stride)
                            .cast::<S::f32s>()
                            .add(j)
                            .read_unaligned();
                    }
                }
            }
            let left = a
                .values
                .as_ptr()
                .add(row * a.row_stride + depths.start * a.column_stride);
            for k in 0..depths.len() {
                let mut right = [simd.splat_f32s(0.0); WIDE];
                for j in 0..WIDE {
                    right[j] = b.starts[j]
                        .add(k * b.row_stride)
                        .cast::<S::f32s>()
                        .read_unaligned();
                }
                for i in 0..HIGH {
                    let left = simd.splat_f32s(*left.add(k * a.column_stride + i * a.row_stride));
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
                    if is_new_part {
                        sums[i][j] = simd.add_f32s(total(i, j).read_unaligned(), sums[i][j]);
                    }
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
    #[cfg(feature = "train")]
    fn half_of_a_symmetric_product_gives_the_bits_of_the_whole() {
        let mut rng = random::seeded(&[6]);
        for rows in [5, 32, 96] {
            let a = noise(rows, 70, &mut rng);
            let (a, transposed) = (a.view(), a.view().transpose());
            assert_eq!(
                symmetric(a, transposed).values,
                multiply(a, transposed).values
            );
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
    fn a_product_that_is_laid_out_in_panels_has_the_same_bits() {
        let mut rng = random::seeded(&[5]);
        let a = noise(WORTH_PANELS[0] + 1, 601, &mut rng);
        let b = noise(
            601,
            (WORTH_PANELS[1] / 600).next_multiple_of(LANES),
            &mut rng,
        );
        let turned = b.view().transpose().packed(b.rows);
        for b in [b.view(), turned.view().transpose()] {
            let halves = [0..100, 100..a.rows].map(|rows| multiply(a.view().run(rows), b).values);
            assert_eq!(multiply(a.view(), b).values, halves.concat());
        }
    }

    #[test]
    fn narrower_instruction_sets_give_the_same_product() {
        fn check(simd: impl Simd) {
            let mut rng = random::seeded(&[3]);
            let (a, b) = (noise(119, 131, &mut rng), noise(131, 48, &mut rng));
            let mut total = Matrix::zeros(119, 48);
            simd.vectorize(Product::<false>::adding(
                &mut total.values,
                48,
                a.view(),
                b.view(),
            ));
            assert_is_product(&total, &a, &b);
        }
        check(pulp::Scalar);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            check(avx2);
        }
    }
}
