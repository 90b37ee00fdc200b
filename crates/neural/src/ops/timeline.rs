//! The order in which a recurrent layer takes the rows of a batch.

use std::cmp::Reverse;
use std::ops::Range;

use burn::tensor::Tensor;

use super::{Shapes, Spans, gather};

/// Sequences side by side: the first row of each, then the second of each, and so on. The longest
/// come first, so those that still go on at a step are always the first few.
#[derive(Clone)]
pub(crate) struct Timeline {
    /// The sequence in each place of a step.
    pub(crate) order: Vec<u32>,
    /// The arranged rows of each step.
    pub(super) steps: Vec<Range<usize>>,
    /// Where each arranged row comes from, and where each row has gone.
    sources: Vec<u32>,
    places: Vec<u32>,
}

impl Timeline {
    /// Reads each span from its first row to its last, or `backwards`. With few shapes, a sequence
    /// that has ended goes on over padding.
    pub(crate) fn new(spans: &Spans, backwards: bool, shapes: Shapes) -> Self {
        let ranges = spans.ranges();
        let mut order: Vec<u32> = (0..ranges.len() as u32).collect();
        order.sort_by_key(|&sequence| Reverse(ranges[sequence as usize].len()));
        let length = match ranges.iter().map(Range::len).max() {
            None | Some(0 | 1) => 1,
            Some(length) => shapes.round(length),
        };
        let (mut steps, mut sources, mut places) = (Vec::new(), Vec::new(), vec![0; spans.rows()]);
        for step in 0..length {
            let first = sources.len();
            for &sequence in &order {
                let mut rows = ranges[sequence as usize].clone();
                match if backwards {
                    rows.nth_back(step)
                } else {
                    rows.nth(step)
                } {
                    Some(row) => {
                        places[row] = sources.len() as u32;
                        sources.push(row as u32);
                    }
                    None if shapes != Shapes::Exact => sources.push(0),
                    None => break,
                }
            }
            steps.push(first..sources.len());
        }
        Self {
            order,
            steps,
            sources,
            places,
        }
    }

    /// From rows by sequence to rows by step.
    pub(crate) fn arrange(&self, x: Tensor<2>) -> Tensor<2> {
        gather(x, &self.sources)
    }

    /// The rows of each of `steps`. The gradient of a slice is as large as what it was cut from,
    /// so cutting in halves keeps the backward pass from being quadratic.
    pub(super) fn cut(x: Tensor<2>, steps: &[Range<usize>]) -> Vec<Tensor<2>> {
        if steps.len() == 1 {
            return vec![x];
        }
        let (first, (early, late)) = (steps[0].start, steps.split_at(steps.len() / 2));
        let half = |half: &[Range<usize>]| {
            let rows = half[0].start - first..half[half.len() - 1].end - first;
            Self::cut(x.clone().narrow(0, rows.start, rows.len()), half)
        };
        [early, late].map(half).concat()
    }

    /// From rows by step to rows by sequence.
    pub(crate) fn restore(&self, x: Tensor<2>) -> Tensor<2> {
        gather(x, &self.places)
    }
}
