//! Where each segment's rows lie in the matrices of a batch.

use std::ops::Range;
use std::sync::Arc;

use burn::tensor::{Device, Tensor};

use super::{FORBIDDEN, gather, matrix};

/// How a device likes its batches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shapes {
    /// No padding at all: the CPU pays for every row.
    Exact,
    /// Padded to a few sizes: a GPU compiles and tunes a kernel for each shape that it meets.
    Few,
    /// As few sizes, with no padding between segments: our GPU kernels need none.
    Packed,
}

impl Shapes {
    /// The size to allot for `count` items; padding keeps three significant bits.
    pub(crate) fn round(self, count: usize) -> usize {
        match self {
            Self::Exact => count,
            Self::Few | Self::Packed => count
                .max(1)
                .next_multiple_of((count.next_power_of_two() / 8).max(8)),
        }
    }

    /// Pads a list of rows, or of their weights, with zeros.
    pub(crate) fn pad<T: Clone + Default>(self, mut items: Vec<T>) -> Vec<T> {
        items.resize(self.round(items.len()), T::default());
        items
    }

    /// Lays out segments of like length. `Few` gives each the same number of rows, so that
    /// attention needs only a reshape.
    pub(crate) fn grid(self, lengths: impl IntoIterator<Item = usize>) -> Spans {
        if self != Self::Few {
            return self.list(lengths);
        }
        let lengths = self.pad(lengths.into_iter().collect());
        let longest = self.round(lengths.iter().copied().max().unwrap_or(0));
        let starts = (0..).step_by(longest);
        Spans {
            ranges: starts
                .zip(&lengths)
                .map(|(start, length)| start..start + length)
                .collect(),
            rows: lengths.len() * longest,
            longest,
            is_grid: true,
        }
    }

    /// Lays out segments one after another, whatever their lengths.
    pub(crate) fn list(self, lengths: impl IntoIterator<Item = usize>) -> Spans {
        let lengths = self.pad(lengths.into_iter().collect());
        let mut end = 0;
        let ranges = lengths.iter().map(|length| {
            end += length;
            end - length..end
        });
        Spans {
            ranges: ranges.collect(),
            rows: self.round(end),
            longest: self.round(lengths.into_iter().max().unwrap_or(0)),
            is_grid: false,
        }
    }
}

/// The rows of each segment. Rows outside every span are padding, and hold anything finite.
#[derive(Clone, Debug)]
pub(crate) struct Spans {
    ranges: Arc<[Range<usize>]>,
    rows: usize,
    longest: usize,
    is_grid: bool,
}

impl Spans {
    pub(crate) fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// The number of rows, padding included.
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// The length to which every span is padded where they must be alike.
    pub(crate) fn longest(&self) -> usize {
        self.longest
    }

    /// The row of a segment's `index`th item.
    pub(crate) fn row(&self, segment: usize, index: usize) -> u32 {
        (self.ranges[segment].start + index) as u32
    }

    /// One value for each row, from the values of all segments in order.
    pub(crate) fn place<T: Clone + Default>(&self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut placed = vec![T::default(); self.rows];
        for (row, value) in self.ranges.iter().cloned().flatten().zip(values) {
            placed[row] = value;
        }
        placed
    }

    /// The spans of these segments, in this order; one may come many times.
    pub(crate) fn picked(&self, segments: &[u32]) -> Self {
        let pick = |&segment: &u32| self.ranges[segment as usize].clone();
        Self {
            ranges: segments.iter().map(pick).collect(),
            is_grid: false,
            ..*self
        }
    }

    /// The same spans in a matrix that has `rows` other rows before them.
    pub(crate) fn after(&self, rows: usize) -> Self {
        let moved = |range: &Range<usize>| rows + range.start..rows + range.end;
        Self {
            ranges: self.ranges.iter().map(moved).collect(),
            rows: rows + self.rows,
            longest: self.longest,
            is_grid: false,
        }
    }

    /// The start and the end of each span, and last the number of rows.
    pub(crate) fn bounds(&self) -> Vec<u32> {
        let bounds = self.ranges.iter().flat_map(|it| [it.start, it.end]);
        Vec::from_iter(bounds.chain([self.rows]).map(|it| it as u32))
    }

    /// Each row's span, and its share of that span; padding has none of the first.
    #[cfg(feature = "train")]
    pub(crate) fn shares(&self) -> (Vec<u32>, Vec<f32>) {
        let each = self.ranges.iter().zip(0..);
        let each = each.flat_map(|(rows, span)| vec![(span, 1.0 / rows.len() as f32); rows.len()]);
        self.place(each).into_iter().unzip()
    }

    /// `[row, width]` to `[segment, longest, width]`.
    pub(super) fn split(&self, x: Tensor<2>) -> Tensor<3> {
        let shape = [self.ranges.len(), self.longest, x.dims()[1]];
        if self.is_grid {
            return x.reshape(shape);
        }
        let rows = self.for_each_cell(|range, index| (range.start + index) as u32, 0);
        gather(x, &rows).reshape(shape)
    }

    /// `[segment, longest, width]` to `[row, width]`.
    pub(super) fn join(&self, x: Tensor<3>) -> Tensor<2> {
        let [segments, longest, width] = x.dims();
        let x = x.reshape([segments * longest, width]);
        if self.is_grid {
            return x;
        }
        let cells = self.ranges.iter().enumerate().flat_map(|(segment, range)| {
            (0..range.len()).map(move |index| (segment * longest + index) as u32)
        });
        gather(x, &self.place(cells))
    }

    /// `[segment, longest]`: one inside the spans, zero on padding.
    pub(super) fn mask(&self, device: &Device) -> Tensor<2> {
        matrix(self.for_each_cell(|_, _| 1.0, 0.0), self.longest, device)
    }

    /// `[segment, longest]`: added to scores, it forbids the padding.
    pub(super) fn bias(&self, device: &Device) -> Tensor<2> {
        matrix(
            self.for_each_cell(|_, _| 0.0, FORBIDDEN),
            self.longest,
            device,
        )
    }

    fn for_each_cell<T: Copy>(
        &self,
        inside: impl Fn(&Range<usize>, usize) -> T,
        padding: T,
    ) -> Vec<T> {
        let mut cells = vec![padding; self.ranges.len() * self.longest];
        for (range, cells) in self.ranges.iter().zip(cells.chunks_mut(self.longest)) {
            for (index, cell) in cells[..range.len()].iter_mut().enumerate() {
                *cell = inside(range, index);
            }
        }
        cells
    }
}
