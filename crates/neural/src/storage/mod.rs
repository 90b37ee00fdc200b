//! Weights in fewer bits. Any device can widen them again as it reads them.

mod file;
mod levels;

use std::fmt;
use std::io::Write;
use std::path::Path;

use half::f16;
use safetensors::tensor::Dtype;
use serde::{Deserialize, Serialize};

use self::file::Entry;
use crate::error::{Error, Result};
use crate::ops::cpu::Layout;

pub(crate) use file::{WEIGHTS, WeightFile, write_file};
pub(crate) use levels::Levels;

/// Of a file of `int8` weights.
const FORMAT: u32 = 2;
const FACTORS: [&str; 2] = [".rows", ".columns"];

/// A matrix with fewer rows or columns stays as it is. Biases, gains and the last layer of a
/// head weigh next to nothing, and their errors are not averaged away.
const NARROWEST: usize = 8;
/// Below this, rounding a product's inputs takes longer than whole numbers save.
const NARROWEST_PRODUCT: usize = 64;

/// How a file holds a network's matrices, from the finest to the coarsest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Storage {
    /// As they were trained.
    #[default]
    F32,
    /// In IEEE half precision.
    F16,
    /// As whole numbers from -127 to 127, and in `NAME.scale` a factor for each row.
    Int8,
}

impl fmt::Display for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::F32 => "f32",
            Self::F16 => "f16",
            Self::Int8 => "int8",
        })
    }
}

/// A tensor on its way into a file, and its bytes.
type Stored = (Entry, Vec<u8>);

impl Storage {
    /// Copies a safetensors file, with its matrices stored in this way. They are widened to `f32`
    /// as they are read.
    pub fn repack(self, from: &Path, to: &Path) -> Result<()> {
        rewrite(from, to, |name, shape, values| {
            self.pack(name, shape, values)
        })
    }

    /// The same, but wide `int8` matrices are in the second format, which stays small in memory and is
    /// multiplied in whole numbers on the CPU. Its levels are from -63 to 63, with a factor for each
    /// row in `NAME.rows` and for each column in `NAME.columns`.
    pub fn repack_for_products(self, from: &Path, to: &Path) -> Result<()> {
        if self != Self::Int8 {
            return self.repack(from, to);
        }
        rewrite(from, to, |name, shape, values| {
            let Some(shape) = wider(&shape, NARROWEST_PRODUCT) else {
                return self.pack(name, shape, values);
            };
            let is_table = !name.ends_with("weight");
            let Levels { levels, scales } = Levels::of(values, Layout { shape, is_table });
            let [rows, columns] = factors_of(&name);
            vec![
                floats(rows, vec![shape[0], 1], &scales[0]),
                floats(columns, vec![1, shape[1]], &scales[1]),
                (
                    (name, Dtype::I8, shape.to_vec()),
                    levels.into_iter().map(i8::cast_unsigned).collect(),
                ),
            ]
        })
    }

    fn pack(self, name: String, shape: Vec<usize>, values: &[f32]) -> Vec<Stored> {
        match (self, wider(&shape, NARROWEST)) {
            (Self::F16, Some(_)) if peak(values) <= f16::MAX.to_f32() => {
                let halves = values.iter().map(|&value| f16::from_f32(value));
                vec![(
                    (name, Dtype::F16, shape),
                    halves.flat_map(f16::to_le_bytes).collect(),
                )]
            }
            (Self::Int8, Some([count, columns])) => {
                let rows = values.chunks(columns);
                let scale = |row| (peak(row) / 127.0).max(f32::MIN_POSITIVE);
                let scales: Vec<f32> = rows.clone().map(scale).collect();
                let levels = rows.zip(&scales).flat_map(|(row, scale)| {
                    let level = move |value: &f32| (value / scale).round() as i8;
                    row.iter().map(level).map(i8::cast_unsigned)
                });
                vec![
                    floats(scales_of(&name), vec![count, 1], &scales),
                    ((name, Dtype::I8, shape), levels.collect()),
                ]
            }
            _ => vec![floats(name, shape, values)],
        }
    }
}

