//! Moving tensors between devices, by way of the host. That needs no library for collectives, and
//! makes a worker that has gone an error and not a panic.

use burn::tensor::Tensor;

use super::Device;
use crate::error::Result;
use crate::ops::matrix;

/// The values of one transfer, at most: a binding or a message to a worker has a limit of size.
const MOST_VALUES: usize = if cfg!(test) { 3000 } else { 16 << 20 };

/// Matrices on the host.
pub(crate) struct Parcel {
    shapes: Vec<[usize; 2]>,
    values: Vec<f32>,
}

impl Parcel {
    /// Waits for the tensors' values, in as few reads as their size allows.
    pub(crate) fn read(tensors: &[Tensor<2>], from: &Device) -> Result<Self> {
        let (mut values, mut pieces, mut size) = (Vec::new(), Vec::new(), 0);
        for x in tensors {
            let flat = x.clone().reshape([1, x.shape().num_elements()]);
            let own = match flat.dims()[1] <= MOST_VALUES {
                true => vec![flat],
                false => flat.split(MOST_VALUES, 1),
            };
            for piece in own {
                if size + piece.dims()[1] > MOST_VALUES {
                    values.extend(from.read(joined(std::mem::take(&mut pieces), 1))?);
                    size = 0;
                }
                size += piece.dims()[1];
                pieces.push(piece);
            }
        }
        if !pieces.is_empty() {
            values.extend(from.read(joined(pieces, 1))?);
        }
        let shapes = tensors.iter().map(Tensor::dims).collect();
        Ok(Self { shapes, values })
    }

    /// The values of each matrix.
    pub(crate) fn each(&self) -> impl Iterator<Item = &[f32]> {
        let mut rest = &self.values[..];
        (self.shapes.iter()).filter_map(move |[rows, columns]| rest.split_off(..rows * columns))
    }

    pub(crate) fn on(&self, device: &Device) -> Vec<Tensor<2>> {
        let upload = |(values, &[_, columns]): (&[f32], &[usize; 2])| {
            let blocks = values.chunks((MOST_VALUES / columns).max(1) * columns);
            let blocks = blocks.map(|block| matrix(block.to_vec(), columns, device.burn()));
            joined(blocks.collect(), 0)
        };
        self.each().zip(&self.shapes).map(upload).collect()
    }
}

impl Device {
    /// Replaces tensors of this device by copies on another.
    pub(crate) fn send<'a>(
        &self,
        tensors: impl Iterator<Item = &'a mut Tensor<2>>,
        to: &Self,
    ) -> Result<()> {
        for x in tensors {
            *x = Parcel::read(std::slice::from_ref(x), self)?
                .on(to)
                .remove(0);
        }
        Ok(())
    }
}

fn joined(mut pieces: Vec<Tensor<2>>, axis: usize) -> Tensor<2> {
    match pieces.len() {
        1 => pieces.remove(0),
        _ => Tensor::cat(pieces, axis),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matrices_of_any_size_arrive_whole() {
        let (cpu, shapes) = (
            Device::cpu(),
            [[2, 3], [100, 70], [1, 3001], [30, 100], [1, 1]],
        );
        let values = shapes.map(|[rows, columns]| {
            Vec::from_iter((0..rows * columns).map(|it| (it + rows) as f32))
        });
        let sent = Vec::from_iter(
            values
                .iter()
                .zip(shapes)
                .map(|(it, [_, columns])| matrix(it.clone(), columns, cpu.burn())),
        );
        let arrived = Parcel::read(&sent, &cpu).unwrap().on(&cpu);
        assert_eq!(Vec::from_iter(arrived.iter().map(Tensor::dims)), shapes);
        assert_eq!(
            Vec::from_iter(arrived.into_iter().map(|it| cpu.read(it).unwrap())),
            values
        );
    }
}
