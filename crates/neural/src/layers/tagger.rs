//! The columns of a tagger's scores: all logits,
//! each read at a word's first subword.

/// An MT word is wrong.
pub const WORD: usize = 0;
/// Something is missing before an MT word, or before the MT's end.
pub const GAP: usize = 1;
/// A source word is badly translated; or, at an MT word, its error is a major one.
pub const SOURCE: usize = 2;
/// Averaged over the MT's words, the segment's score.
pub const SEGMENT: usize = 3;

/// The number of columns.
pub const SCORES: usize = 4;
