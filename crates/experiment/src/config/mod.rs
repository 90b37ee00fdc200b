//! What an experiment is. `configs/reference.toml` explains every key.

mod corpora;
mod evidence;
mod load;
mod members;
mod setting;
mod start;
mod submit;
mod validate;

use std::collections::BTreeMap;
use std::path::PathBuf;

use postedit_core::Search;
use postedit_corpus::{Columns, Encoding, Form};
use postedit_model::labels::CaseTag;
use postedit_model::{Family, FamilyConfig, families};
use postedit_neural::TrainConfig;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use self::setting::Setting;

pub use corpora::{MoreData, PretrainConfig};
pub use evidence::EvidenceConfig;
pub use postedit_model::{
    EnsembleConfig, ModelKind, ModelSection, OnlineSection, RulesSection, TuneConfig,
};
pub use submit::SubmitConfig;

/// A whole experiment. The defaults are those of `configs/edit-small.toml`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Config {
    /// The corpora.
    pub data: DataConfig,
    /// Where the MT comes from.
    pub engine: EngineConfig,
    /// What is known about the MT beside its source.
    pub evidence: EvidenceConfig,
    /// The kind of model, and its sizes.
    pub model: ModelSection,
    /// How a network is trained.
    pub train: TrainConfig,
    /// What a network learns before its training.
    pub pretrain: PretrainConfig,
    /// The models that an ensemble combines.
    pub ensemble: EnsembleConfig,
    /// How an online model learns while it works.
    pub online: OnlineSection,
    /// How phrase-based rules are learned.
    pub rules: RulesSection,
    /// How the model looks for corrections.
    pub search: Search,
    /// How the model's caution and thresholds are chosen.
    pub tune: TuneConfig,
    /// The shared task that the predictions are for.
    pub submit: SubmitConfig,
    /// The tables of the families that have no field here.
    #[serde(flatten)]
    tables: BTreeMap<String, Value>,
    /// What it was read from, some of which reaches an ensemble's members.
    #[serde(skip)]
    settings: Vec<Setting>,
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
    /// Whether the field `error_spans` is read. Published annotations are read without it.
    pub error_spans: bool,
    /// Whether the field `seconds` is read, so that the model learns how long a post-edit takes.
    pub seconds: bool,
    /// Whether the text is tokenised.
    pub text: TextChoice,
    /// Of the files that do not mark their own.
    pub encoding: Encoding,
    /// For tags that are derived from post-edits.
    pub case: CaseTag,
    /// What happens to training segments whose source is in dev or in a test set.
    pub overlap: Overlap,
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
            error_spans: false,
            seconds: false,
            text: TextChoice::default(),
            encoding: Encoding::default(),
            case: CaseTag::default(),
            overlap: Overlap::default(),
        }
    }
}

/// The values of `data.overlap`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Overlap {
    /// They are counted, and trained on.
    #[default]
    Keep,
    /// They are counted, and left out.
    Drop,
}

/// The values of `data.text`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TextChoice {
    /// Judged by the training data.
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
    /// A language model behind an OpenAI-compatible server.
    pub chat: postedit_core::chat::ChatConfig,
    /// A pretrained translation model: a name on the Hugging Face hub, or a folder.
    pub name: String,
    /// The width of its beam.
    pub beam: usize,
    /// Whether it multiplies in int8 on the CPU, and so do those of `[evidence]`.
    pub int8: bool,
    /// The languages that any engine translates between, as in `en-de`.
    pub pair: String,
    /// The seconds for which that program or server may stay silent.
    pub timeout: u64,
    /// The parts of the training data, each translated by an engine trained on the others.
    pub folds: usize,
    /// Word alignments of the training data, if we are not to make our own.
    pub alignments: PathBuf,
    /// How the engine at `path` is adapted.
    pub adapt: postedit_adapt::project::Adaptation,
    /// Parallel text, of which the part that is most like the training data joins that.
    pub select: PathBuf,
    /// The rest of the project's source, which helps to choose that part.
    pub select_for: PathBuf,
    /// Files in the target language that the language model also learns from.
    pub monolingual: Vec<PathBuf>,
    /// How the engine at `path` is re-tuned.
    pub retune: postedit_phrase::RetuneOptions,
    /// How a phrase-based engine is trained.
    #[serde(flatten)]
    pub phrase: postedit_phrase::EngineConfig,
}

