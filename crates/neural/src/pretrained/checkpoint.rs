//! The weights of a model as `transformers` saves them: in safetensors or in PyTorch's format, in
//! one file or in shards.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use half::{bf16, f16};
use pytorch_reader::{DType, PytorchReader};

use crate::error::{Error, Result};
use crate::storage::WeightFile;

/// The files that may hold or list the weights, the best first.
pub const WEIGHT_FILES: [&str; 4] = [
    "model.safetensors",
    "model.safetensors.index.json",
    "pytorch_model.bin",
    "pytorch_model.bin.index.json",
];

/// The files beside it that hold what one of [`WEIGHT_FILES`] lists; none if it is no index.
pub fn shards(index: &Path) -> Result<BTreeSet<String>> {
    #[derive(serde::Deserialize)]
    struct Index {
        weight_map: BTreeMap<String, String>,
    }
    if index.extension().is_none_or(|end| end != "json") {
        return Ok(BTreeSet::new());
    }
    let bytes = std::fs::read(index).map_err(Error::io(index))?;
    let listed: Index = serde_json::from_slice(&bytes).map_err(|e| Error::damaged(index, e))?;
    let names = BTreeSet::from_iter(listed.weight_map.into_values());
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    let is_beside = |name: &&String| !name.starts_with('.') && name.chars().all(is_plain);
    match names.iter().find(|name| !is_beside(name)) {
        Some(name) => Err(Error::damaged(
            index,
            format!("`{name}` is not a file beside it"),
        )),
        None => Ok(names),
    }
}

pub(crate) struct Checkpoint {
    pub(crate) path: PathBuf,
    shards: Vec<Shard>,
}

enum Shard {
    Safetensors(WeightFile),
    /// Its pickle is parsed, and nothing in it is run.
    Pytorch(PytorchReader),
}

impl Checkpoint {
    /// The file that holds or lists a folder's weights.
    pub(crate) fn find(folder: &Path) -> Option<PathBuf> {
        let mut paths = WEIGHT_FILES.iter().map(|name| folder.join(name));
        paths.find(|path| path.is_file())
    }

    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut paths = Vec::from_iter(shards(path)?.iter().map(|it| path.with_file_name(it)));
        paths.extend(paths.is_empty().then(|| path.to_owned()));
        let open = |path: &PathBuf| {
            let read = match path.extension().and_then(|end| end.to_str()) {
                Some("bin") => PytorchReader::new(path),
                // PyTorch Lightning's, which also holds the state of its training.
                Some("ckpt") => PytorchReader::with_top_level_key(path, "state_dict"),
                _ => return WeightFile::read(path).map(Shard::Safetensors),
            };
            read.map(Shard::Pytorch)
                .map_err(|e| Error::damaged(path, e))
        };
        Ok(Self {
            shards: paths.iter().map(open).collect::<Result<_>>()?,
            path: path.to_owned(),
        })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.shards.iter().any(|shard| shard.has(name))
    }

    /// The numbers of a tensor, which must have this shape.
    pub(crate) fn shaped(&self, name: &str, shape: &[usize]) -> Result<Vec<f32>> {
        let damaged = |problem: String| Error::damaged(&self.path, format!("`{name}` {problem}"));
        let tensor = match self.shards.iter().find(|shard| shard.has(name)) {
            Some(Shard::Safetensors(file)) => return file.shaped(name, shape),
            Some(Shard::Pytorch(file)) => file.get(name),
            None => None,
        };
        let tensor = tensor.ok_or_else(|| damaged("is missing".into()))?;
        if tensor.shape() != shape {
            return Err(damaged(format!("is {:?}, not {shape:?}", tensor.shape())));
        }
        let bytes = tensor.read().map_err(Error::io(&self.path))?;
        let (words, halves) = (bytes.as_chunks().0.iter(), bytes.as_chunks().0.iter());
        let values: Vec<f32> = match tensor.dtype() {
            DType::F32 => words.map(|b| f32::from_le_bytes(*b)).collect(),
            DType::F16 => halves.map(|b| f16::from_le_bytes(*b).into()).collect(),
            DType::BF16 => halves.map(|b| bf16::from_le_bytes(*b).into()).collect(),
            other => return Err(damaged(format!("holds {other:?}, not weights"))),
        };
        match values.iter().all(|value| value.is_finite()) {
            true => Ok(values),
            false => Err(damaged("holds numbers that are not finite".into())),
        }
    }
}

impl Shard {
    fn has(&self, name: &str) -> bool {
        match self {
            Self::Safetensors(file) => file.has(name),
            Self::Pytorch(file) => file.get(name).is_some(),
        }
    }
}
