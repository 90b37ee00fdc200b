//! The conditional GRU over whole sequences: at each step a GRU reads the last subword, its state
//! attends to the inputs, and a second GRU reads the context.

use std::ops::Range;

use burn::tensor::Tensor;

use super::additive::{Additive, Attended, PlainSide};
use super::cpu::matmul::multiply;
use super::cpu::simd::add_scaled;
use super::cpu::{self, Gradient, Kernel, Matrix, View};
use super::gru::{Turn, Unrolled, first_rows, masked, plain_turn};
use super::{Spans, Timeline, linear};

/// What [`conditional_gru`] works on. Sequences are in the order of the timeline.
pub(crate) struct Conditions {
    /// The projected subwords, `[arranged row, 3 * width]`.
    pub(crate) x: Tensor<2>,
    pub(crate) start: Tensor<2>, // [sequence, width]
    /// From the state to the first GRU's gates, and to the second's: `[width, 3 * width]` each.
    pub(crate) recurrent: [Tensor<2>; 2],
    pub(crate) query: Tensor<2>,   // [width, side * width]
    pub(crate) context: Tensor<2>, // [width, 3 * width]
    /// The keys and the values `[input row, width]` of all sides, and the vectors `[side, width]`.
    pub(crate) attention: [Tensor<2>; 3],
    /// Dropout masks for the state and for the context: `[sequence, width]` each.
    pub(crate) masks: [Tensor<2>; 2],
}

/// The states and the dropped contexts `[arranged row, 2 * width]`, and the scores
/// `[arranged row, longest]` of the first side. A side has a span of keys for each sequence.
pub(crate) fn conditional_gru(
    conditions: Conditions,
    sides: Vec<Spans>,
    timeline: &Timeline,
) -> [Tensor<2>; 2] {
    let (width, longest) = (conditions.start.dims()[1], sides[0].longest());
    let layout = Layout {
        steps: timeline.steps.clone(),
        sides,
    };
    if !cpu::takes(&conditions.x) {
        return layout.plain(conditions);
    }
    let Conditions {
        x,
        start,
        recurrent: [first, second],
        query,
        context,
        attention: [keys, values, vectors],
        masks: [state_mask, context_mask],
    } = conditions;
    let inputs = [
        x,
        start,
        first,
        second,
        query,
        context,
        keys,
        values,
        vectors,
        state_mask,
        context_mask,
    ];
    let all = cpu::run(layout, inputs);
    [
        all.clone().narrow(1, 0, 2 * width),
        all.narrow(1, 2 * width, longest),
    ]
}

struct Layout {
    steps: Vec<Range<usize>>,
    sides: Vec<Spans>,
}

impl Layout {
    fn plain(&self, of: Conditions) -> [Tensor<2>; 2] {
        let (width, [keys, values, vectors]) = (of.start.dims()[1], of.attention);
        let side = |(side, spans)| {
            let vector = vectors.clone().narrow(0, side, 1);
            PlainSide::new([keys.clone(), values.clone(), vector], spans)
        };
        let sides: Vec<_> = self.sides.iter().enumerate().map(side).collect();
        let (mut state, mut outputs, mut first_scores) = (of.start, Vec::new(), Vec::new());
        for x in Timeline::cut(of.x, &self.steps) {
            let [before, state_mask, context_mask] =
                [&state, &of.masks[0], &of.masks[1]].map(|all| first_rows(all, x.dims()[0]));
            let [first, second] = of.recurrent.clone();
            let between = plain_turn([x, before, first, state_mask.clone()]);

            let queries = linear(between.clone(), of.query.clone(), None);
            let attend =
                |side: usize| sides[side].attend(queries.clone().narrow(1, side * width, width));
            let [context, scores] = attend(0);
            let context = (1..sides.len()).fold(context, |sum, side| {
                let [context, _] = attend(side);
                sum + context
            }) * context_mask;

            let x = linear(context.clone(), of.context.clone(), None);
            state = plain_turn([x, between, second, state_mask]);
            outputs.push(Tensor::cat(vec![state.clone(), context], 1));
            first_scores.push(scores);
        }
        [outputs, first_scores].map(|steps| Tensor::cat(steps, 0))
    }