impl EngineConfig {
    /// Of a pretrained translation model's weights.
    pub(crate) fn storage(&self) -> postedit_neural::Storage {
        match self.int8 {
            true => postedit_neural::Storage::Int8,
            false => postedit_neural::Storage::F32,
        }
    }
}

impl Default for EngineConfig {
    fn default() -> Self {
        Self {
            kind: EngineKind::None,
            path: PathBuf::new(),
            command: Vec::new(),
            chat: Default::default(),
            name: String::new(),
            beam: 1,
            int8: false,
            pair: String::new(),
            timeout: 600,
            folds: 4,
            alignments: PathBuf::new(),
            adapt: Default::default(),
            select: PathBuf::new(),
            select_for: PathBuf::new(),
            monolingual: Vec::new(),
            retune: Default::default(),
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
    /// The language model of `engine.chat`.
    Chat,
    /// The translation model of `engine.name`.
    Pretrained,
    /// The engine at `engine.path`, with its weights tuned again to the post-edits.
    Retuned,
}

impl EngineKind {
    /// Whether the experiment estimates an engine from its training data.
    pub(crate) fn learns(self) -> bool {
        matches!(self, Self::Phrase | Self::Adapted)
    }
}

impl Config {
    /// Whether a file or the command line gave this key a value.
    pub(crate) fn sets(&self, key: &str) -> bool {
        self.settings.iter().any(|setting| setting.key == key)
    }

    /// What a family is shown of it.
    pub(crate) fn for_family(&self) -> FamilyConfig {
        let mut config = FamilyConfig::default();
        (config.model, config.train) = (self.model.clone(), self.train.clone());
        config.alt = self.evidence.has_alt();
        let pair = &mut config.model.network.pretrained.pair;
        if pair.is_empty() && self.model.network.pretrained.is_set() {
            pair.clone_from(&self.engine.pair);
        }
        (config.search, config.refit) = (self.search, self.tune.refit);
        (config.case, config.encoding) = (self.data.case, self.data.encoding);
        (config.label, config.tables) = (self.data.label.clone(), self.to_json());
        config
    }

    /// All tables, with the defaults of each family's own under what was set.
    fn to_json(&self) -> Value {
        fn fill(value: &mut Value, default: Value) {
            match (value, default) {
                (Value::Object(table), Value::Object(defaults)) => {
                    for (key, default) in defaults {
                        fill(table.entry(key).or_insert(Value::Null), default);
                    }
                }
                (unset @ Value::Null, default) => *unset = default,
                _ => {}
            }
        }
        // By way of text, where the `f32` 0.1 is still 0.1.
        let text = serde_json::to_string(self).unwrap_or_default();
        let mut tables: Value = serde_json::from_str(&text).unwrap_or_default();
        for family in families() {
            if let Some(defaults) = family.defaults() {
                fill(&mut tables[family.name()], defaults);
            }
        }
        tables
    }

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
        let mut entries = BTreeMap::new();
        if let tables @ Value::Object(_) = self.to_json() {
            collect(String::new(), tables, &mut entries);
        }
        entries
    }
}

/// The keys of the families' tables that name files, each with its family.
pub(crate) fn family_paths() -> Vec<(String, &'static dyn Family)> {
    let keys = |it: &'static dyn Family| {
        it.paths()
            .iter()
            .map(move |key| (format!("{}.{key}", it.name()), it))
    };
    families().into_iter().flat_map(keys).collect()
}