fn rewrite(
    from: &Path,
    to: &Path,
    pack: impl Fn(String, Vec<usize>, &[f32]) -> Vec<Stored>,
) -> Result<()> {
    let (file, mut packed) = (WeightFile::read(from)?, Vec::new());
    for name in file.names() {
        let (shape, values) = file.values(&name)?;
        packed.extend(pack(name, shape, &values));
    }
    // The widest types first, so that every tensor is aligned.
    packed.sort_by(|(a, _), (b, _)| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
    let is_second = packed
        .iter()
        .any(|((name, ..), _)| name.ends_with(FACTORS[0]));
    let note = is_second.then(|| serde_json::json!({"format": FORMAT}).to_string());
    let (entries, bodies): (_, Vec<_>) = packed.into_iter().unzip();
    file::write(to, entries, note, |index, file| {
        file.write_all(&bodies[index]).map_err(Error::io(to))
    })
}

fn wider(shape: &[usize], least: usize) -> Option<[usize; 2]> {
    <[usize; 2]>::try_from(shape)
        .ok()
        .filter(|it| it.iter().all(|&side| side >= least))
}

fn floats(name: String, shape: Vec<usize>, values: &[f32]) -> Stored {
    (
        (name, Dtype::F32, shape),
        bytemuck::cast_slice(values).to_vec(),
    )
}

fn peak(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

/// The name of the factors for the rows of an `int8` matrix, in the first format.
pub(crate) fn scales_of(name: &str) -> String {
    format!("{name}.scale")
}

/// Those for its rows and its columns, in the second.
fn factors_of(name: &str) -> [String; 2] {
    FACTORS.map(|side| format!("{name}{side}"))
}

#[cfg(test)]
mod tests {
    use safetensors::tensor::TensorView;

    use super::*;

    /// Eight rows of very unlike sizes, the first all zeros.
    fn matrix() -> Vec<f32> {
        let value = |cell: usize| (cell as f32).sin() * (cell / 16).pow(4) as f32;
        (0..8 * 16).map(value).collect()
    }

    fn repacked(storage: Storage, matrix: &[f32]) -> WeightFile {
        written(matrix, |from, to| storage.repack(from, to))
    }

    fn written(matrix: &[f32], repack: impl Fn(&Path, &Path) -> Result<()>) -> WeightFile {
        let folder = tempfile::tempdir().unwrap();
        let [from, to] = ["from", "to"].map(|name| folder.path().join(name));
        let width = if matrix.len() == 8 * 16 { 16 } else { 64 };
        let view = |rows: usize| {
            let bytes = bytemuck::cast_slice(&matrix[matrix.len() - rows * width..]);
            TensorView::new(Dtype::F32, vec![rows, width], bytes).unwrap()
        };
        let both = [("weight", view(matrix.len() / width)), ("bias", view(1))];
        let bytes = safetensors::serialize(both, None);
        std::fs::write(&from, bytes.unwrap()).unwrap();
        repack(&from, &to).unwrap();
        WeightFile::read(&to).unwrap()
    }

    #[test]
    fn each_row_comes_back_to_within_half_a_step_of_its_own() {
        for (storage, dtype, steps) in [
            (Storage::F16, Dtype::F16, 1024.0),
            (Storage::Int8, Dtype::I8, 126.9),
        ] {
            let file = repacked(storage, &matrix());
            assert_eq!(file.stored("weight").unwrap().0.dtype, dtype);
            let (_, values) = file.values("weight").unwrap();
            for (before, after) in matrix().chunks(16).zip(values.chunks(16)) {
                let errors: Vec<f32> = before.iter().zip(after).map(|(a, b)| a - b).collect();
                assert!(peak(&errors) <= peak(before) / steps / 2.0, "{storage}");
            }
            assert_eq!(file.values("bias").unwrap().1, matrix()[7 * 16..]);
        }
    }

    #[test]
    fn levels_for_products_keep_small_rows_and_can_be_packed_again() {
        let value = |cell: usize| (cell as f32).sin() * (cell / 64).pow(2) as f32;
        let matrix = || Vec::from_iter((0..64 * 64).map(value));
        let file = written(&matrix(), |from, to| {
            Storage::Int8.repack_for_products(from, to)
        });
        assert_eq!(file.names(), ["bias", "weight"]);
        let (_, levels) = file.stored("weight").unwrap();
        assert_eq!(
            levels.iter().map(|it| it.cast_signed().abs()).max(),
            Some(63)
        );
        let again = written(&matrix(), |from, to| {
            Storage::Int8.repack_for_products(from, from)?;
            Storage::Int8.repack(from, to)
        });
        for file in [file, again] {
            let (_, values) = file.values("weight").unwrap();
            for (before, after) in matrix().chunks(64).zip(values.chunks(64)) {
                let errors: Vec<f32> = before.iter().zip(after).map(|(a, b)| a - b).collect();
                assert!(peak(&errors) <= peak(before) / 30.0);
            }
        }
    }

    #[test]
    fn a_file_that_is_cut_anywhere_is_refused() {
        let path = tempfile::tempdir()
            .map(|it| (it.path().join("cut"), it))
            .unwrap();
        let entries = vec![("bias".to_owned(), Dtype::F32, vec![1, 2])];
        file::write(&path.0, entries, None, |_, file| {
            file.write_all(&[0; 8]).map_err(Error::io(&path.0))
        })
        .unwrap();
        let whole = std::fs::read(&path.0).unwrap();
        assert!(safetensors::SafeTensors::deserialize(&whole).is_ok());
        for length in 0..=whole.len() {
            std::fs::write(&path.0, &whole[..length]).unwrap();
            assert_eq!(WeightFile::read(&path.0).is_ok(), length == whole.len());
        }
    }

    #[test]
    fn a_matrix_too_large_for_half_precision_stays_as_it_is() {
        let large: Vec<f32> = matrix().iter().map(|value| value * 100.0).collect();
        let file = repacked(Storage::F16, &large);
        assert_eq!(file.values("weight").unwrap().1, large);
    }
}
