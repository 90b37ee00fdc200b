//! Training on more than one corpus, and in more than one stage.

use std::fmt;
use std::path::{Path, PathBuf};

use postedit_core::check::{require, within};
use postedit_corpus::Fault;
use postedit_data::Synthesis;
use postedit_model::ModelKind;
use postedit_neural::{KeepBest, TrainConfig};
use serde::de::{Deserializer, MapAccess};
use serde::{Deserialize, Serialize, de};

use super::{Config, EngineKind};

const MOST_REPEATS: usize = 1000;
const MOST_DRAWS: usize = 64;
const LONGEST_LABEL: usize = 32;

/// An item of `data.more` or `pretrain.data`. A prefix alone stands for `{ train = PREFIX }`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
#[non_exhaustive]
pub struct MoreData {
    /// To learn from. It brings its own MT.
    pub train: PathBuf,
    /// How often an epoch sees each of its segments.
    #[serde(default = "once")]
    pub repeat: usize,
    /// What the model is told about its segments.
    #[serde(default)]
    pub label: String,
    /// To tune a caution and thresholds for that label on; empty to use those of `data.dev`.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub dev: PathBuf,
    /// To report on, under that label.
    #[serde(default)]
    pub test: Vec<PathBuf>,
}

fn is_unset(path: &Path) -> bool {
    path.as_os_str().is_empty()
}

fn once() -> usize {
    1
}

impl Serialize for MoreData {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, to)
    }
}

impl<'de> Deserialize<'de> for MoreData {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct PrefixOrTable;

        impl<'de> de::Visitor<'de> for PrefixOrTable {
            type Value = MoreData;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a prefix, or a table such as { train = \"PREFIX\", repeat = 2 }")
            }

            fn visit_str<E>(self, prefix: &str) -> Result<MoreData, E> {
                Ok(MoreData {
                    train: prefix.into(),
                    repeat: once(),
                    label: String::new(),
                    dev: PathBuf::new(),
                    test: Vec::new(),
                })
            }

            fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<MoreData, A::Error> {
                MoreData::deserialize(de::value::MapAccessDeserializer::new(table))
            }
        }
        from.deserialize_any(PrefixOrTable)
    }
}

/// `[pretrain]`: a stage before that of `[train]`, from which it takes every other setting.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PretrainConfig {
    /// Triplets to learn from.
    pub data: Vec<MoreData>,
    /// How many more are made of each post-edit of `data.train`, by injecting errors.
    pub inject: usize,
    /// Whether one more is made of each, by translating its source with a phrase-based engine.
    pub translate: bool,
    /// Parallel text, of which triplets are made in the same ways.
    pub parallel: Vec<PathBuf>,
    /// The suffixes of its two sides, if they are not `src` and `pe`.
    pub languages: Vec<String>,
    /// A model folder, whose corrections and probabilities for `data.train` are learned.
    pub teacher: PathBuf,
    /// Further sources with their MT, for it to label.
    pub unlabelled: Vec<PathBuf>,
    /// How many post-edits and sets of tags are drawn from it for each segment.
    pub draws: usize,
    /// How often an epoch also sees `data.train`.
    pub repeat_train: usize,
    /// Passes over the corpora.
    pub epochs: u64,
    /// Ends the stage after this many steps; 0 sets no limit.
    pub max_steps: u64,
    /// The learning rate; 0 takes that of `[train]`.
    pub learning_rate: f64,
    /// The last share of the steps, over which the rate falls to zero.
    pub decay: f64,
}

impl Default for PretrainConfig {
    fn default() -> Self {
        Self {
            data: Vec::new(),
            inject: 0,
            translate: false,
            parallel: Vec::new(),
            languages: Vec::new(),
            teacher: PathBuf::new(),
            unlabelled: Vec::new(),
            draws: 4,
            repeat_train: 0,
            epochs: 1,
            max_steps: 0,
            learning_rate: 0.0,
            decay: 0.0,
        }
    }
}

impl PretrainConfig {
    /// Without data there is no such stage.
    pub(crate) fn is_wanted(&self) -> bool {
        !self.data.is_empty() || self.synthesizes() || self.teacher().is_some()
    }

    pub(crate) fn teacher(&self) -> Option<&Path> {
        Some(&*self.teacher).filter(|it| !is_unset(it))
    }

    pub(crate) fn synthesizes(&self) -> bool {
        self.inject > 0 || self.translate
    }

