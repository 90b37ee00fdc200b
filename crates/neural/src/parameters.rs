//! The parameters of a network that is used, and no longer trained.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use burn::tensor::Tensor;

use crate::device::Device;
use crate::error::Result;
use crate::layers::{Builder, Slot};
use crate::ops::Weight;
use crate::ops::cpu::Packed;
use crate::storage::{Levels, WEIGHTS, WeightFile, write_file};

/// By name. The network shares them.
pub(crate) struct Parameters(pub(crate) Vec<(String, Weight)>);

impl Parameters {
    /// Gives `build` whatever `read` finds for each parameter.
    pub(crate) fn supply<T>(
        on: &Device,
        mut read: impl FnMut(&Slot) -> Result<Weight>,
        build: impl FnOnce(Builder) -> Result<T>,
    ) -> Result<(T, Self)> {
        let mut all = Vec::new();
        let mut supply = |slot: Slot| read(&slot).inspect(|it| all.push((slot.name, it.clone())));
        let network = on.guard(|| build(Builder::new(&mut supply, on.burn())))?;
        Ok((network, Self(all)))
    }

    /// Writes them in f32, into a folder that exists.
    pub(crate) fn save(&self, folder: &Path, device: &Device) -> Result<()> {
        write_file(&folder.join(WEIGHTS), self.0.iter().cloned(), None, device)
    }

    pub(crate) fn count(&self) -> usize {
        let sizes = self.0.iter().map(|(_, it)| it.dims());
        sizes.map(|[rows, columns]| rows * columns).sum()
    }
}

/// A parameter of a file, packed where that serves.
pub(crate) fn stored(file: &WeightFile, slot: &Slot, on: &Device) -> Result<Weight> {
    match slot.layout.filter(|_| on.is_cpu()) {
        Some(layout) => file.packed(&slot.name, layout),
        None => file.matrix(&slot.name, slot.shape, on).map(Weight::Tensor),
    }
}

/// A tensor, packed where that serves, and then perhaps for products in whole numbers.
pub(crate) fn packed(tensor: Tensor<2>, slot: &Slot, in_int8: bool, on: &Device) -> Result<Weight> {
    let Some(layout) = slot.layout.filter(|_| on.is_cpu()) else {
        return Ok(Weight::Tensor(tensor));
    };
    let (values, columns) = (on.read(tensor)?, slot.shape[1]);
    let cells = |rows: Range<usize>| rows.start * columns..rows.end * columns;
    let packed = if in_int8 {
        let Levels { levels, scales } = Levels::of(&values, layout);
        Packed::of_levels(layout, scales, &|rows| Ok(levels[cells(rows)].to_vec()))
    } else {
        Packed::of_floats(layout, &|rows| Ok(values[cells(rows)].to_vec()))
    };
    Ok(Weight::Packed(Arc::new(packed?)))
}
