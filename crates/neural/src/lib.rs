//! The neural models of Postedit: the only crate that knows Burn.
//!
//! An [`EditModel`] reads a source and its machine translation, tags the doubtful words, and
//! draws post-edits as programs that keep, delete and insert. A [`Prediction`] turns the draws
//! into the [`Edit`]s that they agree on.
//!
//! ```no_run
//! use postedit_neural::{Device, DeviceChoice, EditModel, ModelConfig, SearchOptions, Segment};
//!
//! let device = Device::open(&DeviceChoice::Cpu)?;
//! let model = EditModel::load("runs/en-de/model".as_ref(), &ModelConfig::default(), &device)?;
//! let segment = Segment::new(vec!["Open", "the", "file"], vec!["Öffnen", "Sie", "die", "Feile"]);
//! for prediction in model.predict(&[segment], &SearchOptions::default())? {
//!     println!("{:?}", prediction.edits(0.2));
//! }
//! # Ok::<(), postedit_neural::Error>(())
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
mod program;
mod random;
mod search;
mod storage;
mod subwords;
#[cfg(feature = "train")]
mod train;
mod weights;
#[allow(dead_code, reason = "no search takes steps yet")]
mod writing;

pub use config::{Architecture, ModelConfig, Sides};
#[cfg(feature = "remote")]
pub use device::serve_worker;
pub use device::{Device, DeviceChoice, DeviceInfo, devices};
pub use error::{Error, Result};
pub use model::EditModel;
pub use onnx::OnnxExport;
pub use search::{Edit, Guide, Pool, Prediction, Quality, SearchOptions, Segment};
pub use storage::Storage;
#[cfg(feature = "train")]
pub use train::{
    DeviceCheck, Event, Example, Examples, KeepBest, OptimizerKind, Outcome, Precision,
    TrainConfig, Training, Validation, check_device, train,
};