    /// The stage runs to its end: dev is of another kind than its data, and can judge little.
    pub(crate) fn settings(&self, train: &TrainConfig) -> TrainConfig {
        let mut settings = train.clone();
        (settings.epochs, settings.max_steps) = (self.epochs, self.max_steps);
        (settings.keep_best, settings.average_best) = (KeepBest::Last, 1);
        (settings.decay, settings.patience) = (self.decay, 0);
        if self.learning_rate > 0.0 {
            settings.learning_rate = self.learning_rate;
        }
        settings
    }
}

impl Config {
    pub(super) fn validate_corpora(&self) -> Result<(), Fault> {
        let Self { data, pretrain, .. } = self;
        check("data.repeat", data.repeat, "data.label", &data.label)?;
        for (key, corpora) in [("data.more", &data.more), ("pretrain.data", &pretrain.data)] {
            for corpus in corpora {
                check(key, corpus.repeat, key, &corpus.label)?;
            }
        }
        let mut tuned = vec![&data.label];
        for corpus in data
            .more
            .iter()
            .chain(&pretrain.data)
            .filter(|it| !is_unset(&it.dev))
        {
            require(
                !tuned.contains(&&corpus.label),
                &format!(
                    "`data.more` has a second dev set for the label {:?}",
                    corpus.label
                ),
                "give each corpus with a `dev` a `label` of its own",
            )?;
            tuned.push(&corpus.label);
        }
        within(
            "pretrain.repeat_train",
            pretrain.repeat_train,
            0..=MOST_REPEATS,
        )?;
        self.validate_synthesis()?;
        within("pretrain.draws", pretrain.draws, 1..=MOST_DRAWS)?;
        require(
            pretrain.unlabelled.is_empty() || pretrain.teacher().is_some(),
            "`pretrain.unlabelled` has nobody to label it",
            "name a model folder as `pretrain.teacher`",
        )?;
        require(
            pretrain.learning_rate >= 0.0,
            "`pretrain.learning_rate` is out of range",
            "use a number above 0, or 0 for the rate of `[train]`",
        )?;
        pretrain.settings(&self.train).validate().map_err(|error| {
            let fault = error.fault();
            Fault::new(fault.problem.replace("train.", "pretrain."), fault.help)
        })?;

        // An ensemble hands these corpora on to its members.
        let is_alone = self.model.kind != ModelKind::Ensemble;
        let for_networks = [
            ("pretrain.data", !pretrain.data.is_empty() && is_alone),
            ("pretrain.teacher", pretrain.teacher().is_some() && is_alone),
            ("pretrain.inject", pretrain.inject > 0),
            ("pretrain.translate", pretrain.translate),
            ("model.start", !self.model.start.as_os_str().is_empty()),
            ("data.label", !data.label.is_empty()),
            ("data.more", data.more.iter().any(|it| !it.label.is_empty())),
        ];
        match for_networks.into_iter().find(|&(_, is_used)| is_used) {
            Some((key, _)) if !self.model.kind.is_network() => Err(Fault::new(
                format!("`{key}` asks for a stage or a label, which only a neural model has"),
                "leave it out, or choose another `model.kind`",
            )),
            _ => require(
                data.more.is_empty() || self.model.kind != ModelKind::None,
                "`data.more` is for a model, and `model.kind` is \"none\"",
                "join an engine's corpora into `data.train`",
            ),
        }
    }

    fn validate_synthesis(&self) -> Result<(), Fault> {
        let pretrain = &self.pretrain;
        within(
            "pretrain.inject",
            pretrain.inject,
            0..=Synthesis::MAX_COPIES,
        )?;
        require(
            !pretrain.synthesizes() || self.engine.kind == EngineKind::None,
            "`pretrain.inject` and `pretrain.translate` are for a corpus with its own MT",
            "make triplets with `data synthesize translate`, and name them in `pretrain.data`",
        )?;
        require(
            matches!(pretrain.languages.len(), 0 | 2),
            "`pretrain.languages` is not a pair",
            "name the source's suffix and the translation's, as in [\"en\", \"de\"]",
        )
    }
}

fn check(repeat_key: &str, repeat: usize, label_key: &str, label: &str) -> Result<(), Fault> {
    require(
        (1..=MOST_REPEATS).contains(&repeat),
        &format!("`{repeat_key}` repeats a corpus {repeat} times"),
        &format!("use 1 to {MOST_REPEATS}"),
    )?;
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    require(
        label.len() <= LONGEST_LABEL && label.chars().all(is_plain),
        &format!("`{label_key}` has the label {label:?}"),
        &format!("use up to {LONGEST_LABEL} letters, digits, `-` and `_`, as in \"en-de\""),
    )
}
