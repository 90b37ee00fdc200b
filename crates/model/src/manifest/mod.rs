//! `manifest.json`: what a model folder holds, and how to use it.

mod checksum;
mod links;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path};

use postedit_adapt::online::Memory;
use postedit_core::json::damaged;
use postedit_core::{Error, Gate, Result, json};
use postedit_corpus::{Fault, Form};
use postedit_neural::{Architecture, Storage};
use serde::{Deserialize, Serialize};

use crate::kind::MEMORY;
use crate::scores::Scores;
use crate::{Kind, Tuning};

pub use checksum::Checksum;

/// The description of a model folder. It names nothing outside the folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The release that wrote it.
    pub postedit: String,
    /// The kind of model, with that kind's own settings.
    #[serde(flatten)]
    pub kind: Kind,
    /// The form of the text that it learned from.
    pub text: Form,
    /// How many segments it learned from.
    pub trained_on: u64,
    /// The labels of its corpora, that of dev first; `""` stands for a corpus without one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
    /// Caution and thresholds. An engine has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tuning: Option<Tuning>,
    /// The calibration set behind `estimate --risk`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gate: Option<Gate>,
    /// Its scores on the data that it was tuned on.
    pub dev: Scores,
    /// How an export stores its weights. Training leaves them as `f32`, and does not say so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weights: Option<Storage>,
    /// The folder's other files; those of its members as `member-1/NAME`.
    pub files: BTreeMap<String, Checksum>,
}

impl Manifest {
    #[doc(hidden)]
    pub const FILE: &str = "manifest.json";

    /// Checks every file against the manifest. `is_known` says whether a family can be loaded.
    pub(crate) fn read(folder: &Path, is_known: impl Fn(&str) -> bool) -> Result<Self> {
        let path = folder.join(Self::FILE);
        if !path.exists() {
            return Err(not_a_model(folder));
        }
        links::require_inside(folder, Self::FILE)?;
        let value = json::read(&path)?;
        let architecture = value["network"]["architecture"].as_str();
        let architecture = architecture.filter(|name| Architecture::find(name).is_none());
        if let Some(kind) = value["kind"]
            .as_str()
            .filter(|kind| !is_known(kind))
            .or(architecture)
        {
            return Err(Error::TooNew {
                path,
                what: format!("a model of the kind `{kind}`"),
            });
        }
        if let Some(name) = value["weights"].as_str()
            && Storage::deserialize(&value["weights"]).is_err()
        {
            let what = format!("weights stored as `{name}`");
            return Err(Error::TooNew { path, what });
        }
        let manifest: Self = json::parse(&path, value)?;
        for (name, expected) in &manifest.files {
            let mut parts = Path::new(name).components();
            if !parts.all(|part| matches!(part, Component::Normal(_))) {
                return Err(damaged(
                    &path,
                    format!("`{name}` is not a file of this folder"),
                ));
            }
            links::require_inside(folder, name)?;
            verify(&folder.join(name), expected)?;
        }
        links::require_none_unlisted(folder)?;
        Ok(manifest)
    }

    /// Describes a model that has not been tuned, scored or written yet.
    #[doc(hidden)]
    pub fn new(kind: Kind, text: Form, trained_on: u64) -> Self {
        Self {
            postedit: env!("CARGO_PKG_VERSION").to_owned(),
            kind,
            text,
            trained_on,
            labels: Vec::new(),
            tuning: None,
            gate: None,
            dev: Scores::default(),
            weights: None,
            files: BTreeMap::new(),
        }
    }

    /// Lists the files of `folder`, adds itself to them, and lets the folder appear.
    #[doc(hidden)]
    pub fn seal(&mut self, folder: postedit_corpus::OutputDir) -> Result<()> {
        let path = folder.path();
        let mut folders = vec![(path.to_owned(), String::new())];
        while let Some((folder, prefix)) = folders.pop() {
            for entry in folder.read_dir().map_err(Error::reading(&folder))? {
                let entry = entry.map_err(Error::reading(&folder))?;
                let name = format!("{prefix}{}", entry.file_name().display());
                if entry.path().is_dir() {
                    folders.push((entry.path(), name + "/"));
                } else if entry.file_name() != MEMORY {
                    self.files.insert(name, Checksum::of(&entry.path())?);
                }
            }
        }
        json::write(&path.join(Self::FILE), self)?;
        Ok(folder.finish()?)
    }

    /// Copies the files of the model in `from`; whatever else that folder holds stays behind.
    pub(crate) fn copy(&self, from: &Path, to: &Path) -> Result<()> {
        let listed = self.files.keys().map(String::as_str).chain([Self::FILE]);
        for name in listed.map(Path::new) {
            copy_file(name, from, to)?;
            // A memory is in no list, since it changes; it lies beside its model's manifest.
            let memory = name.with_file_name(MEMORY);
            if name.ends_with(Self::FILE) && from.join(&memory).exists() {
                Memory::copy(&from.join(&memory), &to.join(&memory))?;
            }
        }
        Ok(())
    }

    /// Gives a model that was trained again what it keeps of the one in `from`: the effort that it
    /// learned, and its translation model.
    #[cfg(feature = "train")]
    #[doc(hidden)]
    pub fn copy_kept(&self, from: &Path, to: &Path) -> Result<()> {
        let kept = [crate::effort::Effort::FILE, crate::lexicon::TRANSLATOR];
        let listed = self.files.keys().map(Path::new);
        listed
            .filter(|name| kept.iter().any(|it| name.starts_with(it)))
            .try_for_each(|name| copy_file(name, from, to))
    }
}

fn copy_file(name: &Path, from: &Path, to: &Path) -> Result<()> {
    let path = to.join(name);
    fs::create_dir_all(path.parent().unwrap_or(to)).map_err(Error::writing(to))?;
    fs::copy(from.join(name), &path).map_err(Error::writing(&path))?;
    Ok(())
}

fn verify(path: &Path, expected: &Checksum) -> Result<()> {
    if !path.is_file() {
        return Err(damaged(path, "it is missing"));
    }
    match Checksum::of(path)? {
        found if found == *expected => Ok(()),
        found if found.bytes == expected.bytes => Err(damaged(path, "its checksum is wrong")),
        found => Err(damaged(
            path,
            format!("it has {} bytes, not {}", found.bytes, expected.bytes),
        )),
    }
}

fn not_a_model(folder: &Path) -> Error {
    let nearby = [folder.join("model"), folder.join("engine")];
    let nearby = nearby
        .iter()
        .map(AsRef::as_ref)
        .chain(folder.parent().filter(|_| folder.is_file()));
    let help = match nearby
        .into_iter()
        .find(|other| other.join(Manifest::FILE).exists())
    {
        Some(meant) => format!("did you mean {}?", meant.display()),
        None => "`postedit run CONFIG --out DIR` leaves one in DIR/model".to_owned(),
    };
    let problem = if folder.exists() {
        format!("this is not a model folder: it has no {}", Manifest::FILE)
    } else {
        "there is no such model folder".to_owned()
    };
    Fault::new(problem, help).in_file(folder).into()
}
