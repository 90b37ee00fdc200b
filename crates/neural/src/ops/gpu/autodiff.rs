//! Registers the backward pass of GPU kernels in Burn's graph.

use burn::tensor::Tensor;

/// From the gradient of an output, and which inputs need theirs, to those gradients.
pub(super) trait Derivative<const N: usize>:
    Fn(Tensor<2>, [bool; N]) -> [Option<Tensor<2>>; N] + Send + Sync + 'static
{
}

impl<const N: usize, D> Derivative<N> for D where
    D: Fn(Tensor<2>, [bool; N]) -> [Option<Tensor<2>>; N] + Send + Sync + 'static
{
}

/// Applies `forward`, which sees its inputs without their graph, and returns its derivative too.
pub(super) fn differentiable<const N: usize, D: Derivative<N>>(
    inputs: [Tensor<2>; N],
    forward: impl FnOnce([Tensor<2>; N]) -> (Tensor<2>, D),
) -> Tensor<2> {
    #[cfg(feature = "train")]
    if let Some(strategy) = (inputs.iter()).find_map(Tensor::gradient_checkpointing_strategy) {
        return graph::record(strategy, inputs, forward);
    }
    forward(inputs).0
}

#[cfg(feature = "train")]
mod graph {
    use std::fmt;
    use std::sync::Arc;

    use burn::backend::autodiff::checkpoint::base::Checkpointer;
    use burn::backend::autodiff::checkpoint::strategy::{BalancedCheckpointing, NoCheckpointing};
    use burn::backend::autodiff::grads::Gradients;
    use burn::backend::autodiff::ops::{Backward, Ops, OpsKind};
    use burn::backend::{Autodiff, Cube};
    use burn::tensor::{GradientCheckpointingStrategy, Tensor};

    use super::Derivative;
    use crate::ops::gpu::launch::ON_A_GPU;

    pub(super) fn record<const N: usize, D: Derivative<N>>(
        strategy: GradientCheckpointingStrategy,
        inputs: [Tensor<2>; N],
        forward: impl FnOnce([Tensor<2>; N]) -> (Tensor<2>, D),
    ) -> Tensor<2> {
        let inputs = inputs.map(|x| x.autodiff().with_gradient_checkpointing_strategy(strategy));
        let (output, derivative) = forward(inputs.clone().map(Tensor::without_autodiff));
        let output = output.try_into_primitive::<Cube>().expect(ON_A_GPU);
        // Burn has the strategy in its types.
        macro_rules! record {
            ($strategy:ty) => {{
                let tracked = |x: Tensor<2>| x.try_into_primitive::<Autodiff<Cube, $strategy>>();
                let nodes = inputs.map(|x| tracked(x).expect(ON_A_GPU).node());
                let output = match Step.prepare::<$strategy>(nodes).compute_bound().stateful() {
                    OpsKind::Tracked(step) => step.finish(State(Arc::new(derivative)), output),
                    OpsKind::UnTracked(step) => step.finish(output),
                };
                Tensor::from_primitive::<Autodiff<Cube, $strategy>>(output)
            }};
        }
        match strategy == GradientCheckpointingStrategy::Balanced {
            true => record!(BalancedCheckpointing),
            false => record!(NoCheckpointing),
        }
    }

    #[derive(Debug)]
    struct Step;

    #[derive(Clone)]
    struct State<const N: usize>(Arc<dyn Derivative<N>>);

    impl<const N: usize> fmt::Debug for State<N> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("Derivative")
        }
    }

    impl<const N: usize> Backward<Cube, N> for Step {
        type State = State<N>;

        fn backward(self, ops: Ops<State<N>, N>, gradients: &mut Gradients, _: &mut Checkpointer) {
            let output = Tensor::from_primitive::<Cube>(gradients.consume::<Cube>(&ops.node));
            let found = (ops.state.0)(output, ops.parents.each_ref().map(Option::is_some));
            for (parent, gradient) in ops.parents.into_iter().zip(found) {
                if let Some((parent, gradient)) = parent.zip(gradient) {
                    let gradient = gradient.try_into_primitive::<Cube>().expect(ON_A_GPU);
                    gradients.register::<Cube>(parent.id, gradient);
                }
            }
        }
    }
}
