//! The matrix product in whole numbers.
//!
//! Weights have levels from -63 to 63, and each block of a row of inputs from 0 to 127. Four such
//! products fit in 16 bits, so AVX2 and NEON widen only every other sum and never saturate. The
//! sums are exact, and so every instruction set gives the same bits, in any batch.

use std::sync::atomic::{Ordering, compiler_fence};

use super::simd::{LANES, Line, lanes, max, min};
use super::{Matrix, View};

/// The largest level of a weight.
pub(crate) const TOP_WEIGHT: i8 = 63;
const TOP_INPUT: f32 = 127.0;
/// The inputs whose weights for one output lie side by side, as one lane multiplies them.
pub(super) const GROUP: usize = 4;
/// The inputs of one step of a kernel.
pub(super) const STEP: usize = 2 * GROUP;
/// The inputs that share a scale. An outlier then coarsens only its own block.
const BLOCK: usize = 128;
/// The rows that stay in the second-level cache while all the weights pass by.
const BLOCK_ROWS: usize = 96;

type Sums = [i32; LANES];
/// The inputs of one step for one row, a byte each.
type Levels = [i32; 2];
/// The weights of one step for one panel of outputs: `[group, output, input]`.
type Weights = [[[i8; GROUP]; LANES]; 2];

/// A matrix `[input, output]` as `levels · input_scales · output_scales`.
pub(super) struct Quantized {
    /// `[panel, group, output in the panel, input in the group]`, padded with zeros to whole steps.
    pub(super) levels: Vec<Line>,
    pub(super) input_scales: Vec<f32>,
    pub(super) output_scales: Vec<f32>,
    /// The sum of the levels in each block of each panel.
    sums: Vec<[f32; LANES]>,
}

impl Quantized {
    pub(super) fn new(levels: Vec<Line>, [input_scales, output_scales]: [Vec<f32>; 2]) -> Self {
        let panel = input_scales.len().next_multiple_of(STEP) * LANES;
        let bytes: &[i8] = bytemuck::cast_slice(&levels);
        assert_eq!(bytes.len(), panel * output_scales.len().div_ceil(LANES));
        let panels = bytes.chunks(panel);
        let sum = |block: &[i8]| {
            let mut sums = [0i16; LANES * GROUP];
            for group in block.as_chunks::<{ LANES * GROUP }>().0 {
                for (sum, &level) in sums.iter_mut().zip(group) {
                    *sum += i16::from(level);
                }
            }
            lanes(|lane| f32::from(sums[lane * GROUP..][..GROUP].iter().sum::<i16>()))
        };
        Self {
            sums: Vec::from_iter(panels.flat_map(|it| it.chunks(BLOCK * LANES).map(sum))),
            levels,
            input_scales,
            output_scales,
        }
    }

    /// `x · self + bias`.
    pub(super) fn multiply(&self, x: View, bias: &[f32]) -> Matrix {
        let product = KERNELS.iter().find(|(is_available, _)| is_available());
        let (_, product) = product.expect("the last one runs anywhere");
        // SAFETY: the processor has its instructions.
        unsafe { product(self, x, bias) }
    }

    /// In tiles of `HIGH` rows and `WIDE` panels, whose sums stay in registers.
    #[inline(always)]
    fn product<const HIGH: usize, const WIDE: usize>(
        &self,
        x: View,
        bias: &[f32],
        add: impl Fn(Sums, &Levels, &Weights) -> Sums,
    ) -> Matrix {
        let (rows, columns) = (x.rows, self.output_scales.len());
        assert!(x.columns == self.input_scales.len() && bias.len() == columns);
        let mut values = Vec::with_capacity(rows * columns);
        let product = values.spare_capacity_mut();
        let (steps, blocks) = (x.columns.div_ceil(STEP), x.columns.div_ceil(BLOCK));
        let weights: &[Weights] = bytemuck::cast_slice(&self.levels);
        let [bias, scales] = [bias, &self.output_scales]
            .map(|all| View::new(all, columns).packed(columns.next_multiple_of(LANES)));
        let [bias, scales] = [&bias, &scales].map(|it| it.values.as_chunks::<LANES>().0);
        for first in (0..x.rows).step_by(BLOCK_ROWS) {
            let end = x.rows.min(first + BLOCK_ROWS);
            let inputs = Inputs::<HIGH>::new(x.run(first..end), &self.input_scales);
            for left in (0..bias.len()).step_by(WIDE) {
                // The last panel stands in for those that a tile lacks.
                let numbers: [_; WIDE] = std::array::from_fn(|it| (left + it).min(bias.len() - 1));
                let panels = numbers.map(|number| Panel {
                    weights: &weights[number * steps..][..steps],
                    sums: &self.sums[number * blocks..][..blocks],
                });
                let tiles = inputs.levels.chunks(steps).zip(inputs.grids.chunks(blocks));
                for ((levels, grids), row) in tiles.zip((first..).step_by(HIGH)) {
                    for (tile, row) in tile(levels, grids, &panels, &add).iter().zip(row..end) {
                        for (tile, number) in tile.iter().zip(numbers) {
                            let (bias, scales) = (&bias[number], &scales[number]);
                            let found: [f32; LANES] = lanes(
                                #[inline(always)]
                                |lane| bias[lane] + tile[lane] * scales[lane],
                            );
                            let cells = &mut product[row * columns..][number * LANES..columns];
                            match cells.first_chunk_mut::<LANES>() {
                                Some(cells) => cells.write_copy_of_slice(&found),
                                None => cells.write_copy_of_slice(&found[..cells.len()]),
                            };
                        }
                    }
                }
            }
        }
        // SAFETY: the tiles cover every row, and the panels every column.
        unsafe { values.set_len(rows * columns) };
        Matrix {
            values,
            rows,
            columns,
        }
    }
}

