//! The safetensors files that hold named matrices. They are read and written a tensor at a time,
//! so that no model is in memory twice.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use burn::tensor::Tensor;
use half::{bf16, f16};
use postedit_corpus::Output;
use safetensors::tensor::{Dtype, Metadata, TensorInfo};

use super::{FORMAT, factors_of, scales_of};
use crate::device::Device;
use crate::error::{Error, Result, versioned};
use crate::ops::cpu::{Layout, Packed};
use crate::ops::{self, Weight};

pub(crate) const WEIGHTS: &str = "model.safetensors";
/// The key of the one note in a file's header. With more, their order would be left to chance.
const NOTE: &str = "postedit";
/// The limit of the format itself.
const LARGEST_HEADER: u64 = 100_000_000;

/// The name, the type and the shape of a tensor.
pub(super) type Entry = (String, Dtype, Vec<usize>);

/// Writes matrices that live on `device`, and a note, whole or not at all.
pub(crate) fn write_file(
    path: &Path,
    weights: impl Iterator<Item = (String, impl Into<Weight>)>,
    note: Option<String>,
    device: &Device,
) -> Result<()> {
    let mut weights = Vec::from_iter(weights.map(|(name, it)| (name, it.into())));
    weights.sort_by(|a, b| a.0.cmp(&b.0));
    let entry = |(name, it): &(String, Weight)| (name.clone(), Dtype::F32, it.dims().to_vec());
    write(
        path,
        weights.iter().map(entry).collect(),
        note,
        |index, file| {
            let values = device.read(weights[index].1.tensor())?;
            file.write_all(bytemuck::cast_slice(&values))
                .map_err(Error::io(path))
        },
    )
}

/// Writes a header, and then has `body` write each of its `entries`.
pub(super) fn write(
    path: &Path,
    entries: Vec<Entry>,
    note: Option<String>,
    mut body: impl FnMut(usize, &mut Output) -> Result<()>,
) -> Result<()> {
    let (count, mut end) = (entries.len(), 0);
    let placed = entries.into_iter().map(|(name, dtype, shape): Entry| {
        let start = end;
        end += shape.iter().product::<usize>() * dtype.bitsize() / 8;
        (
            name,
            TensorInfo {
                dtype,
                shape,
                data_offsets: (start, end),
            },
        )
    });
    let notes = note.map(|note| HashMap::from([(NOTE.to_owned(), note)]));
    let header = Metadata::new(notes, placed.collect()).map_err(|e| Error::damaged(path, e))?;
    let mut header = serde_json::to_vec(&header).map_err(|e| Error::damaged(path, e))?;
    header.resize(header.len().next_multiple_of(8), b' ');
    let mut file = Output::create(path)?;
    let length = (header.len() as u64).to_le_bytes();
    file.write_all(&[&length[..], &header].concat())
        .map_err(Error::io(path))?;
    (0..count).try_for_each(|index| body(index, &mut file))?;
    Ok(file.finish()?)
}

/// An open safetensors file. It is not mapped into memory: a served model would then change, or
/// crash, if its file were overwritten.
pub(crate) struct WeightFile {
    path: PathBuf,
    file: Mutex<File>,
    header: Metadata,
    data_start: u64,
}

