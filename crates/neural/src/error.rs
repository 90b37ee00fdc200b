//! What can go wrong, and what to do about it.

use std::io;
use std::path::{Path, PathBuf};

/// The result of anything in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error, whose message ends with its cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("`{key}` cannot be {value}\nhelp: it must be {allowed}")]
    Setting {
        key: &'static str,
        value: String,
        allowed: String,
    },

    #[error("there is no device `{choice}`: {reason}\nhelp: {help}")]
    NoDevice {
        choice: String,
        reason: String,
        help: &'static str,
    },

    #[error("the device `{device}` failed: {reason}\nhelp: {help}")]
    DeviceFailed {
        device: String,
        reason: String,
        help: &'static str,
    },

    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },

    #[error(transparent)]
    File(#[from] postedit_corpus::Error),

    #[error(
        "{} is damaged, or belongs to another model: {reason}\n\
         help: copy it again from where it was made, or train anew in an empty folder",
        path.display()
    )]
    Damaged { path: PathBuf, reason: String },

    #[error(
        "{} has format {found}, and this version of Postedit reads up to {known}\n\
         help: upgrade Postedit",
        path.display()
    )]
    TooNew {
        path: PathBuf,
        found: u32,
        known: u32,
    },

    #[error(
        "{} is not of a BERT or XLM-R encoder: {reason}\n\
         help: name the folder that `save_pretrained` writes for such a model and its tokenizer, \
         with config.json, tokenizer.json and one model.safetensors",
        path.display()
    )]
    NoEncoder { path: PathBuf, reason: String },

    #[error("segment {number}: {problem}")]
    Segment { number: usize, problem: String },

    #[error(transparent)]
    Examples(Box<dyn std::error::Error + Send + Sync>),

    #[error(
        "there is nothing to train on: of {read} segments, {too_long} are longer than the window \
         and the others have no MT or no label\n\
         help: check `data.train`, or raise `model.window`"
    )]
    NoExamples { read: u64, too_long: u64 },

    #[error(
        "the loss or its gradient is not finite at step {step}; the last checkpoint is untouched\n\
         help: lower `train.learning_rate`, or set `train.precision = \"f32\"`"
    )]
    NotFinite { step: u64 },
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io {
            path: path.to_owned(),
            cause,
        }
    }

    pub(crate) fn damaged(path: &Path, reason: impl ToString) -> Self {
        Self::Damaged {
            path: path.to_owned(),
            reason: reason.to_string(),
        }
    }
}

/// Refuses the value of a setting unless `is_allowed`.
pub(crate) fn require(
    is_allowed: bool,
    key: &'static str,
    value: impl ToString,
    allowed: impl ToString,
) -> Result<()> {
    if is_allowed {
        return Ok(());
    }
    Err(Error::Setting {
        key,
        value: value.to_string(),
        allowed: allowed.to_string(),
    })
}

/// Refuses the value of a setting outside `range`.
pub(crate) fn require_within<T: PartialOrd + std::fmt::Display>(
    key: &'static str,
    value: T,
    range: std::ops::RangeInclusive<T>,
) -> Result<()> {
    let allowed = format!("from {} to {}", range.start(), range.end());
    require(range.contains(&value), key, value, allowed)
}
