//! The folder of a run: one experiment's, and one process's at a time.

use std::collections::BTreeMap;
use std::fs;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use postedit_core::{Error, Result, Search, json};
use postedit_corpus::{Fault, Output};
use postedit_model::{Checksum, families};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Start;
use crate::config::{Config, family_paths};

pub(super) const CONFIG: &str = "config.toml";
pub(super) const ENGINE: &str = "engine";
pub(super) const MT: &str = "mt";
pub(super) const REPLIES: &str = "mt/replies";
pub(super) const TRAINING: &str = "training";
pub(super) const INJECTED: &str = "training/injected";
pub(super) const TRANSLATED: &str = "training/translated";
pub(super) const TAUGHT: &str = "training/taught";
pub(super) const PRETRAINING: &str = "training/pretrain";
pub(super) const PRETRAINED: &str = "training/pretrained";
pub(super) const MEMBERS: &str = "members";
pub(super) const MODEL: &str = "model";
pub(super) const REFIT: &str = "refit";
pub(super) const REFIT_TRAINING: &str = "training/refit";
pub(super) const OUTPUTS: &str = "outputs";
pub(super) const SUBMISSIONS: &str = "submissions";
pub(super) const REPORT: &str = "report.html";
pub(super) const RESULTS: &str = "results.json";
/// Until there is one, nothing is lost by training with other settings.
const CHECKPOINT: &str = "training/last.safetensors";
const FIRST_CHECKPOINT: &str = "training/pretrain/last.safetensors";
const IDENTITY: &str = "experiment.json";
const LOCK: &str = ".lock";

/// All that a run makes. Nothing else in the folder is ever touched.
const PRODUCTS: &[&str] = &[
    REPORT,
    RESULTS,
    SUBMISSIONS,
    OUTPUTS,
    REFIT,
    MODEL,
    MEMBERS,
    TRAINING,
    MT,
    ENGINE,
    CONFIG,
];

/// The stages in order, each with the tables and keys of the config that shape it and all after it.
/// The families' own tables belong to the last.
const STAGES: [(&[&str], &[&str]); 3] = [
    (&[ENGINE, MT], &["data", "engine", "evidence.alt_engine"]),
    (
        &[FIRST_CHECKPOINT, CHECKPOINT],
        &["model", "pretrain", "train", "evidence.alt"],
    ),
    (&[MODEL], &["search", "tune", "evidence"]),
];

/// Keys that may change under a run: where things are, how the same work is spread and saved, and
/// whether more follows it.
const FREE_KEYS: &[&str] = &[
    "data.train",
    "data.dev",
    "data.test",
    "model.start",
    "pretrain.parallel",
    "pretrain.languages",
    "pretrain.teacher",
    "pretrain.unlabelled",
    "ensemble.runs",
    "engine.alignments",
    "engine.timeout",
    "engine.chat.jobs",
    "engine.chat.cache",
    "train.devices",
    "train.checkpoint_every",
    "train.activation_checkpointing",
    "tune.refit",
];

/// What makes two experiments the same.
#[derive(Serialize, Deserialize)]
struct Identity {
    settings: BTreeMap<String, Value>,
    data: BTreeMap<String, Checksum>,
    /// Those that it was begun with. Every stage keeps to them, so that resuming changes no bit.
    #[serde(default)]
    threads: Option<usize>,
}

pub(super) struct RunFolder {
    root: PathBuf,
    /// The system lets go of it however the process ends, so it is never stale.
    _lock: File,
}

impl RunFolder {
    /// Takes the folder for this experiment, unless that would spoil another. One that is resumed
    /// goes on as it began.
    pub(super) fn claim(
        root: &Path,
        config: &mut Config,
        data: BTreeMap<String, Checksum>,
        start: Start,
    ) -> Result<Self> {
        fs::create_dir_all(root).map_err(Error::writing(root))?;
        let folder = Self {
            root: root.to_owned(),
            _lock: lock(root)?,
        };
        let path = folder.path(IDENTITY);
        let earlier = json::read(&path).and_then(|value| json::parse::<Identity>(&path, value));
        let earlier = earlier.ok().filter(|_| start == Start::Resume);
        if let Some(earlier) = &earlier {
            earlier.keep_old_search(config);
        }
        let mut identity = Identity {
            settings: config.entries(),
            data,
            threads: config.train.threads.or(Some(rayon::current_num_threads())),
        };
        for key in ["data.more", "pretrain.data"] {
            // As for `data.train`, the checksums say what a corpus is, and its place does not.
            let corpora = identity.settings.get_mut(key).and_then(Value::as_array_mut);
            for corpus in corpora
                .into_iter()
                .flatten()
                .filter_map(Value::as_object_mut)
            {
                corpus.retain(|key, _| !["train", "dev", "test"].contains(&key.as_str()));
            }
        }
        if !folder.has(IDENTITY) {
            folder.require_no_strangers()?;
        } else if start == Start::Overwrite {
            PRODUCTS
                .iter()
                .try_for_each(|product| folder.remove(product))?;
        } else {
            folder.require_same(&identity, start)?;
        }
        let tables = [STAGES[0].1, STAGES[1].1].concat();
        let same = earlier.filter(|earlier| identity.differences(earlier, &tables).is_empty());
        identity.threads = same.and_then(|it| it.threads).or(identity.threads);
        config.train.threads = identity.threads;
        postedit_corpus::remove_unfinished(root);
        json::write(&path, &identity)?;
        Output::save(folder.path(CONFIG), config.to_toml()?)?;
        Ok(folder)
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.path(name).symlink_metadata().is_ok()
    }

