//! The optimiser's step, in one pass over each parameter, and Muon on stacks of like matrices.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::{self, prelude::*};

use super::launch::{UNITS, groups, launch, launch_many, like, threads};
use super::linear::{Factor, products};
use super::sums::{column_sums, reduced};
use crate::ops::newton_schulz::{ITERATIONS, NEWTON_SCHULZ};
use crate::ops::update::Adam;

/// The values whose squares one group adds up.
const PART: usize = 8192;

/// What the steps of all parameters share.
pub(crate) struct Step {
    /// `[1, 1]`: multiplies each gradient. If it is negative, nothing changes.
    pub(crate) factor: Tensor<2>,
    /// The share of itself that the moving average keeps.
    pub(crate) averaged: f32,
}

/// `[1, 1]`, over all of `tensors`.
pub(crate) fn sum_of_squares(tensors: &[Tensor<2>]) -> Tensor<2> {
    let sizes = Vec::from_iter(tensors.iter().map(|x| x.shape().num_elements()));
    let output = (
        [sizes.iter().map(|it| it.div_ceil(PART)).sum(), 1],
        DType::F32,
    );
    let parts = launch_many("squares", &Vec::from_iter(tensors), &[output], move |on| {
        let mut first = 0;
        for (four, start) in sizes.chunks(4).zip((0..).step_by(4)) {
            let own = |at: usize| {
                (
                    on.at(start + at % four.len()),
                    four.get(at).map_or(0, |it| *it),
                )
            };
            let [(a, size_a), (b, size_b), (c, size_c), (d, size_d)] = std::array::from_fn(own);
            let count = four.iter().map(|size| size.div_ceil(PART)).sum();
            run!(on, groups(count) => sum_squares_of_four(
                a, b, c, d, on.at(sizes.len()), size_a, size_b, size_c, size_d, first,
            ));
            first += count;
        }
    });
    column_sums(&parts[0], DType::F32)
}

/// This thread's share of a `part` of the `size` values from `offset` on; 0 past their end.
#[cube]
fn squares_in(x: &[f32], offset: usize, size: usize, part: usize) -> f32 {
    let mut sum = 0f32;
    for at in range_stepped(
        part * PART + UNIT_POS as usize,
        size.min((part + 1) * PART),
        UNITS,
    ) {
        sum += x[offset + at] * x[offset + at];
    }
    sum
}

