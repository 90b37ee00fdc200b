//! Pretrained translation models of the T5, Marian and BART (mBART, M2M, NLLB) families.
//!
//! They are one encoder-decoder with a few switches. As published, such a model translates and
//! scores MT; the architecture `seq2seq` fine-tunes one into a corrector.

mod comparison;
mod markers;
mod network;
mod source;
mod translation;

pub use markers::TOKENIZER_FILES;
pub(crate) use network::Seq2Seq;
#[cfg(feature = "train")]
pub(crate) use source::Source;
pub use translation::TranslationModel;
