//! Every fused kernel against its plain definition, values and gradients.

use burn::tensor::{DType, Device, Tensor};
use rand::RngExt;

use super::*;
use crate::random;

fn noise([rows, columns]: [usize; 2], seed: u64, device: &Device) -> Tensor<2> {
    let mut rng = random::seeded(&[seed]);
    matrix(
        (0..rows * columns)
            .map(|_| rng.random_range(-2.0..2.0))
            .collect(),
        columns,
        device,
    )
}

fn values(x: Tensor<2>) -> Vec<f32> {
    x.try_into_vec_as().unwrap()
}

fn assert_close(found: &[f32], expected: &[f32], what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    assert!(
        expected.iter().any(|&value| value != 0.0),
        "{what} is all zero"
    );
    for (found, expected) in found.iter().zip(expected) {
        let allowed = 2e-4 * expected.abs().max(1.0);
        assert!(
            (found - expected).abs() <= allowed,
            "{what}: {found} for {expected}"
        );
    }
}

/// Activation checkpointing turns the kernels off, which gives the plain operation on the CPU.
fn assert_fused_equals_plain<const N: usize>(
    on: &Device,
    shapes: [[usize; 2]; N],
    operation: impl Fn([Tensor<2>; N]) -> Tensor<2>,
) {
    let fused = on.clone().autodiff();
    let plain = Device::flex().autodiff().gradient_checkpointing();
    let [fused, plain] = [(fused, true), (plain, false)].map(|(device, is_fused)| {
        let inputs: [_; N] =
            std::array::from_fn(|i| noise(shapes[i], i as u64, &device).require_grad());
        assert_eq!(cpu::takes(&inputs[0]), is_fused && *on == Device::flex());
        let output = operation(inputs.clone()).clamp_min(-1e4);
        let weighted = output.clone() * noise(output.dims(), 99, &device);
        let gradients = total(weighted.reshape([-1, 1])).backward();
        let gradients = inputs.map(|input| values(input.grad(&gradients).unwrap()));
        (values(output), gradients)
    });
    assert_close(&fused.0, &plain.0, "the output");
    for (input, (fused, plain)) in fused.1.iter().zip(&plain.1).enumerate() {
        assert_close(fused, plain, &format!("the gradient of input {input}"));
    }
}

fn linear_equals_plain(on: &Device) {
    assert_fused_equals_plain(on, [[13, 20], [20, 35], [1, 35]], |[x, w, b]| {
        linear(x, w, Some(b))
    });
    assert_fused_equals_plain(on, [[1, 3], [3, 2]], |[x, w]| linear(x, w, None));
    // So many rows that a GPU sums them in parts.
    assert_fused_equals_plain(on, [[1024, 4], [4, 4], [1, 4]], |[x, w, b]| {
        linear(x, w, Some(b))
    });
}

fn layer_norm_equals_plain(on: &Device) {
    assert_fused_equals_plain(on, [[7, 40], [1, 40], [1, 40]], |x| {
        layer_norm(x, DType::F32)
    });
    assert_fused_equals_plain(on, [[7, 40], [1, 40]], |[x, g]| rms_norm(x + 0.5, g, 1e-6));
    assert_fused_equals_plain(on, [[70, 130], [1, 130], [1, 130]], |x| {
        layer_norm(x, DType::F32)
    });
}

fn gelu_equals_plain(on: &Device) {
    assert_fused_equals_plain(on, [[9, 50]], |[x]| gelu(x * 4.0));
}

fn gather_equals_plain(on: &Device) {
    assert_fused_equals_plain(on, [[6, 20]], |[x]| gather(x, &[5, 0, 0, 3, 5]));
    // Rows that are picked more often than a block holds, and one that never is.
    let rows = Vec::from_iter((0..500).map(|place| [0, 3, 3, 1, 3][place % 5]));
    assert_fused_equals_plain(on, [[5, 3]], |[x]| gather(x, &rows));
}

fn convolution_equals_plain(on: &Device) {
    let spans = Shapes::Exact.grid([1, 7, 0, 2, 4]);
    assert_fused_equals_plain(
        on,
        [[14, 20], [14, 20], [TAPS, 20]],
        |[residual, x, taps]| add_convolution(residual, x, taps, &spans),
    );
}