/// From `first` on, `sums` get the parts of one tensor after those of another. Most parameters are
/// too small for a launch of their own, and a kernel can be given only a few buffers.
#[cube(launch)]
fn sum_squares_of_four(
    a: &[f32],
    b: &[f32],
    c: &[f32],
    d: &[f32],
    sums: &mut [f32],
    size_a: usize,
    size_b: usize,
    size_c: usize,
    size_d: usize,
    first: usize,
) {
    let after_a = (size_a + PART - 1) / PART;
    let after_b = after_a + (size_b + PART - 1) / PART;
    let after_c = after_b + (size_c + PART - 1) / PART;
    if CUBE_POS >= after_c + (size_d + PART - 1) / PART {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let mut sum = squares_in(a, 0usize, size_a, CUBE_POS);
    if CUBE_POS >= after_c {
        sum = squares_in(d, 0usize, size_d, CUBE_POS - after_c);
    } else if CUBE_POS >= after_b {
        sum = squares_in(c, 0usize, size_c, CUBE_POS - after_b);
    } else if CUBE_POS >= after_a {
        sum = squares_in(b, 0usize, size_b, CUBE_POS - after_a);
    }
    let total = reduced(&mut shared, sum, false);
    if UNIT_POS == 0 {
        sums[first + CUBE_POS] = total;
    }
}

/// `x` is so many `matrices` of `size` values, and `sums` get `[part, matrix]`.
#[cube(launch)]
fn sum_squares(x: &[f32], sums: &mut [f32], size: usize, matrices: usize) {
    if CUBE_POS / matrices * PART >= size {
        terminate!();
    }
    let mut shared = Shared::new_slice(UNITS);
    let sum = squares_in(x, CUBE_POS % matrices * size, size, CUBE_POS / matrices);
    let total = reduced(&mut shared, sum, false);
    if UNIT_POS == 0 {
        sums[CUBE_POS] = total;
    }
}

/// `a · x + b · y`, which Burn would take in up to three launches.
fn blend(a: f32, x: Tensor<2>, b: f32, y: Tensor<2>) -> Tensor<2> {
    let size = x.shape().num_elements();
    let [sum] = launch("update", [&x, &y], [like(&x)], move |on| {
        run!(on, threads(size) => add_scaled(on.at(0), on.at(1), on.at(2), size, a, b, on.type_at(0)));
    });
    sum
}

#[cube(launch)]
fn add_scaled<X: Float>(
    x: &[X],
    y: &[X],
    sum: &mut [X],
    size: usize,
    a: f32,
    b: f32,
    #[define(X)] _type: ElemType,
) {
    if ABSOLUTE_POS < size {
        let value = a * f32::cast_from(x[ABSOLUTE_POS]) + b * f32::cast_from(y[ABSOLUTE_POS]);
        sum[ABSOLUTE_POS] = X::cast_from(value);
    }
}

impl Step {
    /// Moves a weight, its average and its two moments.
    pub(crate) fn adam(
        &self,
        by: Adam,
        state: [&Tensor<2>; 4],
        gradient: &Tensor<2>,
    ) -> [Tensor<2>; 4] {
        let ([weight, average, mean, square], size) = (state, gradient.shape().num_elements());
        let (inputs, averaged) = (
            [&self.factor, weight, average, mean, square, gradient],
            self.averaged,
        );
        launch("update", inputs, state.map(like), move |on| {
            let moved = MovedLaunch::new(
                on.at(0),
                on.at(1),
                on.at(2),
                on.at(6),
                on.at(7),
                by.kept,
                by.rate,
                averaged,
            );
            let [mean, square, gradient, new_mean, new_square] = [3, 4, 5, 8, 9].map(|i| on.at(i));
            let [first, second] = by.betas;
            run!(on, threads(size) => adam(
                moved, mean, square, gradient, new_mean, new_square, size, first, second,
            ));
        })
    }

    /// Moves a weight, its average and its sum of squares.
    pub(crate) fn adagrad(
        &self,
        rate: f32,
        state: [&Tensor<2>; 3],
        gradient: &Tensor<2>,
    ) -> [Tensor<2>; 3] {
        let ([weight, average, squares], size) = (state, gradient.shape().num_elements());
        let (inputs, averaged) = (
            [&self.factor, weight, average, squares, gradient],
            self.averaged,
        );
        launch("update", inputs, state.map(like), move |on| {
            let moved = MovedLaunch::new(
                on.at(0),
                on.at(1),
                on.at(2),
                on.at(5),
                on.at(6),
                1.0,
                rate,
                averaged,
            );
            run!(on, threads(size) => adagrad(moved, on.at(3), on.at(4), on.at(7), size));
        })
    }

    /// Moves weights of one shape, their averages and their velocities. Each comes with its
    /// gradient last. The products are taken in `precision`.
    pub(crate) fn muon(
        &self,
        [momentum, kept, rate]: [f32; 3],
        precision: DType,
        all: &[[&Tensor<2>; 4]],
    ) -> Vec<[Tensor<2>; 3]> {
        let (count, [rows, columns], averaged) = (all.len(), all[0][0].dims(), self.averaged);
        let (size, mut inputs) = (rows * columns, vec![&self.factor]);
        inputs.extend(all.iter().flat_map(|it| [it[2], it[3]]));
        let mut outputs = vec![([rows, columns], DType::F32); count];
        outputs.push(([count * rows, columns], DType::F32));
        let mut velocities = launch_many("update", &inputs, &outputs, move |on| {
            for index in 0..count {
                let places = [
                    0,
                    1 + 2 * index,
                    2 + 2 * index,
                    1 + 2 * count + index,
                    1 + 3 * count,
                ];
                let [factor, old, gradient, new, stack] = places.map(|place| on.at(place));
                run!(on, threads(size) => accelerate(
                    factor, old, gradient, new, stack, size, index, momentum,
                ));
            }
        });
        let stack = velocities.pop().expect("the stack comes last");
        let directions = orthogonal(stack, count, precision);

        let mut inputs = vec![&self.factor, &directions];
        inputs.extend(all.iter().flat_map(|it| [it[0], it[1]]));
        let outputs = vec![([rows, columns], DType::F32); 2 * count];
        let moved = launch_many("update", &inputs, &outputs, move |on| {
            for index in 0..count {
                let (old, new) = (2 + 2 * index, 2 + 2 * (count + index));
                let [weight, average, new_weight, new_average] =
                    [old, old + 1, new, new + 1].map(|i| on.at(i));
                let moved = MovedLaunch::new(
                    on.at(0),
                    weight,
                    average,
                    new_weight,
                    new_average,
                    kept,
                    rate,
                    averaged,
                );
                run!(on, threads(size) => descend(moved, on.at(1), size, index, on.type_at(1)));
            }
        });
        let each = moved.chunks(2).zip(velocities);
        Vec::from_iter(each.map(|(it, velocity)| [it[0].clone(), it[1].clone(), velocity]))
    }
}

/// Brings every singular value of `count` stacked matrices near 1.
fn orthogonal(stack: Tensor<2>, count: usize, precision: DType) -> Tensor<2> {
    let [rows, columns] = [stack.dims()[0] / count, stack.dims()[1]];
    let (size, parts) = (rows * columns, (rows * columns).div_ceil(PART));
    let [squares] = launch(
        "squares",
        [&stack],
        [([parts, count], DType::F32)],
        move |on| {
            run!(on, groups(parts * count) => sum_squares(on.at(0), on.at(1), size, count));
        },
    );
    let norms = column_sums(&squares, DType::F32).sqrt() + 1e-7;
    let x = stack.reshape([count, size]) / norms.reshape([count, 1]);
    let mut x = crate::ops::cast(x, precision).reshape([count * rows, columns]);
    let ([a, b, c], is_wide) = (NEWTON_SCHULZ, rows <= columns);
    for _ in 0..ITERATIONS {
        let times = |left: Factor, right: Factor| products(left, right, count, precision);
        let (plain, transposed) = (Factor::Plain(&x), Factor::Transposed(&x));
        let gram = if is_wide {
            times(plain, transposed)
        } else {
            times(transposed, plain)
        };
        let polynomial = blend(
            c,
            times(Factor::Plain(&gram), Factor::Plain(&gram)),
            b,
            gram,
        );
        let factor = Factor::Plain(&polynomial);
        let product = if is_wide {
            times(factor, plain)
        } else {
            times(plain, factor)
        };
        x = blend(1.0, product, a, x);
    }
    x
}

/// A weight and its average, before and after a step.
#[derive(CubeLaunch, CubeType)]
struct Moved {
    factor: Box<[f32]>,
    weight: Box<[f32]>,
    average: Box<[f32]>,
    new_weight: Box<[f32]>,
    new_average: Box<[f32]>,
    kept: f32,
    rate: f32,
    averaged: f32,
}

#[cube]
impl Moved {
    /// `new`, unless the step is skipped.
    fn or_old(&self, new: f32, old: f32) -> f32 {
        select(self.factor[0] < 0f32, old, new)
    }

    /// Moves this thread's value.
    fn against(&mut self, direction: f32) {
        let (weight, average) = (self.weight[ABSOLUTE_POS], self.average[ABSOLUTE_POS]);
        let moved = self.kept * weight - self.rate * direction;
        let blended = self.averaged * average + (1f32 - self.averaged) * moved;
        let (new_weight, new_average) = (self.or_old(moved, weight), self.or_old(blended, average));
        self.new_weight[ABSOLUTE_POS] = new_weight;
        self.new_average[ABSOLUTE_POS] = new_average;
    }
}

#[cube(launch)]
fn adam(
    moved: &mut Moved,
    mean: &[f32],
    square: &[f32],
    gradient: &[f32],
    new_mean: &mut [f32],
    new_square: &mut [f32],
    size: usize,
    first: f32,
    second: f32,
) {
    if ABSOLUTE_POS < size {
        let clipped = gradient[ABSOLUTE_POS] * moved.factor[0];
        let own_mean = first * mean[ABSOLUTE_POS] + (1f32 - first) * clipped;
        let own_square = second * square[ABSOLUTE_POS] + (1f32 - second) * clipped * clipped;
        new_mean[ABSOLUTE_POS] = moved.or_old(own_mean, mean[ABSOLUTE_POS]);
        new_square[ABSOLUTE_POS] = moved.or_old(own_square, square[ABSOLUTE_POS]);
        moved.against(own_mean / (own_square.sqrt() + 1e-8f32));
    }
}

#[cube(launch)]
fn adagrad(moved: &mut Moved, squares: &[f32], gradient: &[f32], new: &mut [f32], size: usize) {
    if ABSOLUTE_POS < size {
        let clipped = gradient[ABSOLUTE_POS] * moved.factor[0];
        let sum = squares[ABSOLUTE_POS] + clipped * clipped;
        new[ABSOLUTE_POS] = moved.or_old(sum, squares[ABSOLUTE_POS]);
        moved.against(clipped / (sum.sqrt() + 1e-10f32));
    }
}

/// Nesterov's momentum, whose direction becomes the `index`th matrix of the `stack`.
#[cube(launch)]
fn accelerate(
    factor: &[f32],
    old: &[f32],
    gradient: &[f32],
    new: &mut [f32],
    stack: &mut [f32],
    size: usize,
    index: usize,
    momentum: f32,
) {
    if ABSOLUTE_POS < size {
        let clipped = gradient[ABSOLUTE_POS] * factor[0];
        let velocity = momentum * old[ABSOLUTE_POS] + clipped;
        new[ABSOLUTE_POS] = select(factor[0] < 0f32, old[ABSOLUTE_POS], velocity);
        stack[index * size + ABSOLUTE_POS] = clipped + momentum * velocity;
    }
}

#[cube(launch)]
fn descend<X: Float>(
    moved: &mut Moved,
    stack: &[X],
    size: usize,
    index: usize,
    #[define(X)] _type: ElemType,
) {
    if ABSOLUTE_POS < size {
        moved.against(f32::cast_from(stack[index * size + ABSOLUTE_POS]));
    }
}
