//! The neural models of Postedit: the only crate that knows Burn.
//!
//! An [`EditModel`] reads a source and its machine translation, tags the doubtful words, and
//! draws post-edits as programs that keep, delete and insert. A [`Prediction`] turns the draws
//! into the [`Edit`]s that they agree on.
//!
//! ```
//! use postedit_neural::{Device, DeviceChoice, EditModel, ModelConfig, SearchOptions, Segment};
//! # let folder = std::path::Path::new("../../tests/fixtures/format-1/stacked");
//! # let manifest = std::fs::read(folder.join("manifest.json"))?;
//! # let manifest: serde_json::Value = serde_json::from_slice(&manifest)?;
//!
//! let config: ModelConfig = serde_json::from_value(manifest["network"].clone())?;
//! let model = EditModel::load(folder, &config, &Device::open(&DeviceChoice::Cpu)?)?;
//! let src = "open the file and save the page .".split(' ').collect();
//! let mt = "öffne die Feile und speichere die Seite .".split(' ').collect();
//! let predictions = model.predict(&[Segment::new(src, mt)], &SearchOptions::default())?;
//! assert_eq!(predictions[0].edits(0.2)[0].words, ["Datei"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod config;
mod device;
mod error;
mod input;
mod language_model;
mod model;
mod network;
mod onnx;
mod ops;
mod pretrained;
mod program;
mod random;
mod search;
mod storage;
mod subwords;
#[cfg(feature = "train")]
mod train;
mod versions;
mod weights;
mod writing;

pub use config::{Architecture, ModelConfig, Sides};
#[cfg(feature = "remote")]
pub use device::serve_worker;
pub use device::{Device, DeviceChoice, DeviceInfo, devices};
pub use error::{Error, Result};
pub use model::EditModel;
pub use onnx::OnnxExport;
pub use pretrained::{Pretrained, PretrainedEncoder, TokenStates};
pub use search::{
    Beam, BeamOptions, Edit, Guide, Hypothesis, Pool, Prediction, Quality, SearchOptions, Segment,
};
pub use storage::Storage;
#[cfg(feature = "train")]
pub use train::{
    DeviceCheck, Event, Example, Examples, KeepBest, OptimizerKind, Outcome, Precision,
    TrainConfig, Training, Validation, check_device, train,
};