impl WeightFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let mut file = File::open(path).map_err(Error::io(path))?;
        let size = file.metadata().map_err(Error::io(path))?.len();
        let (mut length, cut) = ([0; 8], || {
            Error::damaged(path, "it is cut short, or no safetensors")
        });
        file.read_exact(&mut length).map_err(|_| cut())?;
        let length = Some(u64::from_le_bytes(length)).filter(|&it| it <= LARGEST_HEADER.min(size));
        let mut header = vec![0; length.ok_or_else(cut)? as usize];
        file.read_exact(&mut header).map_err(|_| cut())?;
        let data_start = 8 + header.len() as u64;
        let header: Metadata =
            serde_json::from_slice(&header).map_err(|e| Error::damaged(path, e))?;
        if data_start.checked_add(header.data_len() as u64) != Some(size) {
            return Err(cut());
        }
        Ok(Self {
            path: path.to_owned(),
            file: Mutex::new(file),
            header,
            data_start,
        })
    }

    pub(crate) fn note(&self) -> Option<&str> {
        self.header
            .metadata()
            .as_ref()?
            .get(NOTE)
            .map(String::as_str)
    }

    /// Without the factors of its `int8` matrices.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = self.header.offset_keys();
        let of = |name: &String| [scales_of(name)].into_iter().chain(factors_of(name));
        let factors = Vec::from_iter(names.iter().flat_map(of).filter(|it| self.has(it)));
        names.retain(|name| !factors.contains(name));
        names
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.header.info(name).is_some()
    }

    pub(crate) fn info(&self, name: &str) -> Result<&TensorInfo> {
        self.header
            .info(name)
            .ok_or_else(|| self.damaged(name, "is missing"))
    }

    /// A tensor as it lies in the file.
    pub(crate) fn stored(&self, name: &str) -> Result<(&TensorInfo, Vec<u8>)> {
        let info = self.info(name)?;
        Ok((
            info,
            self.cells(info, 0..info.data_offsets.1 - info.data_offsets.0)?,
        ))
    }

    fn cells<T: bytemuck::Pod>(&self, info: &TensorInfo, cells: Range<usize>) -> Result<Vec<T>> {
        let mut values = vec![T::zeroed(); cells.len()];
        let start = self.data_start + (info.data_offsets.0 + cells.start * size_of::<T>()) as u64;
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))
            .and_then(|_| file.read_exact(bytemuck::cast_slice_mut(&mut values)))
            .map_err(Error::io(&self.path))?;
        Ok(values)
    }

    /// The factors of the rows and of the columns of an `int8` matrix, if it is one.
    fn scales(&self, name: &str) -> Result<Option<[Vec<f32>; 2]>> {
        let info = self.info(name)?;
        let (Dtype::I8, &[rows, columns]) = (info.dtype, &info.shape[..]) else {
            return Ok(None);
        };
        if !self.is_for_products(name)? {
            return Ok(Some([
                self.shaped(&scales_of(name), &[rows, 1])?,
                vec![1.0; columns],
            ]));
        }
        let [of_rows, of_columns] = factors_of(name);
        Ok(Some([
            self.shaped(&of_rows, &[rows, 1])?,
            self.shaped(&of_columns, &[1, columns])?,
        ]))
    }

    /// Whether a matrix is multiplied in whole numbers. A file of the first format has no note.
    fn is_for_products(&self, name: &str) -> Result<bool> {
        match self.note() {
            Some(note) => {
                let _: serde::de::IgnoredAny = versioned(note, FORMAT, &self.path)?;
                Ok(self.has(&factors_of(name)[0]))
            }
            None => Ok(false),
        }
    }

    /// Some of a tensor's numbers, however they are stored. Of a matrix, they are whole rows.
    fn floats(
        &self,
        name: &str,
        cells: Range<usize>,
        scales: Option<&[Vec<f32>; 2]>,
    ) -> Result<Vec<f32>> {
        let info = self.info(name)?;
        let halves = |widen: fn(u16) -> f32| {
            let halves = self.cells::<u16>(info, cells.clone());
            halves.map(|all| all.into_iter().map(widen).collect())
        };
        let values: Vec<f32> = match (info.dtype, scales) {
            (Dtype::F32, _) => self.cells(info, cells)?,
            (Dtype::F16, _) => halves(|bits| f16::from_bits(bits).into())?,
            (Dtype::BF16, _) => halves(|bits| bf16::from_bits(bits).into())?,
            (_, Some([rows, columns])) => {
                let (width, levels) =
                    (columns.len().max(1), self.cells::<i8>(info, cells.clone())?);
                let mut values = Vec::with_capacity(levels.len());
                for (levels, row) in levels.chunks(width).zip(&rows[cells.start / width..]) {
                    values.extend(
                        levels
                            .iter()
                            .zip(columns)
                            .map(|(&it, column)| f32::from(it) * row * column),
                    );
                }
                values
            }
            (other, _) => return Err(self.damaged(name, format!("holds {other}, not weights"))),
        };
        if values
            .iter()
            .fold(false, |found, value| found | !value.is_finite())
        {
            return Err(self.damaged(name, "holds numbers that are not finite"));
        }
        Ok(values)
    }

    /// A tensor's shape and numbers.
    pub(crate) fn values(&self, name: &str) -> Result<(Vec<usize>, Vec<f32>)> {
        let (shape, scales) = (self.info(name)?.shape.clone(), self.scales(name)?);
        let values = self.floats(name, 0..shape.iter().product(), scales.as_ref())?;
        Ok((shape, values))
    }

    pub(crate) fn matrix(&self, name: &str, shape: [usize; 2], on: &Device) -> Result<Tensor<2>> {
        Ok(ops::matrix(self.shaped(name, &shape)?, shape[1], on.burn()))
    }

    /// A matrix that will only be read, on the CPU.
    pub(crate) fn packed(&self, name: &str, layout: Layout) -> Result<Weight> {
        let shape = layout.shape;
        let (info, cells) = (self.of_shape(name, &shape)?, |rows: Range<usize>| {
            rows.start * shape[1]..rows.end * shape[1]
        });
        let packed = match self.scales(name)? {
            Some(scales) if self.is_for_products(name)? => {
                Packed::of_levels(layout, scales, &|rows| self.cells(info, cells(rows)))
            }
            scales => Packed::of_floats(layout, &|rows| {
                self.floats(name, cells(rows), scales.as_ref())
            }),
        };
        Ok(Weight::Packed(Arc::new(packed?)))
    }

    pub(crate) fn shaped(&self, name: &str, shape: &[usize]) -> Result<Vec<f32>> {
        self.of_shape(name, shape)?;
        Ok(self.values(name)?.1)
    }

    fn of_shape(&self, name: &str, shape: &[usize]) -> Result<&TensorInfo> {
        match self.info(name)? {
            info if info.shape == shape => Ok(info),
            info => Err(self.damaged(name, format!("is {:?}, not {shape:?}", info.shape))),
        }
    }

    fn damaged(&self, name: &str, problem: impl std::fmt::Display) -> Error {
        Error::damaged(&self.path, format!("`{name}` {problem}"))
    }
}
