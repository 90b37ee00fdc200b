//! A short convolution along each segment, one for each channel.

use burn::tensor::Tensor;

use super::Spans;
use super::cpu::simd::{add_product, vectorized};
use super::cpu::{self, Gradient, Kernel, Matrix, View};

pub(crate) const TAPS: usize = 5;
const REACH: usize = TAPS / 2;

/// `residual + convolution(x)`, with `taps` as `[TAPS, width]`. No tap reaches outside its span.
pub(crate) fn add_convolution(
    residual: Tensor<2>,
    x: Tensor<2>,
    taps: Tensor<2>,
    spans: &Spans,
) -> Tensor<2> {
    #[cfg(feature = "gpu")]
    if super::gpu::takes(&x) {
        return super::gpu::add_convolution([residual, x, taps], spans);
    }
    if cpu::takes(&x) {
        return cpu::run(Convolution(spans.clone()), [residual, x, taps]);
    }
    let device = x.device();
    let x = spans.split(x) * spans.mask(&device).unsqueeze_dim(2); // [segment, longest, width]
    let [segments, longest, width] = x.dims();
    let margin = Tensor::zeros([segments, REACH, width], &device);
    let x = Tensor::cat(vec![margin.clone(), x, margin], 1);
    let term = |tap| x.clone().narrow(1, tap, longest) * taps.clone().narrow(0, tap, 1).unsqueeze();
    residual + spans.join((1..TAPS).fold(term(0), |sum, tap| sum + term(tap)))
}

struct Convolution(Spans);

impl Convolution {
    /// Calls `visit(output row, tap, input row)` for every term of the sums.
    #[inline(always)]
    fn for_each_term(&self, mut visit: impl FnMut(usize, usize, usize)) {
        for span in self.0.ranges() {
            for row in span.clone() {
                let first = row.saturating_sub(REACH).max(span.start);
                for input in first..(row + REACH + 1).min(span.end) {
                    visit(row, input + REACH - row, input);
                }
            }
        }
    }
}

impl Kernel for Convolution {
    type Saved = ();

    fn forward(&self, inputs: &[View]) -> (Matrix, ()) {
        let (mut y, x, taps) = (Matrix::copy_of(inputs[0]), inputs[1], inputs[2]);
        vectorized(
            #[inline(always)]
            || {
                self.for_each_term(
                    #[inline(always)]
                    |row, tap, input| {
                        add_product(y.row_mut(row), x.row(input), taps.row(tap));
                    },
                );
            },
        );
        (y, ())
    }

    fn backward(&self, inputs: &[View], (): &(), dy: View) -> Vec<Gradient> {
        let (x, taps) = (inputs[1], inputs[2]);
        let (mut dx, mut dtaps) = (Matrix::zeros_like(x), Matrix::zeros_like(taps));
        vectorized(
            #[inline(always)]
            || {
                self.for_each_term(
                    #[inline(always)]
                    |row, tap, input| {
                        add_product(dx.row_mut(input), dy.row(row), taps.row(tap));
                        add_product(dtaps.row_mut(tap), dy.row(row), x.row(input));
                    },
                );
            },
        );
        vec![Gradient::Unchanged, Gradient::New(dx), Gradient::New(dtaps)]
    }
}
