//! A trained neural model.

use std::fmt;
use std::path::Path;

use burn::tensor::Tensor;

use crate::device::Device;
use crate::error::Result;
use crate::network::Network;
use crate::search::{self, Prediction, SearchOptions, Segment};
use crate::subwords::Subwords;
use crate::weights::{WeightFile, Weights, write_file};
use crate::{ModelConfig, ops};

pub(crate) const WEIGHTS: &str = "model.safetensors";

/// The multi-source edit model with its tagger, or a model of another
/// [`Architecture`](crate::Architecture), on a device. It can be used from many threads.
pub struct EditModel {
    pub(crate) config: ModelConfig,
    pub(crate) subwords: Subwords,
    pub(crate) network: Network,
    /// The embeddings as `[width, subword]`, which is how search scores an insertion.
    pub(crate) vocabulary: Tensor<2>,
    pub(crate) device: Device,
    weights: Weights,
}

impl EditModel {
    pub(crate) fn new(
        config: &ModelConfig,
        subwords: Subwords,
        weights: Weights,
        on: &Device,
    ) -> Self {
        let network =
            Network::from_tensors(config, weights.tensors.clone(), weights.frozen_tensors());
        let vocabulary = ops::transposed(network.embedding.table.clone());
        Self {
            config: config.clone(),
            subwords,
            network,
            vocabulary,
            device: on.clone(),
            weights,
        }
    }

    /// Reads what [`save`](Self::save) wrote, on whatever device it was trained.
    pub fn load(folder: &Path, config: &ModelConfig, device: &Device) -> Result<Self> {
        config.validate()?;
        let (subwords, file) = rayon::join(
            || Subwords::read(folder, config),
            || WeightFile::read(&folder.join(WEIGHTS)),
        );
        let (subwords, file) = (subwords?, file?);
        let config = &config.completed(&subwords)?;
        device.guard(|| {
            let weights = file.weights(config, subwords.len(), device)?;
            Ok(Self::new(config, subwords, weights, device))
        })
    }

    /// Writes `model.safetensors` and `tokenizer.json` into a folder that exists, and for a
    /// pretrained encoder also `pretrained.json` and `encoder-tokenizer.json`.
    pub fn save(&self, folder: &Path) -> Result<()> {
        write_file(
            &folder.join(WEIGHTS),
            self.weights.named().chain(self.weights.frozen.clone()),
            None,
            &self.device,
        )?;
        self.subwords.write(folder)
    }

    /// The model's sizes.
    pub fn config(&self) -> &ModelConfig {
        &self.config
    }

    /// Whether it writes post-edits as sequences of subwords. Such a model is searched with a
    /// beam, and [`predict`](Self::predict) only tags.
    pub fn writes(&self) -> bool {
        self.network.writer.is_some()
    }

    /// The number of weights.
    pub fn parameters(&self) -> usize {
        self.weights.count()
    }

    /// Tags each segment and draws post-edits of it, on all of rayon's threads.
    ///
    /// On the CPU a segment's prediction depends on nothing but its words, to the last bit. A
    /// segment longer than the window is read in pieces, and comes back whole.
    pub fn predict(
        &self,
        segments: &[Segment],
        options: &SearchOptions,
    ) -> Result<Vec<Prediction>> {
        self.device
            .guard(|| search::predict(self, segments, options))
    }
}

impl fmt::Debug for EditModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EditModel")
            .field("config", &self.config)
            .finish_non_exhaustive()
    }
}
