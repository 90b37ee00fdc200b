//! The model folder that is exported, and its copy with other weights.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use postedit_core::{Error, Result, json};
use postedit_corpus::{Fault, Output, Record};
use postedit_model::{Checksum, Kind, Lexicon, MEMORY, Manifest};
use postedit_neural::Storage;

/// Choices for an export. The default changes nothing about the model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// How to store the weights, if not as they are.
    pub weights: Option<Storage>,
    /// For ONNX: whether the weights get a file of their own even where the graph could hold them.
    pub external_weights: bool,
    /// For ONNX: the (source, MT) segments to record as examples, in place of the usual ones.
    pub examples: Vec<(String, String)>,
    /// For ONNX: the segments on which to measure what the graphs cannot reproduce, with any
    /// evidence. By default they are the dev set of the run that the model lies in.
    pub dev: Vec<Record>,
}

pub(crate) fn is_weights(file: impl AsRef<Path>) -> bool {
    file.as_ref().extension() == Some("safetensors".as_ref())
}

/// With `smaller` weights the aligner and the phrase table are packed too, or they would outweigh
/// the network.
fn copy_file(from: &Path, to: &Path, smaller: Option<Storage>, for_graphs: bool) -> Result<()> {
    match smaller {
        Some(storage) if is_weights(from) && for_graphs => Ok(storage.repack(from, to)?),
        Some(storage) if is_weights(from) => Ok(storage.repack_for_products(from, to)?),
        Some(_) if Lexicon::pack(from, to)? => Ok(()),
        _ => {
            let mut file = File::open(from).map_err(Error::reading(from))?;
            let mut output = Output::create(to)?;
            io::copy(&mut file, &mut output).map_err(Error::writing(to))?;
            Ok(output.finish()?)
        }
    }
}

/// A model folder that has been checked, and the storage that its export is to have.
pub(crate) struct Source {
    pub(crate) folder: PathBuf,
    pub(crate) manifest: Manifest,
    pub(crate) storage: Storage,
    /// Graphs multiply in f32, and so must a copy that stands for them.
    pub(crate) for_graphs: bool,
}

impl Source {
    pub(crate) fn open(folder: &Path, options: &ExportOptions) -> Result<Self> {
        let manifest = Manifest::open(folder)?;
        let stored = manifest.weights.unwrap_or_default();
        let storage = options.weights.unwrap_or(stored);
        if storage < stored {
            let problem = format!("its weights are {stored}, and {storage} cannot undo that");
            let help = "export the model that this one was made from";
            return Err(Fault::new(problem, help).in_file(folder).into());
        }
        Ok(Self {
            folder: folder.to_owned(),
            manifest,
            storage,
            for_graphs: false,
        })
    }

    /// Whether a copy has other weights.
    pub(crate) fn is_rounded(&self) -> bool {
        let is_widened = self.for_graphs && self.storage == Storage::Int8;
        is_widened || self.storage > self.manifest.weights.unwrap_or_default()
    }

    /// Writes a model folder, which the manifest describes from then on.
    pub(crate) fn copy_to(&mut self, copy: &Path) -> Result<()> {
        if self.folder.join(MEMORY).exists() {
            return Err(self.cannot_be("safetensors", "it goes on learning, in its own folder"));
        }
        // The members of an ensemble have manifests of their own to keep true.
        let names = self.manifest.files.keys().map(Path::new);
        let manifests = names.filter(|name| name.ends_with(Manifest::FILE));
        let members = manifests.filter_map(Path::parent);
        for name in members.filter(|name| name.iter().count() == 1) {
            let mut member = Self::open(&self.folder.join(name), &ExportOptions::default())?;
            member.storage = member.storage.max(self.storage);
            member.copy_to(&copy.join(name))?;
        }
        let shrinks = self.is_rounded();
        for (name, checksum) in &mut self.manifest.files {
            let (from, to) = (self.folder.join(name), copy.join(name));
            if !to.exists() {
                copy_file(&from, &to, shrinks.then_some(self.storage), self.for_graphs)?;
            }
            *checksum = Checksum::of(&to)?;
        }
        self.manifest.weights = Some(self.storage);
        json::write(&copy.join(Manifest::FILE), &self.manifest)
    }

    /// A model folder names no file outside itself, but the run that it lies in does.
    pub(crate) fn run(&self) -> Option<PathBuf> {
        let model = self.folder.canonicalize().ok()?;
        Some(
            model
                .parent()
                .filter(|_| model.ends_with("model"))?
                .to_owned(),
        )
    }

    /// The manifest's own fields for its kind: `kind`, and whatever that needs.
    pub(crate) fn kind(&self) -> serde_json::Value {
        serde_json::json!(self.manifest.kind)
    }

    pub(crate) fn cannot_be(&self, format: &str, why: &str) -> Error {
        let kind = &self.manifest.kind;
        // As `model.kind` has it in a config.
        let name = kind
            .network()
            .map_or(kind.name(), |it| it.architecture.name());
        let help = match matches!(kind, Kind::Phrase) {
            true => "an engine is exported with `--format moses`",
            false => {
                "the folder works alone: use it with `postedit serve`, or with the Rust library"
            }
        };
        let problem = format!("a model of the kind `{name}` cannot be exported as {format}: {why}");
        Fault::new(problem, help).in_file(&self.folder).into()
    }
}
