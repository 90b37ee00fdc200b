//! Weights that are only read, laid out once in the order in which a product reads them.

use std::borrow::Cow;

use super::int8::{GROUP, Quantized, STEP};
use super::matmul::multiply_panels;
use super::simd::{LANES, Line};
use super::{Matrix, View};
use crate::error::Result;

/// The rows that are read at a time, so that a large table is never held twice.
const ROWS_READ: usize = 64 * LANES;

/// A matrix, in panels of [`LANES`] outputs.
pub(crate) struct Packed {
    layout: Layout,
    values: Values,
}

enum Values {
    /// `[panel, input, output in the panel]`.
    F32(Vec<Line>),
    Int8(Quantized),
}

/// The shape of a matrix, and which way it is multiplied.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) shape: [usize; 2],
    /// Whether its rows are the outputs, as in a table that states are scored against.
    pub(crate) is_table: bool,
}

impl Layout {
    /// From what belongs to (rows, columns) to what belongs to (inputs, outputs), and back.
    pub(crate) fn turned<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        if self.is_table {
            [second, first]
        } else {
            [first, second]
        }
    }

    /// The length of a panel, where inputs come in groups of `SIDE`.
    fn panel<const SIDE: usize>(self) -> usize {
        let [inputs, _] = self.turned(self.shape);
        inputs.next_multiple_of(if SIDE == 1 { 1 } else { STEP }) * LANES
    }

    fn length<const SIDE: usize>(self) -> usize {
        self.panel::<SIDE>() * self.turned(self.shape)[1].div_ceil(LANES)
    }

    /// Where each cell of a row lies.
    #[inline(always)]
    fn places<const SIDE: usize>(self, row: usize) -> impl Iterator<Item = usize> {
        let panel = self.panel::<SIDE>();
        (0..self.shape[1]).map(move |column| {
            let [input, output] = self.turned([row, column]);
            output / LANES * panel + (input / SIDE * LANES + output % LANES) * SIDE + input % SIDE
        })
    }

    fn fill<T: Copy, const SIDE: usize>(self, panels: &mut [T], read: Rows<T>) -> Result<()> {
        let [rows, columns] = self.shape;
        for first in (0..rows).step_by(ROWS_READ) {
            let values = read(first..rows.min(first + ROWS_READ))?;
            for (values, row) in values.chunks(columns).zip(first..) {
                for (place, &value) in self.places::<SIDE>(row).zip(values) {
                    panels[place] = value;
                }
            }
        }
        Ok(())
    }
}

/// Gives some rows of a matrix.
type Rows<'a, T> = &'a dyn Fn(std::ops::Range<usize>) -> Result<Vec<T>>;

impl Packed {
    pub(crate) fn of_floats(layout: Layout, read: Rows<f32>) -> Result<Self> {
        let mut lines = Line::zeros::<f32>(layout.length::<1>());
        layout.fill::<_, 1>(bytemuck::cast_slice_mut(&mut lines), read)?;
        let values = Values::F32(lines);
        Ok(Self { layout, values })
    }

    /// A weight is its level times the `scales` of its row and of its column.
    pub(crate) fn of_levels(layout: Layout, scales: [Vec<f32>; 2], read: Rows<i8>) -> Result<Self> {
        let mut levels = Line::zeros::<i8>(layout.length::<GROUP>());
        layout.fill::<_, GROUP>(bytemuck::cast_slice_mut(&mut levels), read)?;
        let values = Values::Int8(Quantized::new(levels, layout.turned(scales)));
        Ok(Self { layout, values })
    }

    pub(crate) fn shape(&self) -> [usize; 2] {
        self.layout.shape
    }