    /// Whether pretraining has left anything that must not be lost.
    pub(super) fn has_pretrained(&self) -> bool {
        self.has(FIRST_CHECKPOINT)
    }

    pub(super) fn remove(&self, name: &str) -> Result<()> {
        remove(&self.path(name))
    }

    fn require_no_strangers(&self) -> Result<()> {
        match PRODUCTS.iter().find(|product| self.has(product)) {
            None => Ok(()),
            Some(product) => Err(self.refuse(
                format!("this folder has a `{product}` that no run left there"),
                "choose another folder with `--out`",
            )),
        }
    }

    fn require_same(&self, identity: &Identity, start: Start) -> Result<()> {
        let begun = |(products, _): &(&[&str], _)| products.iter().any(|product| self.has(product));
        let Some(reached) = STAGES.iter().rposition(begun) else {
            return Ok(());
        };
        let path = self.path(IDENTITY);
        let mut earlier: Identity = json::parse(&path, json::read(&path)?)?;
        for (key, value) in Search::before_later_keys() {
            earlier
                .settings
                .entry(format!("search.{key}"))
                .or_insert(value);
        }
        let tables_before = |stage: usize| STAGES[..stage].iter().flat_map(|it| it.1).copied();
        let own = families()
            .into_iter()
            .filter(|_| reached == STAGES.len() - 1);
        let tables = Vec::from_iter(tables_before(reached + 1).chain(own.map(|it| it.name())));
        let differences = identity.differences(&earlier, &tables);
        if !differences.is_empty() {
            let only_tuning = identity
                .differences(&earlier, &Vec::from_iter(tables_before(reached)))
                .is_empty();
            let help = if reached == STAGES.len() - 1 && only_tuning {
                format!(
                    "remove {} to tune again without training again",
                    self.path(MODEL).display()
                )
            } else {
                "choose another folder with `--out`, or replace this one with `--overwrite`"
                    .to_owned()
            };
            let list = differences.join("\n  ");
            return Err(self.refuse(
                format!("this folder holds a different experiment\n  {list}"),
                &help,
            ));
        }
        if start == Start::Fresh {
            return Err(self.refuse(
                "this folder holds an earlier training",
                "go on with `--resume`, start again with `--overwrite`, or choose another `--out`",
            ));
        }
        Ok(())
    }

    fn refuse(&self, problem: impl Into<String>, help: &str) -> Error {
        Fault::new(problem, help).in_file(&self.root).into()
    }
}

impl Identity {
    /// A run from before a key of `[search]` existed goes on as it began, unless the key is set.
    fn keep_old_search(&self, config: &mut Config) {
        let mut search = serde_json::json!(config.search);
        for (name, old) in Search::before_later_keys() {
            let key = format!("search.{name}");
            if !config.sets(&key) && self.settings.get(&key).is_none_or(|it| *it == old) {
                search[name] = old;
            }
        }
        config.search = serde_json::from_value(search).expect("it was a search");
    }

    /// A line for each difference that matters to these tables. A key that only one side knows was
    /// added by a later release, with a default that changes nothing.
    fn differences(&self, earlier: &Self, tables: &[&str]) -> Vec<String> {
        let (mut lines, paths) = (Vec::new(), family_paths());
        for (key, now) in &self.settings {
            let table = key.split('.').next().unwrap_or_default();
            let is_free = FREE_KEYS.contains(&key.as_str()) || paths.iter().any(|it| it.0 == *key);
            let matters = (tables.contains(&table) || tables.contains(&key.as_str())) && !is_free;
            if let Some(then) = earlier
                .settings
                .get(key)
                .filter(|&then| matters && then != now)
            {
                lines.push(format!("{key} was {then}, and is now {now}"));
            }
        }
        let gone = earlier
            .data
            .keys()
            .filter(|file| !self.data.contains_key(*file));
        let changed = self
            .data
            .keys()
            .filter(|&file| earlier.data.get(file) != self.data.get(file));
        lines.extend(
            changed
                .chain(gone)
                .map(|file| format!("{file} is not the same data")),
        );
        lines
    }
}

/// Removes a file or a folder, if it is there.
pub(super) fn remove(path: &Path) -> Result<()> {
    let removed = match path.symlink_metadata() {
        Ok(entry) if entry.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.map_err(Error::writing(path))
}

fn lock(root: &Path) -> Result<File> {
    let path = root.join(LOCK);
    let file = File::options().create(true).append(true).open(&path);
    let file = file.map_err(Error::writing(&path))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            let help = "wait for it to end, or choose another folder with `--out`";
            Err(Fault::new("another run is using this folder", help)
                .in_file(root)
                .into())
        }
        // Some clusters' file systems have no locks, and must still be usable.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
