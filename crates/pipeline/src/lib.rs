//! The way of a segment through Postedit.
//!
//! ```text
//! src ──► Translator ──► mt ──► Corrector ──► pe
//!  │                      │
//!  └──────────────────────┴───► Estimator ──► tags and HTER
//! ```
//!
//! Each role is a small trait, and each kind of model plays one or more of them. Whatever is
//! trained is a folder that works alone:
//!
//! ```no_run
//! use postedit_pipeline::device::{Device, DeviceChoice};
//! use postedit_pipeline::{Model, Options};
//!
//! let device = Device::open(&DeviceChoice::default())?;
//! let model = Model::open("runs/quickstart/model", &device)?;
//! let segments = [("Open the file.", "Öffnen Sie der Datei.")];
//! for correction in model.correct(&segments, &Options::default())? {
//!     println!("{}", correction.text);
//! }
//! # Ok::<(), postedit_pipeline::Error>(())
//! ```
//!
//! The feature `train` adds configs and experiments, which make such folders.

#[cfg(feature = "train")]
pub mod config;
pub mod data;
mod error;
#[cfg(feature = "train")]
pub mod experiment;
mod guidance;
mod json;
mod kinds;
pub mod labels;
mod model;
pub mod predictions;
pub mod report;
mod roles;
pub mod scores;
mod source_tags;
mod steering;
mod stream;
mod tuning;

pub use error::{Error, Result};
pub use guidance::{Guidance, Guided};
pub use kinds::{Combination, CommandEngine, Ensemble, Kind, Member, PhraseEngine};
pub use model::{
    Change, Checksum, Correction, Estimate, Gap, Learned, Manifest, Model, Options, Review,
    Severity, Span, Word,
};
pub use postedit_adapt::Rule;
pub use postedit_adapt::online::{Method as OnlineMethod, OnlineConfig};
pub use postedit_neural::Guide;
pub use postedit_phrase::{GuidanceMode, NBest};
pub use roles::{
    Corrector, Estimator, Pair, Proposal, Quality, Sample, Search, Suggestion, Translation,
    Translations, Translator,
};
pub use steering::{Steering, Strategy};
pub use stream::{Batches, Stream};
pub use tuning::{Attempt, Scale, Stack, Thresholds, Trial, Tuning};
pub use {postedit_corpus as corpus, postedit_metrics as metrics};

/// Where neural models run.
pub mod device {
    #[cfg(feature = "train")]
    pub use postedit_neural::check_device;
    #[cfg(feature = "remote")]
    pub use postedit_neural::serve_worker;
    pub use postedit_neural::{Device, DeviceChoice, devices};
}
