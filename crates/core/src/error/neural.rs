//! What can go wrong with a neural model. It names no type of Burn's.

use std::io;
use std::path::{Path, PathBuf};

use postedit_corpus::Fault;

use crate::check::BadSetting;

/// An error, whose message ends with its cure.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.fault())]
#[non_exhaustive]
#[allow(missing_docs, reason = "`fault` says what its fields are")]
pub enum NeuralError {
    Setting {
        key: &'static str,
        value: String,
        allowed: String,
    },
    NoDevice {
        choice: String,
        reason: String,
        help: &'static str,
    },
    DeviceFailed {
        device: String,
        reason: String,
        help: &'static str,
    },
    Io {
        path: PathBuf,
        cause: io::Error,
    },
    #[error(transparent)]
    File(#[from] postedit_corpus::Error),
    Damaged {
        path: PathBuf,
        reason: String,
    },
    TooNew {
        path: PathBuf,
        found: u32,
        known: u32,
    },
    NoEncoder {
        path: PathBuf,
        reason: String,
    },
    NoComet {
        path: PathBuf,
        reason: String,
    },
    Segment {
        number: usize,
        problem: String,
    },
    #[error(transparent)]
    Examples(Box<dyn std::error::Error + Send + Sync>),
    NoExamples {
        read: u64,
        too_long: u64,
    },
    NotFinite {
        step: u64,
    },
    NoTranslator {
        path: PathBuf,
        reason: String,
    },
    Refused(#[from] Fault),
}

const SAVE_PRETRAINED: &str = "name the folder that `save_pretrained` writes for such a model and \
    its tokenizer, with config.json, tokenizer.json and model.safetensors or their like";

impl From<BadSetting> for NeuralError {
    fn from(
        BadSetting {
            key,
            value,
            allowed,
        }: BadSetting,
    ) -> Self {
        Self::Setting {
            key,
            value,
            allowed,
        }
    }
}

impl NeuralError {
    /// The problem, with its place, and the cure.
    pub fn fault(&self) -> Fault {
        let in_file =
            |path: &Path, problem: String, help| Fault::new(problem, help).after(path.display());
        match self {
            Self::Setting {
                key,
                value,
                allowed,
            } => {
                let (value, allowed) = (value.clone(), allowed.clone());
                BadSetting {
                    key,
                    value,
                    allowed,
                }
                .into()
            }
            Self::NoDevice {
                choice,
                reason,
                help,
            } => Fault::new(format!("there is no device `{choice}`: {reason}"), *help),
            Self::DeviceFailed {
                device,
                reason,
                help,
            } => Fault::new(format!("the device `{device}` failed: {reason}"), *help),
            Self::Io { path, cause } => in_file(
                path,
                format!(": {cause}"),
                "check the path and the disk, then try again",
            ),
            Self::File(error) => error.fault(),
            Self::Damaged { path, reason } => in_file(
                path,
                format!(" is damaged, or belongs to another model: {reason}"),
                "copy it again from where it was made, or train anew in an empty folder",
            ),
            Self::TooNew { path, found, known } => in_file(
                path,
                format!(" has format {found}, and this version of Postedit reads up to {known}"),
                "upgrade Postedit",
            ),
            Self::NoComet { path, reason } => in_file(
                path,
                format!(" is not of a COMET model that can be imported: {reason}"),
                "name the folder of a CometKiwi, xCOMET or `referenceless_regression_metric` on \
                 XLM-R, which has hparams.yaml and checkpoints/model.ckpt",
            ),
            Self::NoEncoder { path, reason } => in_file(
                path,
                format!(" is not of a BERT or XLM-R encoder: {reason}"),
                SAVE_PRETRAINED,
            ),
            Self::NoTranslator { path, reason } => in_file(
                path,
                format!(" is not of a T5, Marian or BART translation model: {reason}"),
                SAVE_PRETRAINED,
            ),
            Self::Refused(fault) => fault.clone(),
            Self::Segment { number, problem } => Fault::new(
                format!("segment {number}: {problem}"),
                "mend that segment, or leave it out",
            ),
            Self::Examples(error) => match error.downcast_ref::<super::Error>() {
                Some(error) => error.fault(),
                None => Fault::new(error.to_string(), "check the training corpus"),
            },
            Self::NoExamples { read, too_long } => Fault::new(
                format!(
                    "there is nothing to train on: of {read} segments, {too_long} are longer than \
                     the window and the others have no MT or no label"
                ),
                "check `data.train`, or raise `model.window`",
            ),
            Self::NotFinite { step } => Fault::new(
                format!(
                    "the loss or its gradient is not finite at step {step}; the last checkpoint is \
                     untouched"
                ),
                "lower `train.learning_rate`, or set `train.precision = \"f32\"`",
            ),
        }
    }

    #[doc(hidden)]
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io {
            path: path.to_owned(),
            cause,
        }
    }
    #[doc(hidden)]
    pub fn damaged(path: &Path, reason: impl ToString) -> Self {
        Self::Damaged {
            path: path.to_owned(),
            reason: reason.to_string(),
        }
    }
}