fn rotation_equals_plain(on: &Device) {
    for head_width in [12, 32, 64] {
        let angles = Rotary::new(head_width).angles(&[0.0, 1.0, 2.5, 127.0, 300.0]);
        assert_fused_equals_plain(on, [[5, 2 * head_width]], |[x]| rotate(x, &angles));
    }
}

fn relative_bias() -> Option<RelativeBias> {
    let heads = vec![
        vec![0.5, -1.0, 2.0, 0.0, 1.5],
        vec![-2.0, 1.0, 0.3, 0.7, -0.4],
    ];
    Some(RelativeBias { heads })
}

fn attention_equals_plain(on: &Device) {
    let (steps, subwords) = (
        Shapes::Exact.grid([3, 0, 19, 1]),
        Shapes::Exact.grid([5, 2, 1, 21]),
    );
    for (keys, causal, relative) in [
        (subwords.picked(&[3, 0, 3, 1]), false, None),
        (subwords, false, None),
        (steps.clone(), true, None),
        (steps.clone(), false, relative_bias()),
    ] {
        let attend = Attend {
            queries: steps.clone(),
            keys: keys.clone(),
            heads: 2,
            causal,
            relative,
        };
        let shapes = [steps.rows(), keys.rows(), keys.rows()].map(|rows| [rows, 40]);
        assert_fused_equals_plain(on, shapes, |inputs| attention(inputs, attend.clone()));
    }
}

fn pair_scores_equal_plain(on: &Device) {
    let (steps, subwords) = (
        Shapes::Exact.list([3, 0, 2]),
        Shapes::Exact.grid([5, 2, 21]),
    );
    assert_fused_equals_plain(on, [[5, 24], [28, 24]], |x| {
        pair_scores(x, [&steps, &subwords])
    });
}

fn vocabulary_scores_equal_plain(on: &Device) {
    let gold: Vec<u32> = (0..70).map(|row| row * 7 % 45).collect();
    assert_fused_equals_plain(on, [[70, 24], [45, 24], [1, 45]], |x| {
        vocabulary_scores(x, &gold)
    });
}

fn path_attention_equals_plain(on: &Device) {
    for (width, relative) in [(24, None), (64, None), (128, None), (24, relative_bias())] {
        let paths = Paths {
            spans: Shapes::Exact.list([1, 4, 2]),
            rows: vec![0, 0, 2, 3, 5, 1, 4],
            relative,
        };
        let [inputs, plain] = [on, &Device::flex()]
            .map(|on| [(3, 1), (6, 2), (6, 3)].map(|(n, seed)| noise([n, width], seed, on)));
        let plain = path_attention::plain(plain, &paths, 2);
        assert_close(
            &values(Cache::new(0).attend(inputs, &paths, 2)),
            &values(plain),
            "the output",
        );
    }
}

#[test]
fn dropout_drops_its_share_and_the_same_places_backwards() {
    let cpu = Device::flex().autodiff();
    for device in [cpu.clone(), cpu.gradient_checkpointing()] {
        let [residual, x] = [(); 2].map(|()| Tensor::<2>::ones([200, 100], &device).require_grad());
        let mut dropout = Dropout::new(0.25, 7);
        let y = dropout.add(residual.clone(), x.clone());
        let again = dropout.add(residual.clone(), x.clone());
        let gradients = y.clone().sum().backward();

        let mask = values(y.clone() - 1.0);
        let dropped = mask.iter().filter(|&&factor| factor == 0.0).count();
        assert!((4_700..5_300).contains(&dropped), "{dropped} of 20,000");
        assert!(
            mask.iter()
                .all(|factor| *factor == 0.0 || (factor - 4.0 / 3.0).abs() < 1e-5)
        );
        assert_close(&values(x.grad(&gradients).unwrap()), &mask, "the gradient");
        assert!(
            values(residual.grad(&gradients).unwrap())
                .iter()
                .all(|&one| one == 1.0)
        );
        assert_ne!(values(y), values(again), "each use draws its own mask");
    }
}

#[test]
fn few_shapes_waste_at_most_a_quarter() {
    let sizes: std::collections::BTreeSet<_> = (1..10_000).map(|n| Shapes::Few.round(n)).collect();
    assert!(sizes.len() < 40);
    assert!((32..10_000).all(|n| (n..=n + n / 4).contains(&Shapes::Few.round(n))));
}

/// A dropout mask, which takes no gradient, on the device of `x`.
fn mask_like(x: &Tensor<2>, seed: u64) -> Tensor<2> {
    noise(x.dims(), seed, &x.device())
}

