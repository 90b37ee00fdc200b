//! Products in bf16, for training on processors that have AVX-512 BF16.
//!
//! One instruction multiplies two neighbours along the shared dimension and adds both to an f32
//! sum. So a matrix is first rounded and packed in pairs, each with the bits of one `f32`, and
//! the product then runs as usual on half the depth.

use std::cell::Cell;

use super::simd::vectorized;
use super::{Matrix, View};

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
}

/// Below this size in any dimension, packing costs more than it saves.
const SMALLEST: usize = 48;

#[cfg(feature = "train")]
pub(crate) fn is_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512bf16") && pulp::x86::V4::is_available();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Does `work`, with this thread's large products in bf16 if that is `wanted` and possible.
#[cfg(feature = "train")]
pub(crate) fn scope<T>(wanted: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ON.set(self.0);
        }
    }
    let _restore = Restore(IS_ON.replace(wanted && is_available()));
    work()
}

/// Whether `a · b` is to be taken in bf16. If so, the processor has the instruction.
pub(super) fn suits(a: View, b: View) -> bool {
    IS_ON.get() && a.rows.min(a.columns).min(b.columns) >= SMALLEST
}

/// The pairs of `x`'s rows, in whichever layout is quicker to make.
pub(super) struct Pairs {
    packed: Matrix,
    is_transposed: bool,
}

impl Pairs {
    pub(super) fn of_rows(x: View) -> Self {
        let is_transposed = x.column_stride != 1;
        let packed = if is_transposed {
            along_rows(x.transpose())
        } else {
            down_columns(x)
        };
        Self {
            packed,
            is_transposed,
        }
    }

    /// `[pair, column]`.
    pub(super) fn view(&self) -> View<'_> {
        let view = self.packed.view();
        if self.is_transposed {
            view.transpose()
        } else {
            view
        }
    }
}

fn down_columns(x: View) -> Matrix {
    let mut packed = Matrix::zeros(x.rows.div_ceil(2), x.columns);
    let zeros = vec![0.0; x.columns];
    vectorized(
        #[inline(always)]
        || {
            for (packed, row) in packed.rows_mut().zip((0..).step_by(2)) {
                let next = if row + 1 < x.rows {
                    x.row(row + 1)
                } else {
                    &zeros
                };
                for ((packed, &first), &second) in packed.iter_mut().zip(x.row(row)).zip(next) {
                    *packed = pair(first, second);
                }
            }
        },
    );
    packed
}

fn along_rows(x: View) -> Matrix {
    let mut packed = Matrix::zeros(x.rows, x.columns.div_ceil(2));
    vectorized(
        #[inline(always)]
        || {
            for (row, packed) in packed.rows_mut().enumerate() {
                let (pairs, odd) = x.row(row).as_chunks();
                for (packed, &[first, second]) in packed.iter_mut().zip(pairs) {
                    *packed = pair(first, second);
                }
                if let [last] = *odd {
                    packed[pairs.len()] = pair(last, 0.0);
                }
            }
        },
    );
    packed
}

/// Each is rounded to the nearest bf16, a tie away from zero. The NaN of arithmetic stays one.
#[inline(always)]
fn pair(first: f32, second: f32) -> f32 {
    let [first, second] = [
        first.to_bits().wrapping_add(0x8000),
        second.to_bits().wrapping_add(0x8000),
    ];
    f32::from_bits(first >> 16 | second & 0xffff_0000)
}

/// `sums + a · b`, pair by pair.
///
/// # Safety
/// The processor has AVX-512 BF16, and `Register` is 512 bits of `f32`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) unsafe fn multiply_add<Register>(a: Register, b: Register, sums: Register) -> Register {
    use std::mem::transmute_copy as cast;
    // SAFETY: as the caller promises.
    unsafe {
        cast(&std::arch::x86_64::_mm512_dpbf16_ps(
            cast(&sums),
            cast(&a),
            cast(&b),
        ))
    }
}