    fn attention<'a>(&'a self, inputs: &[View<'a>]) -> Additive<'a> {
        Additive {
            sides: &self.sides,
            keys: inputs[6],
            values: inputs[7],
            vectors: inputs[8],
        }
    }
}

/// One step, as its backward pass needs it.
struct Step {
    turns: [Turn; 2],
    between: Matrix,
    queries: Matrix,
    attended: Attended,
    contexts: Matrix,
}

impl Kernel for Layout {
    type Saved = Vec<Step>;

    fn forward(&self, inputs: &[View]) -> (Matrix, Self::Saved) {
        let [x, start, first, second, query, context] = std::array::from_fn(|i| inputs[i]);
        let (state_mask, context_mask, width) = (inputs[9], inputs[10], start.columns);
        let mut y = Matrix::zeros(x.rows, 2 * width + self.sides[0].longest());
        let mut state = Matrix::copy_of(start);
        let step = |rows: &Range<usize>| {
            let (between, first) =
                Turn::new([x.run(rows.clone()), state.view(), first, state_mask]);
            let queries = multiply(between.view(), query);
            let attended = self.attention(inputs).forward(queries.view());
            let contexts = masked(attended.contexts.view(), context_mask);
            let x = multiply(contexts.view(), context);
            let (after, second) = Turn::new([x.view(), between.view(), second, state_mask]);

            y.put([rows.start, 0], after.view());
            y.put([rows.start, width], contexts.view());
            y.put([rows.start, 2 * width], attended.scores.view());
            state = after;
            Step {
                turns: [first, second],
                between,
                queries,
                attended,
                contexts,
            }
        };
        let steps = self.steps.iter().map(step).collect();
        (y, steps)
    }

    fn backward(&self, inputs: &[View], steps: &Self::Saved, dy: View) -> Vec<Gradient> {
        let zeros = |input: usize| Matrix::zeros_like(inputs[input]);
        let mut weights = [2, 3, 4, 5].map(|input| Unrolled::new(inputs[input]));
        let [first, second, query, context] = &mut weights;
        let (mut dx, mut dstate, mut dattention) = (zeros(0), zeros(1), [6, 7, 8].map(zeros));
        let (state_mask, context_mask, width) = (inputs[9], inputs[10], dstate.columns);
        for (rows, step) in self.steps.iter().zip(steps).rev() {
            let dy = dy.run(rows.clone());
            for (dstate, dy) in dstate.rows_mut().zip(dy.rows()) {
                add_scaled(dstate, 1.0, dy);
            }
            let dgates = step.turns[1].backward(&mut dstate, second, state_mask);
            let mut dcontexts = context.backward(step.contexts.view(), dgates.view());
            for (dcontext, dy) in dcontexts.rows_mut().zip(dy.rows()) {
                add_scaled(dcontext, 1.0, &dy[width..]);
            }
            let dqueries = self.attention(inputs).backward(
                (step.queries.view(), &step.attended),
                [
                    masked(dcontexts.view(), context_mask).view(),
                    dy.block(0..dy.rows, 2 * width..dy.columns),
                ],
                &mut dattention,
            );
            let dbetween = query.backward(step.between.view(), dqueries.view());
            add_scaled(&mut dstate.values, 1.0, &dbetween.values);
            let dstep = step.turns[0].backward(&mut dstate, first, state_mask);
            dx.put([rows.start, 0], dstep.view());
        }
        let gradients = [dx, dstate].into_iter();
        let gradients = gradients.chain(weights.map(|weight| weight.dweight));
        let gradients = gradients.chain(dattention).chain([9, 10].map(zeros));
        gradients.map(Gradient::New).collect()
    }
}