/// The weights of [`LANES`] outputs.
struct Panel<'a> {
    weights: &'a [Weights],   // [step]
    sums: &'a [[f32; LANES]], // [block]
}

/// The products `[row, panel]` of some rows of inputs and some panels, before the outputs' scales.
#[inline(always)]
fn tile<const HIGH: usize, const WIDE: usize>(
    levels: &[[Levels; HIGH]],
    grids: &[[Grid; HIGH]],
    panels: &[Panel; WIDE],
    add: &impl Fn(Sums, &Levels, &Weights) -> Sums,
) -> [[[f32; LANES]; WIDE]; HIGH] {
    let mut tile = [[[0.0; LANES]; WIDE]; HIGH];
    for (block, (levels, grids)) in levels.chunks(BLOCK / STEP).zip(grids).enumerate() {
        let weights = panels
            .each_ref()
            .map(|it| &it.weights[block * BLOCK / STEP..][..levels.len()]);
        let mut sums = [[[0; LANES]; WIDE]; HIGH];
        for (step, levels) in levels.iter().enumerate() {
            for row in 0..HIGH {
                for at in 0..WIDE {
                    sums[row][at] = add(sums[row][at], &levels[row], &weights[at][step]);
                }
            }
        }
        for at in 0..WIDE {
            let level_sums = panels[at].sums[block];
            for row in 0..HIGH {
                // Without it, LLVM vectorises across the rows for AVX-512, by gathers, and the
                // product takes five times as long.
                compiler_fence(Ordering::SeqCst);
                let Grid { least, step } = grids[row];
                tile[row][at] = lanes(
                    #[inline(always)]
                    |lane| {
                        let offset = least.mul_add(level_sums[lane], tile[row][at][lane]);
                        step.mul_add(sums[row][at][lane] as f32, offset)
                    },
                );
            }
        }
    }
    tile
}

/// What the levels of a block of inputs stand for: `least + step · level`.
#[derive(Clone, Copy, Default)]
struct Grid {
    least: f32,
    step: f32,
}

/// Rows of inputs, in tiles of `HIGH`.
struct Inputs<const HIGH: usize> {
    levels: Vec<[Levels; HIGH]>, // [tile, step]
    grids: Vec<[Grid; HIGH]>,    // [tile, block]
}

impl<const HIGH: usize> Inputs<HIGH> {
    /// Of `x`, times a scale for each column.
    #[inline(always)]
    fn new(x: View, scales: &[f32]) -> Self {
        let (steps, blocks) = (x.columns.div_ceil(STEP), x.columns.div_ceil(BLOCK));
        let tiles = x.rows.div_ceil(HIGH);
        let mut levels = vec![[[0; 2]; HIGH]; tiles * steps];
        let mut grids = vec![[Grid::default(); HIGH]; tiles * blocks];
        for (row, values) in x.rows().enumerate() {
            let (tile, at) = (row / HIGH, row % HIGH);
            for (block, both) in values.chunks(BLOCK).zip(scales.chunks(BLOCK)).enumerate() {
                let (grid, bytes) = quantize(both);
                grids[tile * blocks + block][at] = grid;
                let own = &mut levels[tile * steps..][block * BLOCK / STEP..steps];
                for (levels, bytes) in own.iter_mut().zip(bytes.as_chunks::<STEP>().0) {
                    levels[at] = bytemuck::cast(*bytes);
                }
            }
        }
        Self { levels, grids }
    }
}