    /// Those rows of the matrix as it was given.
    pub(crate) fn rows(&self, rows: impl ExactSizeIterator<Item = usize>) -> Matrix {
        let (layout, mut found) = (self.layout, Matrix::zeros(rows.len(), self.shape()[1]));
        for (found, row) in found.rows_mut().zip(rows) {
            match &self.values {
                Values::F32(lines) => {
                    let panels: &[f32] = bytemuck::cast_slice(lines);
                    for (found, place) in found.iter_mut().zip(layout.places::<1>(row)) {
                        *found = panels[place];
                    }
                }
                Values::Int8(it) => {
                    let [of_rows, of_columns] =
                        layout.turned([&it.input_scales, &it.output_scales]);
                    let levels: &[i8] = bytemuck::cast_slice(&it.levels);
                    let cells = layout.places::<GROUP>(row).zip(of_columns);
                    for (found, (place, scale)) in found.iter_mut().zip(cells) {
                        *found = f32::from(levels[place]) * of_rows[row] * scale;
                    }
                }
            }
        }
        found
    }

    /// `x · self + bias`, where a table is transposed. Floats are summed in parts of so many
    /// inputs, and then the parts.
    pub(crate) fn multiply(&self, x: View, bias: Option<View>, part: usize) -> Matrix {
        let [inputs, outputs] = self.layout.turned(self.shape());
        assert_eq!(x.columns, inputs);
        let bias = bias.map_or_else(|| Cow::Owned(vec![0.0; outputs]), |it| it.values.into());
        match &self.values {
            Values::F32(lines) => multiply_panels(x, bytemuck::cast_slice(lines), &bias, part),
            Values::Int8(quantized) => quantized.multiply(x, &bias),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::ops::cpu::matmul::multiply;
    use crate::random;

    #[test]
    fn packed_floats_give_the_same_bits_and_levels_nearly_the_same_product() {
        let mut rng = random::seeded(&[1]);
        for case in 0..40 {
            let tallest = if case < 2 { 2 * ROWS_READ } else { 300 };
            let [count, rows, columns] = [30, tallest, 300].map(|most| rng.random_range(1..most));
            let (shape, is_table) = ([rows, columns], case % 2 == 0);
            let layout = Layout { shape, is_table };
            let levels = Vec::from_iter((0..rows * columns).map(|_| rng.random_range(-63..=63i8)));
            let mut noise = |count| Vec::from_iter((0..count).map(|_| rng.random_range(0.5..1f32)));
            let (scales, inputs) = (shape.map(&mut noise), layout.turned(shape)[0]);
            let x = Vec::from_iter(noise(count * inputs).iter().map(|it| it - 0.7));
            let weight = |at: usize| {
                f32::from(levels[at]) * scales[0][at / columns] * scales[1][at % columns]
            };
            let floats = Vec::from_iter((0..levels.len()).map(weight));

            let (x, plain) = (View::new(&x, inputs), View::new(&floats, columns));
            let expected = multiply(x, if is_table { plain.transpose() } else { plain });
            let cells = |rows: std::ops::Range<usize>| rows.start * columns..rows.end * columns;
            let exact =
                Packed::of_floats(layout, &|rows| Ok(floats[cells(rows)].to_vec())).unwrap();
            let rounded = Packed::of_levels(layout, scales.clone(), &|rows| {
                Ok(levels[cells(rows)].to_vec())
            })
            .unwrap();
            assert_eq!(exact.multiply(x, None, usize::MAX).values, expected.values);
            // An input is off by at most half a step of 0.5 / 127, and the errors mostly cancel.
            let tolerance = 4.0 * 0.002 * 36.0 * (inputs as f32).sqrt();
            for product in [
                exact.multiply(x, None, 128),
                rounded.multiply(x, None, usize::MAX),
            ] {
                for (found, expected) in product.values.iter().zip(&expected.values) {
                    assert!(
                        (found - expected).abs() < tolerance,
                        "{found} for {expected}"
                    );
                }
            }
            for packed in [exact, rounded] {
                assert_eq!(packed.rows(0..rows).values, floats);
            }
        }
    }
}
