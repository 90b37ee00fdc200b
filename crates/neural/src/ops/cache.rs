//! The keys and values of every step that a search has taken, in one layer.

use burn::tensor::Tensor;

use super::cpu::{self, View};
use super::path_attention::{on_cpu, path_attention};
use super::{Paths, Shapes};

pub(crate) struct Cache {
    /// On the CPU, where spare rows would have to be filled and would spread over more memory.
    values: [Vec<f32>; 2],
    /// Elsewhere, with spare rows at their end.
    tensors: Option<[Tensor<2>; 2]>,
    rows: usize,
    expected_rows: usize,
}

impl Cache {
    pub(crate) fn new(expected_rows: usize) -> Self {
        Self {
            values: Default::default(),
            tensors: None,
            rows: 0,
            expected_rows,
        }
    }

    /// Appends the keys and values of new steps, and mixes the values along each query's path.
    pub(crate) fn attend(
        &mut self,
        inputs: [Tensor<2>; 3],
        paths: &Paths,
        heads: usize,
    ) -> Tensor<2> {
        if !cpu::takes(&inputs[0]) {
            let [queries, keys, values] = inputs;
            let [keys, values] = self.extend([keys, values]);
            return path_attention([queries, keys, values], paths, heads);
        }
        cpu::infer(inputs, |inputs| {
            let width = inputs[0].columns;
            for (all, new) in self.values.iter_mut().zip(&inputs[1..]) {
                all.reserve((self.expected_rows * width).saturating_sub(all.len()));
                all.extend_from_slice(new.values);
            }
            let [keys, values] = self.values.each_ref().map(|it| View::new(it, width));
            on_cpu(&[inputs[0], keys, values], paths, heads)
        })
    }

    /// Appends rows, and returns all so far, followed by spare ones.
    fn extend(&mut self, new: [Tensor<2>; 2]) -> [Tensor<2>; 2] {
        let ([count, width], device) = (new[0].dims(), new[0].device());
        let (first, end) = (self.rows, self.rows + count);
        let spare = |rows| Tensor::zeros([Shapes::Few.round(rows), width], &device);
        let [keys, values] = match self.tensors.take() {
            Some(stored) if end <= stored[0].dims()[0] => stored,
            Some(stored) => stored.map(|old| Tensor::cat(vec![old, spare(end)], 0)),
            None => [(); 2].map(|()| spare(end.max(self.expected_rows))),
        };
        // Nothing else holds these tensors now, so they are written in place.
        let [new_keys, new_values] = new;
        let stored = [(keys, new_keys), (values, new_values)]
            .map(|(all, new)| all.slice_assign([first..end, 0..width], new));
        (self.tensors, self.rows) = (Some(stored.clone()), end);
        stored
    }
}
