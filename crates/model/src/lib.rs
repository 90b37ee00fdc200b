//! A model folder at work: its manifest, its families, tuning and guidance.
//!
//! Programs use these through `postedit-pipeline`, which is the stable path to them.

mod batches;
#[cfg(feature = "train")]
mod calibration;
mod command;
mod effort;
mod evidence;
mod families;
mod family;
mod guidance;
#[cfg(feature = "train")]
mod import;
mod kind;
pub mod labels;
mod lexicon;
mod manifest;
mod model;
mod published;
#[cfg(feature = "train")]
mod recalibration;
mod roles;
pub mod scores;
mod steering;
#[cfg(feature = "train")]
mod training;
pub mod tuning;

#[cfg(feature = "train")]
pub use calibration::Calibration;
pub use command::CommandEngine;
pub use effort::{
    Aid, Band, Blame, Context, Cost, CostlyPhrase, Diagnosis, Question, Quote, Total,
};
pub use evidence::{Input, Sources};
#[cfg(feature = "train")]
pub use families::{EnsembleConfig, OnlineSection, Replay, RulesSection, Stretch};
pub use families::{PhraseEngine, families, register};
pub use family::Family;
pub use guidance::{Guidance, Guided};
#[cfg(feature = "train")]
pub use import::import;
#[doc(hidden)]
pub use kind::MEMORY;
pub use kind::{Combination, Ensemble, Kind, Member, NamedKind, Reranker};
pub use lexicon::Lexicon;
pub use manifest::{Checksum, Manifest};
pub use model::{
    Change, Correction, Estimate, Gap, Hypothesis, Model, Options, Review, Severity, Span, Word,
};
pub use model::{Gated, Gloss, Route, Routed};
pub use published::PretrainedEngine;
#[cfg(feature = "train")]
pub use recalibration::Recalibration;
#[doc(hidden)]
pub use roles::labelled::word as label_word;
pub use roles::{Learned, Roles};
pub use steering::{Steering, Strategy};
#[cfg(feature = "train")]
pub use training::{DataSet, FamilyConfig, ModelKind, ModelSection, Trained, TrainingContext};
#[cfg(feature = "train")]
pub use tuning::TuneConfig;
pub use tuning::{Attempt, Scale, Stack, Thresholds, Trial, Tuning, Variant};
