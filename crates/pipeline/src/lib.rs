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
//! ```
//! use postedit_pipeline::device::{Device, DeviceChoice};
//! use postedit_pipeline::{Model, Options};
//! # std::env::set_current_dir("../../tests/fixtures/format-1/run")?;
//!
//! let model = Model::open("model", &Device::open(&DeviceChoice::Cpu)?)?;
//! let segments = [("open the file and save the page .", "öffne die Feile und speichere die Seite .")];
//!
//! let corrections = model.correct(&segments, &Options::default())?;
//! assert_eq!(corrections[0].text, "öffne die Datei und speichere die Seite .");
//!
//! let estimate = model.estimate(&segments, &Options::default())?.remove(0);
//! let doubtful = estimate.words.iter().flatten().filter(|word| word.tag.is_bad());
//! assert!(doubtful.map(|word| &word.text).eq(["Feile"]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! One [`Model`] serves any number of threads, and a segment gets the same answer whichever
//! thread asks and whatever else is in the call:
//!
//! ```
//! # use postedit_pipeline::device::{Device, DeviceChoice};
//! # use postedit_pipeline::{Model, Options};
//! # let folder = "../../tests/fixtures/format-1/stacked";
//! # let model = Model::open(folder, &Device::open(&DeviceChoice::Cpu)?)?;
//! # let segments = [("open the file .", "öffne die Feile ."), ("", ""), ("save", "speichere")];
//! let mut options = Options::default();
//! options.caution = Some(0.5);
//!
//! let together = model.review(&segments, &options)?;
//! std::thread::scope(|scope| {
//!     for (segment, review) in segments.iter().zip(&together) {
//!         scope.spawn(|| assert_eq!(model.review(&[*segment], &options).unwrap()[0], *review));
//!     }
//! });
//! # Ok::<(), postedit_pipeline::Error>(())
//! ```
//!
//! With `default-features = false` that is all there is: neither the trainer nor wgpu is built.
//! The feature `train` adds configs and experiments, which make such folders.

#[cfg(feature = "train")]
pub mod config;
pub mod data;
mod error;
#[cfg(feature = "train")]
pub mod experiment;
pub mod export;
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
pub use kinds::{Combination, CommandEngine, Ensemble, Kind, Member, PhraseEngine, Reranker};
pub use model::{
    Change, Checksum, Correction, Estimate, Gap, Hypothesis, Learned, Manifest, Model, Options,
    Review, Severity, Span, Word,
};
pub use postedit_adapt::Rule;
pub use postedit_adapt::online::{Method as OnlineMethod, OnlineConfig};
pub use postedit_adapt::rules::{Feature as RuleFeature, Representation, RulesConfig};
pub use postedit_neural::Guide;
pub use postedit_phrase::{GuidanceMode, NBest};
pub use roles::{
    Candidate, Corrector, Estimator, Pair, Proposal, Quality, Sample, Search, Suggestion,
    Translation, Translations, Translator,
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
