//! Arithmetic written so that the compiler vectorises it, with the instructions of the machine
//! that it runs on.

use std::hint::black_box;

use pulp::WithSimd;

/// The floats of one AVX-512 register. Gradients always use this many partial sums, so that they come
/// out the same with any instruction set.
pub(crate) const LANES: usize = 16;

/// A cache line. A register that is loaded across two takes twice as long.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Line([f32; LANES]);

// SAFETY: it is floats without padding.
unsafe impl bytemuck::Zeroable for Line {}
// SAFETY: likewise.
unsafe impl bytemuck::Pod for Line {}

impl Line {
    /// Room for `count` values of type `T`.
    pub(super) fn zeros<T>(count: usize) -> Vec<Self> {
        vec![Self([0.0; LANES]); (count * size_of::<T>()).div_ceil(size_of::<Self>())]
    }
}

/// Runs `work` with the widest instructions at hand. Only what is inlined into it gets them, so
/// the closure needs `#[inline(always)]`. It is `FnMut` because a call through `FnOnce` goes by
/// way of a shim that is not inlined.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnMut() -> T) -> T {
    struct Inlined<F>(F);

    impl<T, F: FnMut() -> T> WithSimd for Inlined<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _: S) -> T {
            (self.0)()
        }
    }
    with_widest(Inlined(work))
}

/// The same for work that is generic over the instruction set.
#[inline(always)]
pub(super) fn with_widest<W: WithSimd>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    {
        if let Some(avx512) = pulp::x86::V4::try_new() {
            return pulp::Simd::vectorize(avx512, work);
        }
        if let Some(avx2) = pulp::x86::V3::try_new() {
            return pulp::Simd::vectorize(avx2, work);
        }
    }
    pulp::Arch::new().dispatch(work)
}

/// `e^x` for `x <= 0`, to a relative 2e-7. Below `e^-60` it is zero: subnormals are slow.
#[inline(always)]
pub(crate) fn exp(x: f32) -> f32 {
    // Adding 1.5 * 2^23 rounds to a whole number, and leaves it in the low bits.
    const ROUND: f32 = 12_582_912.0;
    const LN_2_HIGH: f32 = 355.0 / 512.0;
    const LN_2_LOW: f32 = -2.121_944_4e-4;
    let rounded = x * std::f32::consts::LOG2_E + ROUND;
    let twos = rounded - ROUND;
    let r = x - twos * LN_2_HIGH - twos * LN_2_LOW;
    let high_terms = 1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0)));
    let series = 1.0 + r * (1.0 + r * (0.5 + r * high_terms));
    let power = f32::from_bits(rounded.to_bits().wrapping_add(127) << 23);
    if x < -60.0 { 0.0 } else { series * power }
}

/// The hyperbolic tangent, to an absolute 2e-7.
#[inline(always)]
pub(crate) fn tanh(x: f32) -> f32 {
    let falling = exp(-2.0 * x.abs());
    ((1.0 - falling) / (1.0 + falling)).copysign(x)
}

#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if b > a { b } else { a }
}

/// Folds pairs of values lane by lane, then the lanes with `join`.
#[inline(always)]
fn reduce(
    [a, b]: [&[f32]; 2],
    start: f32,
    term: impl Fn(f32, f32) -> f32,
    join: impl Fn(f32, f32) -> f32,
) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut lanes = [start; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            lanes[lane] = join(lanes[lane], term(a[lane], b[lane]));
        }
    }
    // If the compiler sees the last steps, it takes their two lanes as the width of the whole loop.
    let half: [f32; 8] = black_box(std::array::from_fn(|lane| {
        join(lanes[lane], lanes[lane + 8])
    }));
    let quarter: [f32; 4] = std::array::from_fn(|lane| join(half[lane], half[lane + 4]));
    let mut total = join(join(quarter[0], quarter[2]), join(quarter[1], quarter[3]));
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        total = join(total, term(a, b));
    }
    total
}

#[inline(always)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    reduce([a, b], 0.0, |a, b| a * b, |a, b| a + b)
}

/// The sum of the squared distances from `centre`.
#[inline(always)]
pub(crate) fn squares_about(values: &[f32], centre: f32) -> f32 {
    let square = |a: f32, _| (a - centre) * (a - centre);
    reduce([values, values], 0.0, square, |a, b| a + b)
}