/// The nearest levels to the products of at most a block of values and their scales.
#[inline(always)]
fn quantize((values, scales): (&[f32], &[f32])) -> (Grid, [u8; BLOCK]) {
    // Adding 2^23 rounds to a whole number, and leaves it in the low bits.
    const ROUND: f32 = 8_388_608.0;
    let mut scaled = [0.0; BLOCK];
    let scaled = &mut scaled[..values.len()];
    for ((scaled, value), scale) in scaled.iter_mut().zip(values).zip(scales) {
        *scaled = value * scale;
    }
    let least = min(scaled);
    let step = (max(scaled) - least) / TOP_INPUT;
    let inverse = 1.0 / step.max(f32::MIN_POSITIVE);
    let mut levels = [0; BLOCK];
    for (level, value) in levels.iter_mut().zip(scaled) {
        *level = ((*value - least) * inverse + ROUND).to_bits() as u8 & 127;
    }
    (Grid { least, step }, levels)
}

/// Whether the processor can run a kernel, and that kernel.
type Kernel = (fn() -> bool, unsafe fn(&Quantized, View, &[f32]) -> Matrix);

/// The fastest first.
const KERNELS: &[Kernel] = &[
    #[cfg(target_arch = "x86_64")]
    (x86::has_avx512_vnni, x86::avx512_vnni),
    #[cfg(target_arch = "x86_64")]
    (x86::has_avx_vnni, x86::avx_vnni),
    #[cfg(target_arch = "x86_64")]
    (pulp::x86::V3::is_available, x86::avx2),
    #[cfg(target_arch = "aarch64")]
    (arm::has_dot_product, arm::dot_product),
    #[cfg(target_arch = "aarch64")]
    (arm::has_neon, arm::neon),
    (|| true, portable),
];

fn portable(weights: &Quantized, x: View, bias: &[f32]) -> Matrix {
    weights.product::<4, 1>(x, bias, |mut sums, inputs, weights| {
        for (inputs, weights) in inputs.iter().zip(weights) {
            for (sum, weights) in sums.iter_mut().zip(weights) {
                let terms = inputs.to_ne_bytes().into_iter().zip(weights);
                *sum += terms
                    .map(|(a, &b)| i32::from(a) * i32::from(b))
                    .sum::<i32>();
            }
        }
        sums
    })
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Matrix, Quantized, View};

    pub(super) fn has_avx512_vnni() -> bool {
        is_x86_feature_detected!("avx512vnni") && pulp::x86::V4::is_available()
    }

    pub(super) fn has_avx_vnni() -> bool {
        is_x86_feature_detected!("avxvnni") && pulp::x86::V3::is_available()
    }

    #[target_feature(enable = "avx512vnni,avx512bw,avx512dq,avx512vl,fma")]
    pub(super) fn avx512_vnni(weights: &Quantized, x: View, bias: &[f32]) -> Matrix {
        weights.product::<4, 4>(x, bias, |sums, &[a, b], &[first, second]| {
            let [a, b] = [_mm512_set1_epi32(a), _mm512_set1_epi32(b)];
            let sums = _mm512_dpbusd_epi32(cast(sums), a, cast(first));
            cast(_mm512_dpbusd_epi32(sums, b, cast(second)))
        })
    }

    #[target_feature(enable = "avxvnni,avx2,fma")]
    pub(super) fn avx_vnni(weights: &Quantized, x: View, bias: &[f32]) -> Matrix {
        weights.product::<4, 1>(x, bias, |sums, &[a, b], &weights| {
            let [a, b] = [_mm256_set1_epi32(a), _mm256_set1_epi32(b)];
            let ([left, right], weights): ([_; 2], [_; 4]) = (cast(sums), cast(weights));
            let add = |sums, first, second| {
                _mm256_dpbusd_avx_epi32(_mm256_dpbusd_avx_epi32(sums, a, first), b, second)
            };
            cast([
                add(left, weights[0], weights[2]),
                add(right, weights[1], weights[3]),
            ])
        })
    }

    #[target_feature(enable = "avx2,fma")]
    pub(super) fn avx2(weights: &Quantized, x: View, bias: &[f32]) -> Matrix {
        weights.product::<3, 1>(x, bias, |sums, &[a, b], &weights| {
            let [a, b] = [_mm256_set1_epi32(a), _mm256_set1_epi32(b)];
            let ([left, right], weights): ([_; 2], [_; 4]) = (cast(sums), cast(weights));
            let add = |sums, first, second| {
                let [first, second] = [
                    _mm256_maddubs_epi16(a, first),
                    _mm256_maddubs_epi16(b, second),
                ];
                let fours = _mm256_add_epi16(first, second);
                _mm256_add_epi32(sums, _mm256_madd_epi16(fours, _mm256_set1_epi16(1)))
            };
            cast([
                add(left, weights[0], weights[2]),
                add(right, weights[1], weights[3]),
            ])
        })
    }
}

