//! The three roles that a model can play, and all that passes between them. No Burn.
//!
//! Programs use these through `postedit-pipeline`, which is the stable path to them.

pub mod chat;
pub mod check;
mod completion;
pub mod consensus;
mod critical;
mod edit;
mod error;
mod gate;
pub mod guard;
pub mod json;
pub mod language;
mod orthography;
mod pair;
mod prefix;
mod progress;
mod quality;
mod roles;
mod search;
mod span_decoder;
mod stream;
pub mod web;

pub use completion::Completion;
pub use critical::{CriticalChecks, CriticalError};
pub use edit::{Candidate, Decision, Rule, Suggestion, edited};
pub use error::{Error, NeuralError, PhraseError, Result};
pub use gate::{Gate, Policy, Verdict};
pub use orthography::{Orthography, script};
pub use pair::{Guide, Pair, Words};
pub use prefix::Prefix;
pub use progress::{Event, LossTerms, StepReport, TrainingEvent, Validation, Watch};
pub use quality::Quality;
pub use roles::{Corrector, Estimator, Proposal, Sample, Translation, Translations, Translator};
pub use search::{Objective, Search};
pub use span_decoder::{SpanDecoder, SpanExample};
pub use stream::{BATCH, Batches, Stream};
