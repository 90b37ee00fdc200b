//! Phrase-based machine translation on tokenised text, compatible with Moses' files.
//!
//! ```
//! use postedit_phrase::{EngineConfig, Input, Trainer, unwatched};
//!
//! let words = |lines: [&'static str; 3]| lines.map(|line| line.split(' ').collect::<Vec<_>>());
//! let source = words(["the house", "the book", "a book"]);
//! let target = words(["das Haus", "das Buch", "ein Buch"]);
//!
//! let trainer = Trainer::new(&EngineConfig::default(), &source, &target, &unwatched)?;
//! let engine = trainer.engine(&unwatched)?;
//! assert_eq!(engine.translate(&Input::new(&["a", "house"]))?.text(), "ein Haus");
//! # Ok::<(), postedit_phrase::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | train, tune and jack-knife | [`EngineConfig`], [`Trainer`], [`Engine::tune`], [`Trainer::jackknife`] |
//! | store an engine, or use Moses' | [`Engine::save`], [`Engine::open`], [`Engine::write_moses`] |
//! | translate | [`Input`], [`Engine::translate_all`], [`Engine::nbest_all`], [`Engine::nbest_line`] |
//! | assemble an engine in memory | [`Engine::new`], [`TableBuilder`], [`TableFeature`], [`LanguageModelFeature`] |
//! | align words, or model a language | [`Aligner`], [`LanguageModel`] |
//!
//! Work is spread over rayon's threads, and no result depends on their number.

mod align;
mod decode;
mod engine;
mod error;
mod escape;
mod flat;
mod folder;
mod lm;
mod moses;
mod progress;
mod reordering;
mod settings;
#[cfg(test)]
#[path = "../tests/it/shared_data.rs"]
mod shared_data;
mod table;
mod train;

#[doc(hidden)]
pub use align::AlignerTables;
pub use align::{AlignOptions, Aligner, LexicalProbability, WordAlignment};
pub use decode::{Input, MAX_SEGMENT_WORDS, NBest, Origin, Translation, UsedPhrase};
pub use engine::{Engine, LanguageModelFeature, TableFeature};
pub use error::{Error, Result};
pub use escape::Escaping;
pub use lm::LanguageModel;
pub use postedit_tune::{Objective, Optimizer};
pub use progress::{Progress, Watcher, unwatched, watched};
pub use settings::{GuidanceMode, SearchOptions};
pub use table::{FACTOR_SEPARATOR, PhrasePair, PhraseTable, TableBuilder};
pub use train::{
    EngineConfig, Extracted, PostEdit, RetuneOptions, Trainer, TuneOptions, TuneReport,
    extract_phrases,
};
