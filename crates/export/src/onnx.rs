//! The folder of an ONNX export: the graphs, and all that a program needs around them.

use std::path::Path;

use postedit_core::{Result, json};
use postedit_corpus::{Output, OutputDir};
use postedit_model::{Model, label_word};
use postedit_neural::{Device, DeviceChoice, ModelConfig, OnnxExport};
use serde_json::json;

use crate::card::Card;
use crate::source::{ExportOptions, Source};
use crate::{card, examples};

const SETTINGS: &str = "settings.json";

/// The same in every export.
const FILES: [(&str, &str); 13] = [
    ("PORTING.md", include_str!("../porting.md")),
    ("example.py", include_str!("../python/example.py")),
    ("check.py", include_str!("../python/check.py")),
    ("beam.py", include_str!("../python/beam.py")),
    ("consensus.py", include_str!("../python/consensus.py")),
    ("draws.py", include_str!("../python/draws.py")),
    ("guard.py", include_str!("../python/guard.py")),
    ("inventory.py", include_str!("../python/inventory.py")),
    ("network.py", include_str!("../python/network.py")),
    ("pretrained.py", include_str!("../python/pretrained.py")),
    ("sampling.py", include_str!("../python/sampling.py")),
    ("spacing.py", include_str!("../python/spacing.py")),
    ("text.py", include_str!("../python/text.py")),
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
    // Graphs and examples both come from a copy with the weights that were asked for, so they
    // agree at any precision. It is never finished, and so vanishes.
    let copy = OutputDir::create(folder.join("model"))?;
    source.copy_to(copy.path())?;
    let graphs = OnnxExport::open(copy.path(), network)?;
    graphs.write(folder, options.external_weights)?;
    let model = Model::open(copy.path(), &Device::open(&DeviceChoice::Cpu)?)?;
    let labels = &source.manifest.labels;
    let label = labels.first().and_then(|label| label_word(label));
    examples::write(
        &model,
        label.as_deref(),
        &graphs,
        &options.examples,
        &folder.join("examples"),
    )?;

    let tuning = model.tuning();
    let settings = json!({
        "postedit": env!("CARGO_PKG_VERSION"),
        "network": graphs.description(),
        "weights": source.storage,
        "text": model.text(),
        "label": label,
        "labels": labels,
        "search": tuning.search,
        "caution": tuning.caution,
        "thresholds": tuning.tagger,
        "scale": tuning.scale,
    });
    json::write(&folder.join(SETTINGS), &settings)?;
    json::write(&folder.join("guard.json"), &model.guard()?.description())?;
    Output::save(folder.join(card::FILE), Card::of_graphs(&source))?;
    for (name, text) in FILES {
        Output::save(folder.join(name), text)?;
    }
    Ok(())
}
