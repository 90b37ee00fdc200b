//! The models by their names, each of which can be replaced while it serves.
//!
//! A request holds the version that it found when it came. So a reload drops no request, one answer
//! is never the work of two versions, and the old version is freed after its last request.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, ptr};

use postedit_pipeline::corpus::{Fault, Glossary};
use postedit_pipeline::{Guidance, Guided, Manifest, Model, Options};
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::refusal::Refusal;

type Failure = Box<dyn std::error::Error + Send + Sync>;
type Open = dyn Fn(&Path) -> Result<Model, Failure> + Send + Sync;

/// A model folder that requests can ask for by name, and that can be reloaded.
pub struct NamedModel {
    current: Mutex<Arc<Version>>,
    /// None for a model that was handed over open.
    source: Option<(PathBuf, Box<Open>)>,
}

/// A model as its folder held it at one time.
#[derive(Serialize)]
pub(crate) struct Version {
    pub(crate) name: String,
    /// The SHA-256 of its manifest, which has a checksum of each other file but an online memory.
    pub(crate) checksum: Option<String>,
    #[serde(skip)]
    pub(crate) model: Model,
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl NamedModel {
    /// The name of a model that is given none.
    pub const DEFAULT: &str = "default";

    /// Whether a name is fit for a header and a metric: ASCII letters, digits, `.`, `_` and `-`.
    pub fn is_name(name: &str) -> bool {
        let is_fit = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
        !name.is_empty() && name.bytes().all(is_fit)
    }

    /// Loads `folder` by calling `open`, as each reload will again.
    pub fn open(
        name: &str,
        folder: impl Into<PathBuf>,
        open: impl Fn(&Path) -> Result<Model, Failure> + Send + Sync + 'static,
    ) -> Result<Self, Failure> {
        if !Self::is_name(name) {
            let help = "use ASCII letters, digits, dots, underscores and hyphens";
            return Err(Fault::new(format!("{name:?} is no name for a model"), help).into());
        }
        let folder = folder.into();
        Ok(Self {
            current: Mutex::new(Version::load(name, &folder, &open)?.into()),
            source: Some((folder, Box::new(open))),
        })
    }

    pub(crate) fn fixed(model: Model) -> Self {
        let version = Version::warm(Self::DEFAULT, None, model);
        Self {
            current: Mutex::new(version.into()),
            source: None,
        }
    }

    /// The model as it is now.
    pub fn model(&self) -> Model {
        self.current().model.clone()
    }

    pub(crate) fn current(&self) -> Arc<Version> {
        Arc::clone(&self.current.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(crate) fn can_reload(&self) -> bool {
        self.source.is_some()
    }

    /// Whatever fails leaves the old version in its place.
    pub(crate) fn reload(&self) -> Result<(), Failure> {
        let (Some((folder, open)), old) = (&self.source, self.current()) else {
            return Ok(());
        };
        let new = Version::load(&old.name, folder, open)?;
        new.check()?;
        let (old, model) = (&old.model, &new.model);
        if (old.corrects() && !model.corrects()) || (old.learns() && !model.learns()) {
            let problem = "the new model cannot correct or learn, as the old one does";
            return Err(Fault::new(problem, "start a new server for it").into());
        }
        *self.current.lock().unwrap_or_else(PoisonError::into_inner) = new.into();
        Ok(())
    }
}

impl Version {
    fn load(name: &str, given: &Path, open: &Open) -> Result<Self, Failure> {
        // A link may be moved to another version at any time.
        let folder = given.canonicalize().unwrap_or(given.to_owned());
        let before = checksum(&folder);
        let version = Self::warm(name, before, open(&folder)?);
        if version.checksum != checksum(&folder) {
            let fault = Fault::new("it changed while it was read", "try again once it is whole");
            return Err(fault.in_file(given).into());
        }
        Ok(version)
    }

    /// A model reads some of its files when it first needs them. By then the folder may hold its
    /// successor, so they are needed now. Whatever fails will fail again for a client, who is told.
    fn warm(name: &str, checksum: Option<String>, model: Model) -> Self {
        let (terms, mut guidance) = (Glossary::default(), Guidance::default());
        guidance.terms = Some(&terms);
        let mut options = Options::default();
        options.caution = Some(1.0);
        let _ = model.correct_guided(&[Guided::new("a", "a", None)], &guidance, &options);
        let _ = model.estimate(&[("a", "a")], &options);
        Self {
            name: name.to_owned(),
            checksum,
            model,
        }
    }

    /// Whether the model can be read and run.
    pub(crate) fn check(&self) -> postedit_pipeline::Result<()> {
        let mut options = Options::default();
        options.samples = Some(0);
        self.model.estimate(&[("a", "a")], &options).map(drop)
    }
}

fn checksum(folder: &Path) -> Option<String> {
    let digest = Sha256::digest(fs::read(folder.join(Manifest::FILE)).ok()?);
    Some(digest.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The model of this name, or else the first; none if the server has only an engine.
pub(crate) fn choose(
    models: &[NamedModel],
    name: Option<&str>,
) -> Result<Option<Arc<Version>>, Refusal> {
    let mut all = models.iter().map(NamedModel::current);
    let Some(name) = name else {
        return Ok(all.next());
    };
    let found = all.clone().find(|it| it.name == name);
    found.map(Some).ok_or_else(|| {
        let help = format!(
            "choose from {:?}",
            Vec::from_iter(all.map(|it| it.name.clone()))
        );
        Refusal::invalid("this server has no model of that name", help).at("model")
    })
}