#[inline(always)]
pub(crate) fn sum(values: &[f32]) -> f32 {
    reduce([values, values], 0.0, |a, _| a, |a, b| a + b)
}

#[inline(always)]
pub(crate) fn max(values: &[f32]) -> f32 {
    reduce([values, values], f32::MIN, |a, _| a, larger)
}

#[inline(always)]
pub(super) fn min(values: &[f32]) -> f32 {
    -reduce([values, values], f32::MIN, |a, _| -a, larger)
}

/// `total += scale * values`.
#[inline(always)]
pub(crate) fn add_scaled(total: &mut [f32], scale: f32, values: &[f32]) {
    for (total, value) in total.iter_mut().zip(values) {
        *total += scale * value;
    }
}

/// `total += a * b`, place by place.
#[inline(always)]
pub(crate) fn add_product(total: &mut [f32], a: &[f32], b: &[f32]) {
    for ((total, a), b) in total.iter_mut().zip(a).zip(b) {
        *total += a * b;
    }
}

/// One register's worth of values. The compiler will not vectorise a loop whose stores might
/// overlap its loads, so all lanes are computed before any is stored.
#[inline(always)]
pub(crate) fn lanes<const WIDE: usize>(value: impl Fn(usize) -> f32) -> [f32; WIDE] {
    let mut values = [0.0; WIDE];
    for (lane, slot) in values.iter_mut().enumerate() {
        *slot = value(lane);
    }
    values
}

/// The softmax of each column of `scale * scores`. Down the columns, it needs no sum across a
/// register.
pub(crate) struct ColumnSoftmax {
    peaks: Vec<f32>,
    inverses: Vec<f32>,
    scale: f32,
}

impl ColumnSoftmax {
    pub(crate) fn new(columns: usize, scale: f32) -> Self {
        Self {
            peaks: vec![0.0; columns],
            inverses: vec![0.0; columns],
            scale,
        }
    }

    /// In place, `WIDE` columns at a time; those must be a multiple of it.
    #[inline(always)]
    pub(crate) fn apply<const WIDE: usize>(&mut self, all: &mut [f32]) {
        let (groups, scale) = (self.peaks.len() / WIDE, self.scale);
        let (scores, _) = all.as_chunks_mut::<WIDE>();
        for (group, kept) in self.peaks.as_chunks_mut().0.iter_mut().enumerate() {
            let mut peaks = [f32::MIN; WIDE];
            for row in scores.chunks_exact(groups) {
                peaks = lanes(
                    #[inline(always)]
                    |lane| larger(peaks[lane], row[group][lane]),
                );
            }
            for row in scores.chunks_exact_mut(groups) {
                row[group] = lanes(
                    #[inline(always)]
                    |lane| (row[group][lane] - peaks[lane]) * scale,
                );
            }
            *kept = peaks;
        }
        for score in scores.as_flattened_mut() {
            *score = exp(*score);
        }
        for (group, kept) in self.inverses.as_chunks_mut().0.iter_mut().enumerate() {
            let mut sums = [0.0; WIDE];
            for row in scores.chunks_exact(groups) {
                sums = lanes(
                    #[inline(always)]
                    |lane| sums[lane] + row[group][lane],
                );
            }
            let inverses: [f32; WIDE] = lanes(
                #[inline(always)]
                |lane| 1.0 / sums[lane],
            );
            for row in scores.chunks_exact_mut(groups) {
                row[group] = lanes(
                    #[inline(always)]
                    |lane| row[group][lane] * inverses[lane],
                );
            }
            *kept = inverses;
        }
    }

    /// The logarithm of what a column was last divided by.
    #[cfg(feature = "train")]
    pub(crate) fn log_normaliser(&self, column: usize) -> f32 {
        self.peaks[column] * self.scale - self.inverses[column].ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_is_as_exact_as_a_float() {
        for step in 0..60_000 {
            let x = step as f32 * -1e-3;
            let error = (f64::from(exp(x)) / f64::from(x).exp() - 1.0).abs();
            assert!(error < 4e-7, "exp({x}) is off by {error}");
        }
        assert_eq!(exp(-1e9), 0.0);
        assert!(
            exp(f32::NAN).is_nan(),
            "a broken model must show in the loss"
        );
    }
}