fn gru_equals_plain(on: &Device) {
    for shapes in [Shapes::Exact, Shapes::Few] {
        let spans = shapes.grid([3, 0, 6, 1]);
        let timeline = Timeline::new(&spans, true, shapes);
        let sizes = [[spans.rows(), 60], [timeline.order.len(), 20], [20, 60]];
        assert_fused_equals_plain(on, sizes, |[x, start, weight]| {
            let mask = mask_like(&start, 7);
            let inputs = [timeline.arrange(x), start, weight * 0.1, mask];
            timeline.restore(gru(inputs, &timeline))
        });
    }
}

fn conditional_gru_equals_plain(on: &Device) {
    let timeline = Timeline::new(&Shapes::Exact.grid([3, 5, 1]), false, Shapes::Exact);
    let sides = [
        Shapes::Exact.grid([4, 19]).picked(&[1, 0, 1]),
        Shapes::Exact.grid([1, 3]).after(23).picked(&[1, 0, 1]),
    ];
    let (gates, keys) = ([20, 60], [27, 20]);
    let sizes = [
        [9, 60],
        [3, 20],
        gates,
        gates,
        [20, 40],
        gates,
        keys,
        keys,
        [2, 20],
    ];
    assert_fused_equals_plain(on, sizes, |inputs| {
        let [
            x,
            start,
            first,
            second,
            query,
            context,
            keys,
            values,
            vectors,
        ] = inputs;
        let conditions = Conditions {
            x,
            masks: [7, 8].map(|seed| mask_like(&start, seed)),
            start,
            recurrent: [first * 0.1, second * 0.1],
            query: query * 0.1,
            context: context * 0.1,
            attention: [keys, values, vectors * 0.3],
        };
        Tensor::cat(
            conditional_gru(conditions, sides.to_vec(), &timeline).into(),
            1,
        )
    });
}

#[test]
fn a_timeline_takes_the_longest_first_and_either_way() {
    let spans = Shapes::Exact.grid([1, 3, 2]);
    let rows = || matrix((0..6).map(|row| row as f32).collect(), 1, &Device::flex());
    for (backwards, expected) in [(false, [1, 4, 0, 2, 5, 3]), (true, [3, 5, 0, 2, 4, 1])] {
        let timeline = Timeline::new(&spans, backwards, Shapes::Exact);
        let arranged = timeline.arrange(rows());
        assert_eq!(values(arranged.clone()), expected.map(|row| row as f32));
        assert_eq!(values(timeline.restore(arranged)), values(rows()));
    }
}

fn span_means_equal_plain(on: &Device) {
    let spans = Shapes::Packed.list([3, 0, 7]);
    assert_fused_equals_plain(on, [[spans.rows(), 1]], |[x]| span_means(x, &spans));
}

/// Runs each of these on the CPU's kernels and on a GPU's.
macro_rules! on_each_device {
    ($($name:ident),+) => {
        mod on_the_cpu {$(
            #[test]
            fn $name() {
                super::$name(&super::Device::flex());
            }
        )+}

        #[cfg(feature = "wgpu")]
        mod on_wgpu {$(
            #[test]
            fn $name() {
                crate::train::tests::wgpu::with_wgpu(|device| super::$name(device.burn()));
            }
        )+}
    };
}

on_each_device!(
    linear_equals_plain,
    layer_norm_equals_plain,
    gelu_equals_plain,
    gather_equals_plain,
    convolution_equals_plain,
    rotation_equals_plain,
    attention_equals_plain,
    pair_scores_equal_plain,
    vocabulary_scores_equal_plain,
    path_attention_equals_plain,
    gru_equals_plain,
    conditional_gru_equals_plain,
    span_means_equal_plain
);

#[cfg(feature = "wgpu")]
#[test]
fn dropout_on_wgpu_has_the_masks_of_the_cpu() {
    crate::train::tests::wgpu::with_wgpu(|device| {
        let [found, expected] = [device.burn().clone(), Device::flex()].map(|device| {
            let [residual, x] =
                [1, 2].map(|seed| noise([30, 7], seed, &device.clone().autodiff()).require_grad());
            let y = Dropout::new(0.25, 7).add(residual, x.clone());
            let gradients = total(y.clone().reshape([-1, 1])).backward();
            [values(y), values(x.grad(&gradients).unwrap())].concat()
        });
        assert_close(&found, &expected, "the output and the gradient");
    });
}