/// Inputs are below 128, so Arm's signed instructions read them rightly.
#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::*;
    use std::arch::{asm, is_aarch64_feature_detected};

    use bytemuck::cast;

    use super::{Matrix, Quantized, View};

    pub(super) fn has_dot_product() -> bool {
        is_aarch64_feature_detected!("dotprod")
    }

    pub(super) fn has_neon() -> bool {
        is_aarch64_feature_detected!("neon")
    }

    #[target_feature(enable = "neon,dotprod")]
    pub(super) fn dot_product(weights: &Quantized, x: View, bias: &[f32]) -> Matrix {
        weights.product::<4, 1>(x, bias, |sums, &inputs, &weights| {
            let (mut sums, weights): ([int32x4_t; 4], [[int8x16_t; 4]; 2]) =
                (cast(sums), cast(weights));
            for (input, weights) in inputs.into_iter().zip(weights) {
                for (sums, weights) in sums.iter_mut().zip(weights) {
                    // SAFETY: it touches only registers. Its intrinsic is not stable.
                    unsafe {
                        asm!(
                            "sdot {:v}.4s, {:v}.16b, {:v}.16b",
                            inout(vreg) *sums,
                            in(vreg) weights,
                            in(vreg) vdupq_n_s32(input),
                            options(pure, nomem, nostack, preserves_flags),
                        );
                    }
                }
            }
            cast(sums)
        })
    }

    #[target_feature(enable = "neon")]
    pub(super) fn neon(weights: &Quantized, x: View, bias: &[f32]) -> Matrix {
        weights.product::<4, 1>(x, bias, |sums, &[a, b], &weights| {
            let [a, b]: [int8x16_t; 2] = cast([vdupq_n_s32(a), vdupq_n_s32(b)]);
            let (mut sums, [first, second]): ([int32x4_t; 4], [[int8x16_t; 4]; 2]) =
                (cast(sums), cast(weights));
            for ((sums, first), second) in sums.iter_mut().zip(first).zip(second) {
                let low = vmull_s8(vget_low_s8(a), vget_low_s8(first));
                let low = vmlal_s8(low, vget_low_s8(b), vget_low_s8(second));
                let high = vmlal_high_s8(vmull_high_s8(a, first), b, second);
                *sums = vpadalq_s16(*sums, vpaddq_s16(low, high));
            }
            cast(sums)
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random;

    #[test]
    fn every_instruction_set_gives_a_row_the_portable_bits_in_any_batch() {
        let mut rng = random::seeded(&[1]);
        for case in 0..24 {
            let [rows, inputs, outputs] = [110, 300, 50].map(|most| rng.random_range(1usize..most));
            // The largest levels of both kinds are where a sum would saturate.
            let (least, is_extreme) = (-TOP_WEIGHT, case % 4 == 0);
            let count = inputs.next_multiple_of(STEP) * outputs.next_multiple_of(LANES);
            let level = || {
                if is_extreme {
                    least
                } else {
                    rng.random_range(least..=TOP_WEIGHT)
                }
            };
            let mut levels = Line::zeros::<i8>(count);
            bytemuck::cast_slice_mut(&mut levels).fill_with(level);
            let weights = Quantized::new(levels, [vec![0.5; inputs], vec![0.01; outputs]]);
            let value = |at| {
                if is_extreme {
                    f32::from(at % 50 > 0)
                } else {
                    rng.random_range(-1.0..1.0)
                }
            };
            let x = Vec::from_iter((0..rows * inputs).map(value));
            let (x, bias) = (
                View::new(&x, inputs),
                Vec::from_iter((0..outputs).map(|it| it as f32)),
            );

            let alone =
                (0..rows).flat_map(|row| portable(&weights, x.run(row..row + 1), &bias).values);
            let expected = Vec::from_iter(alone);
            for (_, product) in KERNELS.iter().filter(|(is_available, _)| is_available()) {
                // SAFETY: the processor has its instructions.
                assert_eq!(unsafe { product(&weights, x, &bias) }.values, expected);
            }
        }
    }
}
