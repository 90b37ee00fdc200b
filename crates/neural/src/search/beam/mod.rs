//! Beam search over any decoders of subwords, alone or as a log-linear ensemble.

mod columns;
pub(crate) mod decoder;
pub(crate) mod frontier;
mod guide;
#[cfg(feature = "gpu")]
mod shortlist;
pub(crate) mod spelling;
#[cfg(all(test, feature = "train"))]
mod tests;

use crate::Edit;

/// An entry of an n-best list.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hypothesis {
    /// The post-edit.
    pub words: Vec<String>,
    /// What makes it of the MT. An edit's confidence is the probability of its subwords.
    pub edits: Vec<Edit>,
    /// Its log-probability less the penalty, normalised to the MT's length.
    pub score: f32,
    /// The same by each member alone. The score is their weighted mean.
    pub members: Vec<f32>,
}
