//! The folder of an ONNX export: the graphs, and all that a program needs around them.

use std::path::Path;

use postedit_core::{Gate, Result, json};
use postedit_corpus::{Output, OutputDir};
use postedit_model::{Lexicon, Model, label_word};
use postedit_neural::{Device, DeviceChoice, ModelConfig, OnnxExport};
use serde_json::{Map, Value, json};

use crate::card::Card;
use crate::differences::{self, Dev};
use crate::source::{ExportOptions, Source};
use crate::{card, examples, lexicon};

pub(crate) const SETTINGS: &str = "settings.json";

macro_rules! python {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!("../python/", $name)))),*] };
}

/// The same in every export.
const PROGRAMS: &[(&str, &str)] = python![
    "example.py",
    "check.py",
    "postedit_onnx/__init__.py",
    "postedit_onnx/beam.py",
    "postedit_onnx/consensus.py",
    "postedit_onnx/critical.py",
    "postedit_onnx/draws.py",
    "postedit_onnx/estimate.py",
    "postedit_onnx/gate.py",
    "postedit_onnx/guard.py",
    "postedit_onnx/inventory.py",
    "postedit_onnx/lexicon.py",
    "postedit_onnx/model.py",
    "postedit_onnx/network.py",
    "postedit_onnx/pretrained.py",
    "postedit_onnx/quality.py",
    "postedit_onnx/sampling.py",
    "postedit_onnx/spacing.py",
    "postedit_onnx/stack.py",
    "postedit_onnx/text.py",
];

/// The model's network, if it has one that we can write graphs for.
pub(crate) fn network(source: &Source) -> Result<ModelConfig> {
    let network = source.manifest.kind.network();
    let network = network.filter(|it| OnnxExport::has_graphs(it)).cloned();
    network.ok_or_else(|| source.cannot_be("ONNX", "only edit models and transformers have graphs"))
}

pub(crate) fn write(
    mut source: Source,
    network: &ModelConfig,
    folder: &Path,
    options: &ExportOptions,
) -> Result<()> {
    let mut lost = differences::strip(&mut source.manifest);
    source.for_graphs = true;
    if source.is_rounded() {
        lost.push(format!("The weights are rounded to {}.", source.storage));
    }
    // Graphs and examples both come from a copy with the weights that were asked for, so they
    // agree at any precision. It is never finished, and so vanishes.
    let copy = OutputDir::create(folder.join("model"))?;
    source.copy_to(copy.path())?;
    let graphs = OnnxExport::open(copy.path(), network)?;
    graphs.write(folder, options.external_weights)?;
    let model = Model::open(copy.path(), &Device::open(&DeviceChoice::Cpu)?)?;
    let labels = &source.manifest.labels;
    let first = labels.first().map_or("", String::as_str);
    examples::write(
        &model,
        label_word(first).as_deref(),
        &graphs,
        &options.examples,
        &folder.join("examples"),
    )?;
    if labels
        .iter()
        .map(String::as_str)
        .chain([first])
        .any(|it| model.under(it).tuning().stack.is_some())
    {
        lexicon::write(&Lexicon::of(copy.path()), folder)?;
    }

    let mut differences = Vec::new();
    if !lost.is_empty() {
        lost.push(Dev::new(&source, &options.dev)?.compare(&source, &model)?);
        differences.push(lost.join(" "));
    }
    if network.architecture.is_sequence() && model.corrects() {
        differences.push(Dev::new(&source, &options.dev)?.unspellable(&model, &graphs)?);
    }

    let others = labels
        .iter()
        .skip(1)
        .map(|it| (it.clone(), tuning(&model, it)));
    let mut settings = tuning(&model, first);
    settings["postedit"] = env!("CARGO_PKG_VERSION").into();
    settings["network"] = graphs.description();
    settings["weights"] = json!(source.storage);
    settings["text"] = json!(model.text());
    settings["labels"] = json!(labels);
    settings["others"] = Map::from_iter(others).into();
    settings["gate"] = model.gate().map(gate).into();
    settings["differences"] = json!(differences);
    json::write(&folder.join(SETTINGS), &settings)?;
    json::write(&folder.join("guard.json"), &model.guard()?.description())?;
    Output::save(
        folder.join(card::FILE),
        Card::of_graphs(&source, &differences),
    )?;
    Output::save(folder.join("PORTING.md"), include_str!("../porting.md"))?;
    for (name, text) in PROGRAMS {
        Output::save(folder.join(name), text)?;
    }
    Ok(())
}

/// The settings that each label has for itself.
fn tuning(model: &Model, label: &str) -> Value {
    let model = model.under(label);
    let tuning = model.tuning();
    let is_stacked = tuning.sampled.or(tuning.stacked).is_some();
    json!({
        "label": label_word(label),
        "search": tuning.search,
        "caution": tuning.caution,
        "thresholds": tuning.tagger,
        "sampled": tuning.sampled,
        "stacked": tuning.stacked,
        "stack": tuning.stack.as_ref().filter(|_| is_stacked),
        "scale": tuning.scale,
        "score": tuning.score_kind(),
    })
}

fn gate(gate: &Gate) -> Value {
    let mut described = json!(gate);
    described["higher_is_better"] = gate.score.higher_is_better().into();
    described["checks"] = gate.checks.description();
    described
}
