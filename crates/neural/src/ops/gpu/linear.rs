//! Matrix products, by Burn's tuned kernels. They go past its fusion, which would compile and tune
//! each product again for every operation that follows it, and cannot give f32 from half factors.

use burn::tensor::{DType, Tensor};
use burn_cubecl::cubecl::dry_run::dry_run;
use burn_cubecl::cubecl::zspace::metadata::Metadata;
use burn_cubecl::kernel::matmul::{MatmulStrategy, matmul};

use super::autodiff::differentiable;
use super::launch::launch;
use super::sums::column_sums;
use crate::ops::{cast, traffic};

/// A product with so many results keeps a large card busy.
const ENOUGH_RESULTS: usize = 4 << 20;

/// A factor of a product.
#[derive(Clone, Copy)]
pub(super) enum Factor<'a> {
    Plain(&'a Tensor<2>),
    Transposed(&'a Tensor<2>),
}

pub(in crate::ops) fn linear(
    x: Tensor<2>,
    weight: Tensor<2>,
    bias: Option<Tensor<2>>,
) -> Tensor<2> {
    let product = differentiable([x, weight], |[x, weight]| {
        let (dtype, x) = (x.dtype(), cast(x, weight.dtype()));
        let y = products(Factor::Plain(&x), Factor::Plain(&weight), 1, dtype);
        (y, move |dy, wanted: [bool; 2]| {
            let dy = cast(dy, weight.dtype());
            let dx = || products(Factor::Plain(&dy), Factor::Transposed(&weight), 1, dtype);
            let dweight = || summed_over_rows(&x, &dy, weight.dtype());
            [wanted[0].then(dx), wanted[1].then(dweight)]
        })
    });
    let Some(bias) = bias else { return product };
    differentiable([product, bias], |[product, bias]| {
        let (dtype, bias) = (bias.dtype(), cast(bias, product.dtype()));
        (product + bias, move |dy, wanted: [bool; 2]| {
            let dbias = wanted[1].then(|| column_sums(&dy, dtype));
            [Some(dy), dbias]
        })
    })
}

/// `aᵀ · b`. The rows of a batch are many and the results few, so the rows are cut into parts.
pub(super) fn summed_over_rows(a: &Tensor<2>, b: &Tensor<2>, dtype: DType) -> Tensor<2> {
    let (rows, shape) = (a.dims()[0], [a.dims()[1], b.dims()[1]]);
    let (mut parts, results) = (1, shape[0] * shape[1]);
    while parts * results < ENOUGH_RESULTS && rows / parts >= 512 && rows % (32 * parts) == 0 {
        parts *= 2;
    }
    let (a, b) = (Factor::Transposed(a), Factor::Plain(b));
    if parts == 1 {
        return products(a, b, 1, dtype);
    }
    let each = products(a, b, parts, DType::F32).reshape([parts, results]);
    column_sums(&each, dtype).reshape(shape)
}

/// `a` and `b` are `count` matrices each, one below the other, and so are their products.
pub(super) fn products(a: Factor, b: Factor, count: usize, dtype: DType) -> Tensor<2> {
    let stack = |[rows, columns]: [usize; 2]| [count, rows / count, columns];
    let dense = |[_, rows, columns]: [usize; 3]| [rows * columns, columns, 1];
    let [(a, a_shape, a_strides), (b, b_shape, b_strides)] = [a, b].map(|factor| {
        let (Factor::Plain(x) | Factor::Transposed(x)) = factor;
        let (mut shape, mut strides) = (stack(x.dims()), dense(stack(x.dims())));
        if matches!(factor, Factor::Transposed(_)) {
            shape.swap(1, 2);
            strides.swap(1, 2);
        }
        (x, shape, strides)
    });
    let ([_, rows, inner], columns) = (a_shape, b_shape[2]);
    let total = match a.dtype() {
        DType::F32 => &traffic::SINGLE_PRODUCTS,
        _ => &traffic::HALF_PRODUCTS,
    };
    total.add(2 * count * rows * inner * columns, &a.device());
    let (output, y_shape) = (([count * rows, columns], dtype), [count, rows, columns]);
    let mut layouts = [
        (a_shape, a_strides),
        (b_shape, b_strides),
        (y_shape, dense(y_shape)),
    ];
    // Tuning runs every candidate in full, even in a dry run, so that launches a small product.
    if dry_run() && layouts.iter().all(|it| it.0[1].min(it.0[2]) >= 16) {
        for (shape, strides) in &mut layouts {
            (*shape, *strides) = (
                [1, 16, 16],
                if strides[2] == 1 {
                    [256, 16, 1]
                } else {
                    [256, 1, 16]
                },
            );
        }
    }
    let [y] = launch("matmul", [a, b], [output], move |on| {
        let [a, b, y] = [0, 1, 2].map(|index| {
            let (mut x, (shape, strides)) = (on.all[index].clone(), layouts[index]);
            *x.meta = Metadata::new(shape, strides);
            x
        });
        matmul(a, b, Some(y), MatmulStrategy::default(), dtype)
            .expect("some kernel takes any product");
    });
    y
}
