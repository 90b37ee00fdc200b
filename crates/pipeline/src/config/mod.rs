//! What an experiment is. `configs/reference.toml` explains every key.

mod corpora;
mod ensemble;
mod load;
mod online;
mod rules;
mod setting;
mod submit;
mod validate;

use std::collections::BTreeMap;
use std::path::PathBuf;

use postedit_corpus::{Columns, Encoding, Form};
use postedit_metrics::Measure;
use postedit_neural::{Architecture, ModelConfig, TrainConfig};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use corpora::{MoreData, PretrainConfig};
pub use ensemble::EnsembleConfig;
pub use online::OnlineSection;
pub use rules::RulesSection;
pub use submit::SubmitConfig;

use crate::labels::CaseTag;
use crate::{Search, Strategy};

/// A whole experiment. The defaults are those of `configs/edit-small.toml`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Config {
    /// The corpora.
    pub data: DataConfig,
    /// Where the MT comes from.
    pub engine: EngineConfig,
    /// What is trained on it.
    pub model: ModelSection,
    /// How.
    pub train: TrainConfig,
    /// What it learns first.
    pub pretrain: PretrainConfig,
    /// Or which models are combined.
    pub ensemble: EnsembleConfig,
    /// Or how a model learns while it works.
    pub online: OnlineSection,
    /// Or how phrase-based rules are learned.
    pub rules: RulesSection,
    /// How the model looks for corrections.
    pub search: Search,
    /// How its caution and thresholds are chosen.
    pub tune: TuneConfig,
    /// The shared task that its predictions are for.
    pub submit: SubmitConfig,
}

/// `[data]`. A corpus is named by the prefix of its files.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DataConfig {
    /// To learn from.
    pub train: PathBuf,
    /// To validate and tune on.
    pub dev: PathBuf,
    /// To report on.
    pub test: Vec<PathBuf>,
    /// How often an epoch sees each segment of `train`.
    pub repeat: usize,
    /// What the model is told about the segments of `train`, `dev` and `test`.
    pub label: String,
    /// Further corpora to learn from.
    pub more: Vec<MoreData>,
    /// The suffixes of the source and target files of parallel text, if not `src` and `pe`.
    pub languages: Vec<String>,
    /// The names of the fields in a corpus that is one file, if they are not the usual ones.
    pub columns: Columns,
    /// Whether the text is tokenised.
    pub text: TextChoice,
    /// Of the files that do not mark their own.
    pub encoding: Encoding,
    /// For tags that are derived from post-edits.
    pub case: CaseTag,
}

impl Default for DataConfig {
    fn default() -> Self {
        Self {
            train: PathBuf::new(),
            dev: PathBuf::new(),
            test: Vec::new(),
            repeat: 1,
            label: String::new(),
            more: Vec::new(),
            languages: Vec::new(),
            columns: Columns::default(),
            text: TextChoice::default(),
            encoding: Encoding::default(),
            case: CaseTag::default(),
        }
    }
}

/// The values of `data.text`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TextChoice {
    /// Judge by the training data.
    #[default]
    Auto,
    /// Spaces separate all tokens.
    #[serde(alias = "tokenised")]
    Tokenized,
    /// As people write.
    Raw,
}

impl TextChoice {
    pub(crate) fn form(self) -> Option<Form> {
        match self {
            Self::Auto => None,
            Self::Tokenized => Some(Form::Tokenized),
            Self::Raw => Some(Form::Raw),
        }
    }
}

/// `[engine]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EngineConfig {
    /// Which of the other keys apply.
    pub kind: EngineKind,
    /// An engine's model folder, or a `moses.ini`.
    pub path: PathBuf,
    /// A program and its arguments.
    pub command: Vec<String>,
    /// The seconds for which that program may stay silent.
    pub timeout: u64,
    /// The parts of the training data, each translated by an engine trained on the others.
    pub folds: usize,
    /// Word alignments of the training data, if we are not to make our own.
    pub alignments: PathBuf,
    /// How the engine at `path` is adapted.
    pub adapt: postedit_adapt::project::Adaptation,
    /// How a phrase-based engine is trained.
    #[serde(flatten)]
    pub phrase: postedit_phrase::EngineConfig,
}

