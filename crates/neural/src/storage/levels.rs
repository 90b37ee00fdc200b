//! Rounding a matrix for products in whole numbers.

use crate::ops::cpu::{Layout, TOP_WEIGHT};

/// A matrix as `levels`, each times the factor of its row and that of its column.
pub(crate) struct Levels {
    pub(crate) levels: Vec<i8>,
    pub(crate) scales: [Vec<f32>; 2],
}

impl Levels {
    /// Transformers have a few inputs that are always large, with small weights. Scaling each input
    /// by its weights shrinks those, so that they do not coarsen the others when a row is rounded.
    pub(crate) fn of(values: &[f32], layout: Layout) -> Self {
        let [rows, columns] = layout.shape;
        let mut scales = [vec![1.0f32; rows], vec![1.0; columns]];
        let [inputs, outputs] = layout.turned([0, 1]);
        for side in [outputs, inputs, outputs] {
            let mut peaks = vec![f32::MIN_POSITIVE.sqrt(); layout.shape[side]];
            for (row, values) in values.chunks(columns).enumerate() {
                for (column, value) in values.iter().enumerate() {
                    let place = [row, column];
                    let size = value.abs() / scales[1 - side][place[1 - side]];
                    peaks[place[side]] = size.max(peaks[place[side]]);
                }
            }
            scales[side] = peaks;
        }
        for scale in &mut scales[outputs] {
            *scale /= f32::from(TOP_WEIGHT);
        }
        let mut levels = Vec::with_capacity(values.len());
        for (values, row) in values.chunks(columns).zip(&scales[0]) {
            let level = |(value, column): (&f32, &f32)| (value / row / column).round() as i8;
            levels.extend(values.iter().zip(&scales[1]).map(level));
        }
        Self { levels, scales }
    }
}
