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

pub use postedit_adapt::online::{Difference, Entry, Match, MatchOptions, Occurrence};
pub use postedit_adapt::online::{Method as OnlineMethod, OnlineConfig};
pub use postedit_adapt::rules::{Feature as RuleFeature, Representation, RulesConfig};
pub use postedit_core::chat::{self, ChatConfig, ChatEngine};
pub use postedit_core::{
    Batches, Candidate, Corrector, Error, Estimator, Event, Guide, Objective, Pair, Proposal,
    Quality, Result, Rule, Sample, Search, Stream, Suggestion, Translation, Translations,
    Translator, Watch,
};
pub use postedit_core::{Completion, Prefix};
pub use postedit_core::{CriticalChecks, CriticalError, Gate, Policy, SpanDecoder, Verdict};
#[cfg(feature = "train")]
pub use postedit_experiment::{config, presets};
pub use postedit_model::{
    Attempt, Change, Checksum, Combination, CommandEngine, Correction, Ensemble, Estimate, Gap,
    Guidance, Guided, Hypothesis, Input, Kind, Learned, Manifest, Member, Model, Options,
    PhraseEngine, PretrainedEngine, Reranker, Review, Roles, Scale, Severity, Sources, Span, Stack,
    Steering, Strategy, Thresholds, Trial, Tuning, Variant, Word, labels,
};
pub use postedit_model::{Gated, Gloss, Route, Routed};
#[cfg(feature = "train")]
pub use postedit_model::{Recalibration, import};
pub use postedit_phrase::{GuidanceMode, NBest};
pub use postedit_report::{predictions, tasks};
pub use {postedit_corpus as corpus, postedit_metrics as metrics, postedit_neural as neural};

/// Work on whole corpora: getting, measuring, cleaning, selecting and synthesising them.
pub mod data {
    #[cfg(feature = "train")]
    pub use postedit_data::{
        Amount, Corruption, Dataset, Keep, Method, MlqePe, Selected, Selection, Synthesis,
        Synthesized,
    };
    pub use postedit_data::{
        Cleaned, Cleaning, Profile, TerSpread, find, judge_form, require_stored,
    };
}

/// Where post-editors' effort goes: difficult phrases, and the cost of a job.
pub mod effort {
    pub use postedit_model::{
        Aid, Band, Blame, Context, Cost, CostlyPhrase, Diagnosis, Question, Quote, Total,
    };
}

/// From a config to a model, its outputs and its scores.
#[cfg(feature = "train")]
pub mod experiment {
    pub use postedit_core::{Event, LossTerms, TrainingEvent, Watch};
    pub use postedit_experiment::{
        Experiment, Plan, PlannedTraining, Results, SeedResults, ShownSegment,
        ShownSegment as Exhibit, Spread, Start, Sweep, SweepResults, SweepRun,
    };
    pub use postedit_model::{Replay, Stretch};
}

/// A trained model, written out for production.
///
/// ```
/// use postedit_pipeline::export::{self, ExportOptions, Storage};
/// # std::env::set_current_dir("../../tests/fixtures/format-1/run")?;
/// # let scratch = tempfile::tempdir()?;
/// # let shipped = scratch.path().join("shipped");
///
/// let mut options = ExportOptions::default();
/// options.weights = Some(Storage::Int8);
/// export::safetensors("model", &shipped, &options)?;
/// # assert_eq!(postedit_pipeline::Manifest::open(&shipped)?.weights, Some(Storage::Int8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod export {
    pub use postedit_export::{ExportOptions, Storage, differences, moses, onnx, safetensors};
}

/// Adding a kind of model.
pub mod family {
    #[cfg(feature = "train")]
    pub use postedit_model::{DataSet, FamilyConfig, Trained, TrainingContext};
    pub use postedit_model::{Family, NamedKind, register};
}

/// One HTML file that shows what systems did to a test set.
pub mod report {
    pub use postedit_report::Report;
}

/// The scores that commands print and experiments store.
pub mod scores {
    pub use postedit_model::scores::{
        ApeScores, Baseline, PValues, QeScores, Scores, StrategyScores, TagScores, TextScores,
        scorer_for, scorer_of,
    };
    pub use postedit_report::{
        ComparedSystem, ComparedSystem as Standing, Comparer, Comparer as Judge, GateTrial,
        PerMetric, QeComparer, QeComparison, QeFigures, QeFiles, QeSystem, SystemComparison,
        SystemComparison as Standings, Tally,
    };
}

/// Where neural models run.
pub mod device {
    #[cfg(feature = "remote")]
    pub use postedit_neural::serve_worker;
    pub use postedit_neural::{Device, DeviceChoice, devices};
    #[cfg(feature = "train")]
    pub use postedit_neural::{DeviceCheck, DeviceComparison, check_device};
}
