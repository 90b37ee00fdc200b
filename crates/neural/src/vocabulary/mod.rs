//! From words to numbers: subwords, a pretrained encoder's tokens, and edit programs.

pub(crate) mod input;
pub(crate) mod program;
pub(crate) mod published;
mod scored;
pub(crate) mod sentencepiece;
pub(crate) mod subwords;
pub(crate) mod tokens;
#[cfg(feature = "train")]
mod trim;
pub(crate) mod unigram;
