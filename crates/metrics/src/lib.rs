//! Scores for machine translation, post-editing and quality estimation.
//!
//! TER, BLEU and chrF equal sacreBLEU's. Each gives statistics for a segment that add up over a
//! corpus, so tuning and resampling never look at the text twice:
//!
//! ```
//! use postedit_metrics::{Case, TerStats, ter};
//!
//! let segments = [
//!     (["Sie", "klicken", "hier"], ["klicken", "Sie", "hier"]),
//!     (["Datei", "öffnen", "."], ["Datei", "öffnen", "."]),
//! ];
//! let corpus: TerStats = segments.iter().map(|(mt, pe)| ter(mt, pe, Case::Sensitive)).sum();
//! assert_eq!((corpus.edits, corpus.reference_words), (1, 6.0));
//! ```
//!
//! | For | Use |
//! |---|---|
//! | Lines of text | [`Scorer`] |
//! | Words | [`ter()`], [`bleu()`], [`ter_alignment`], [`align`], [`error_classes()`] |
//! | What a corrector did, and what is left to type | [`Changes`], [`typed_characters`] |
//! | Gold labels from post-edits | [`Labels`], [`hter`], [`source_tags`] |
//! | Quality estimation | [`Confusion`], [`best_threshold`], [`SentenceScores`], [`Calibration`] |
//! | Error spans, and systems by their scores | [`SpanCounts`], [`SystemScores`] |
//! | A threshold with a known risk | [`RiskControl`] |
//! | Significance | [`Bootstrap`] |
//!
//! TER, BLEU and chrF run from 0 to 100, as they are printed; every other score is a fraction.

mod additive;
mod alignment;
mod bleu;
mod bootstrap;
mod calibration;
mod changes;
mod chrf;
mod distance;
mod effort;
mod error;
mod error_classes;
mod labels;
mod ngrams;
mod risk;
mod scorer;
mod sentence_qe;
mod span_qe;
mod system_qe;
mod ter;
mod tokenize;
mod vocabulary;
mod word_qe;

pub use alignment::align;
pub use bleu::{BleuStats, bleu, bleu_multi};
pub use bootstrap::{Bootstrap, Comparison, Interval};
pub use calibration::{Bin, Calibration};
pub use changes::Changes;
pub use chrf::{ChrfStats, chrf};
pub use distance::Step;
pub use effort::typed_characters;
pub use error::Error;
pub use error_classes::{ErrorClasses, error_classes};
pub use labels::{Labels, hter, source_tags};
pub use risk::RiskControl;
pub use scorer::{Scorer, Signatures, Stats, scorer_for, scorer_of};
pub use sentence_qe::SentenceScores;
pub use span_qe::{SpanCounts, SpanRule, SpanScores};
pub use system_qe::{SystemScores, SystemSegment};
pub use ter::{Shift, TerAlignment, TerStats, ter, ter_alignment, ter_multi};
pub use tokenize::Tokenize;
pub use vocabulary::Case;
pub use word_qe::{Confusion, Measure, Threshold, best_threshold};