impl Default for EngineConfig {
    fn default() -> Self {
        Self {
            kind: EngineKind::None,
            path: PathBuf::new(),
            command: Vec::new(),
            timeout: 600,
            folds: 4,
            alignments: PathBuf::new(),
            adapt: Default::default(),
            phrase: Default::default(),
        }
    }
}

/// The values of `engine.kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EngineKind {
    /// The corpora bring their own MT.
    None,
    /// A phrase-based engine is trained on the sources and their translations.
    Phrase,
    /// The engine at `engine.path`.
    Trained,
    /// The program of `engine.command`.
    Command,
    /// The engine at `engine.path`, adapted to the sources and their translations.
    Adapted,
}

impl EngineKind {
    /// Whether the experiment makes an engine from its training data.
    pub(crate) fn learns(self) -> bool {
        matches!(self, Self::Phrase | Self::Adapted)
    }
}

/// `[model]`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ModelSection {
    /// What to train.
    pub kind: ModelKind,
    /// A model folder whose vocabulary and weights training starts from.
    pub start: PathBuf,
    /// The sizes of a neural model.
    #[serde(flatten)]
    pub network: ModelConfig,
}

impl ModelSection {
    /// The sizes, with the architecture that the kind stands for.
    pub(crate) fn neural(&self) -> ModelConfig {
        let mut network = self.network.clone();
        match self.kind {
            ModelKind::Gru => network.architecture = Architecture::Gru,
            ModelKind::Transformer => network.architecture = Architecture::Transformer,
            _ => {}
        }
        network
    }
}

/// The values of `model.kind`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ModelKind {
    /// The neural edit model with its tagger.
    #[default]
    Edit,
    /// Nothing: the experiment ends with the engine.
    None,
    /// The models of `[ensemble]`, combined.
    Ensemble,
    /// A memory of post-edits, which goes on learning.
    Online,
    /// GRUs that write the post-edit as a sequence of subwords.
    Gru,
    /// A transformer that does the same.
    Transformer,
    /// Phrase pairs that turn MT into its post-edit.
    Rules,
}

impl ModelKind {
    /// Whether the neural trainer makes it.
    pub(crate) fn is_network(self) -> bool {
        matches!(self, Self::Edit | Self::Gru | Self::Transformer)
    }
}

/// `[tune]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TuneConfig {
    /// The cautions to try.
    pub cautions: Vec<f32>,
    /// The p-value that the gain in TER must reach.
    pub significance: f64,
    /// The loss of BLEU that the low end of its 95% interval may show.
    pub bleu_margin: f64,
    /// What the tags' thresholds are best for.
    pub tags: Measure,
    /// The ways to let estimates steer the corrections. The best on dev is kept, if any helps.
    pub strategies: Vec<Strategy>,
    /// Whether each strategy is also scored with gold labels in place of estimates.
    pub oracle: bool,
    /// Whether a last model is then trained on train and dev together.
    pub refit: bool,
}

impl Default for TuneConfig {
    fn default() -> Self {
        Self {
            cautions: vec![
                0.0, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.85, 1.0, 1.25, 1.5, 2.0,
            ],
            significance: 0.05,
            bleu_margin: 0.1,
            tags: Measure::F1Mult,
            strategies: Vec::new(),
            oracle: false,
            refit: false,
        }
    }
}

impl Config {
    /// Every dotted key, with its value.
    pub fn entries(&self) -> BTreeMap<String, Value> {
        fn collect(key: String, value: Value, entries: &mut BTreeMap<String, Value>) {
            match value {
                Value::Object(table) => {
                    for (name, value) in table {
                        collect(format!("{key}.{name}"), value, entries);
                    }
                }
                value => drop(entries.insert(key[1..].to_owned(), value)),
            }
        }
        // By way of text, where the `f32` 0.1 is still 0.1.
        let text = serde_json::to_string(self).unwrap_or_default();
        let mut entries = BTreeMap::new();
        if let Ok(tables) = serde_json::from_str(&text) {
            collect(String::new(), tables, &mut entries);
        }
        entries
    }
}
