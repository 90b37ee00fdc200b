//! A trained model, written out for production.
//!
//! Programs use this through `postedit-pipeline`, which is the stable path to it.

mod card;
mod differences;
mod examples;
mod lexicon;
mod onnx;
mod source;

use std::path::Path;

use postedit_core::{Error, Result, json};
use postedit_corpus::{Output, OutputDir};
use postedit_model::PhraseEngine;

use crate::card::Card;
use crate::source::{Source, is_weights};

pub use postedit_neural::Storage;
pub use source::ExportOptions;

/// Writes a model folder for inference alone, with a model card. [`Model::open`](postedit_model::Model::open)
/// reads it like any other. `output` must be new or empty, and appears whole or not at all.
pub fn safetensors(
    model: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<()> {
    let mut source = Source::open(model.as_ref(), options)?;
    if !source.manifest.files.keys().any(is_weights) {
        return Err(source.cannot_be("safetensors", "it has no neural network"));
    }
    let folder = start(output.as_ref())?;
    source.copy_to(folder.path())?;
    // The card is not among the checked files, so that its owner can add to it.
    Output::save(folder.path().join(card::FILE), Card::of_folder(&source))?;
    Ok(folder.finish()?)
}

/// Writes a model as ONNX graphs, with a model card, a Python package that runs them, and
/// examples to test any other program against. `output` is as for [`safetensors`].
pub fn onnx(
    model: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<()> {
    let source = Source::open(model.as_ref(), options)?;
    let network = onnx::network(&source)?;
    let folder = start(output.as_ref())?;
    onnx::write(source, &network, folder.path(), options)?;
    Ok(folder.finish()?)
}

/// Sentences that say where the [ONNX export](onnx()) in a folder answers otherwise than its model,
/// and by how much on dev. There are none if it gives the same.
pub fn differences(export: impl AsRef<Path>) -> Result<Vec<String>> {
    let path = export.as_ref().join(onnx::SETTINGS);
    let found: Option<_> = json::parse(&path, json::read(&path)?["differences"].take())?;
    Ok(found.unwrap_or_default())
}

/// Writes a phrase-based engine as `moses.ini` with its tables. `output` is as for [`safetensors`].
pub fn moses(engine: impl AsRef<Path>, output: impl AsRef<Path>) -> Result<()> {
    let folder = start(output.as_ref())?;
    PhraseEngine::open(engine.as_ref())?.write_moses(folder.path())?;
    Ok(folder.finish()?)
}

fn start(output: &Path) -> Result<OutputDir> {
    if output.read_dir().is_ok_and(|mut all| all.next().is_some()) {
        let problem = format!("{} is not empty", output.display());
        return Err(Error::refused(problem, "name a new folder"));
    }
    Ok(OutputDir::create(output)?)
}
