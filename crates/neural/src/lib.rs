//! The neural models of Postedit: the only crate that knows Burn.
//!
//! A [`NeuralModel`] reads a source and its machine translation, tags the doubtful words, and
//! draws post-edits as programs that keep, delete and insert. A [`Prediction`] turns the draws
//! into the [`Edit`]s that they agree on.
//!
//! ```
//! use postedit_neural::{Device, DeviceChoice, NeuralModel, ModelConfig, SearchOptions, Segment};
//! # let folder = std::path::Path::new("../../tests/fixtures/format-1/stacked");
//! # let manifest = std::fs::read(folder.join("manifest.json"))?;
//! # let manifest: serde_json::Value = serde_json::from_slice(&manifest)?;
//!
//! let config: ModelConfig = serde_json::from_value(manifest["network"].clone())?;
//! let model = NeuralModel::load(folder, &config, &Device::open(&DeviceChoice::Cpu)?)?;
//! let src = "open the file and save the page .".split(' ').collect();
//! let mt = "öffne die Feile und speichere die Seite .".split(' ').collect();
//! let predictions = model.predict(&[Segment::new(src, mt)], &SearchOptions::default())?;
//! assert_eq!(predictions[0].edits(0.2)[0].words, ["Datei"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "train")]
mod batch;
mod config;
mod device;
mod error;
mod export;
mod layers;
mod model;
mod models;
mod network;
mod ops;
mod parameters;
mod pretrained;
mod random;
mod search;
mod seq2seq;
mod storage;
#[cfg(feature = "train")]
mod train;
mod views;
mod vocabulary;
#[cfg(feature = "train")]
mod weights;

#[cfg(feature = "train")]
pub use batch::{Batch, Losses};
pub use burn;
pub use config::pretrained::Pretrained;
#[cfg(feature = "train")]
pub use config::train::{KeepBest, OptimizerKind, Precision, TrainConfig};
pub use config::{Architecture, Imported, ModelConfig, Sides};
#[cfg(feature = "remote")]
pub use device::serve_worker;
pub use device::{Device, DeviceChoice, DeviceInfo, devices};
pub use error::{Error, Result};
pub use layers::{Builder, Inputs, tagger};
pub use model::{Beam, NeuralModel, NeuralModel as EditModel, OnnxExport};
#[cfg(feature = "train")]
#[doc(hidden)]
pub use models::CometCheckpoint;
pub use network::{Definition, Network};
pub use ops::Dropout;
pub use postedit_core::{Guide, Quality, Words as Segment};
#[cfg(feature = "train")]
pub use postedit_core::{TrainingEvent as Event, Validation};
pub use pretrained::{PretrainedEncoder, TokenStates};
#[doc(hidden)]
pub use pretrained::{WEIGHT_FILES, shards};
pub use search::Prediction;
pub use search::beam::Hypothesis;
#[doc(hidden)]
pub use seq2seq::TOKENIZER_FILES;
pub use seq2seq::TranslationModel;
pub use storage::Storage;
#[cfg(all(feature = "gpu", feature = "train"))]
#[doc(hidden)]
pub use train::Workload;
#[cfg(feature = "train")]
pub use train::{
    Comparison as DeviceComparison, DeviceCheck, Example, Examples, Outcome, Training,
    check_device, train,
};
pub use views::{BeamOptions, Edit, Pool, SearchOptions};
