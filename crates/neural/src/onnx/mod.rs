//! Models as ONNX graphs.
//!
//! Our networks run on fused operations that no tracer could follow, so each is written here a
//! second time, node by node and from the same named weights. `tests/crosscheck/test_onnx.py`
//! holds the two together.

mod attention;
mod edit;
mod encoder;
mod graph;
mod layers;
mod memory;
mod pretrained;
mod proto;
mod trace;
mod transformer;
mod value;

use std::path::Path;

use serde_json::{Value, json};

use self::graph::Graph;
use self::layers::Part;
use crate::error::{Result, require};
use crate::model::WEIGHTS;
use crate::search::{self, Segment};
use crate::weights::WeightFile;
use crate::{Architecture, Device, DeviceChoice, EditModel, ModelConfig};

/// A stored model on its way to another runtime.
pub struct OnnxExport {
    model: EditModel,
    weights: WeightFile,
}

impl OnnxExport {
    /// Whether such a model can be exported. GRUs cannot.
    pub fn has_graphs(config: &ModelConfig) -> bool {
        matches!(
            config.architecture,
            Architecture::Edit | Architecture::Transformer
        )
    }

    /// Reads what [`EditModel::save`] wrote. The graphs hold the weights as that folder does, in
    /// whatever [`Storage`](crate::Storage).
    pub fn open(folder: &Path, config: &ModelConfig) -> Result<Self> {
        let allowed = "\"edit\" or \"transformer\" for an export to ONNX";
        require(
            Self::has_graphs(config),
            "model.kind",
            json!(config.architecture),
            allowed,
        )?;
        Ok(Self {
            model: EditModel::load(folder, config, &Device::open(&DeviceChoice::Cpu)?)?,
            weights: WeightFile::read(&folder.join(WEIGHTS))?,
        })
    }

    /// Writes `encoder.onnx`, `decoder.onnx` unless the model only tags, and the vocabulary into
    /// a folder that exists. A graph's weights go into `NAME.onnx.data` if `external` is set, or
    /// if they pass the 2 GB that an ONNX file can hold.
    pub fn write(&self, folder: &Path, external: bool) -> Result<()> {
        let (config, subwords) = (&self.model.config, &self.model.subwords);
        let write = |name: &str, build: &dyn Fn(&Part)| {
            let graph = Graph::new(&self.weights);
            build(&Part::root(&graph));
            graph.write(&folder.join(name), external)
        };
        let edits = config.architecture == Architecture::Edit;
        write("encoder.onnx", &|root| match edits {
            true => edit::encoder(root, config),
            false => transformer::encoder(root, config),
        })?;
        if config.decoder_layers > 0 {
            write("decoder.onnx", &|root| match edits {
                true => edit::decoder(root, config, subwords.len()),
                false => transformer::decoder(root, config, subwords.len()),
            })?;
        }
        subwords.write(folder)
    }

    /// What a program needs to know to feed the graphs.
    pub fn description(&self) -> Value {
        let config = &self.model.config;
        let pretrained = config.encoder().map(|encoder| {
            let mut markers = json!(encoder.markers);
            markers["source_type"] = json!(encoder.source_type());
            markers["reads"] = json!(config.inputs);
            markers
        });
        json!({
            "opset": proto::OPSET,
            "decoder": (config.decoder_layers > 0).then_some(config.architecture),
            "window": config.window,
            "pretrained": pretrained,
        })
    }

    /// What the graphs are given for a segment and what they should answer, by our own network.
    /// `None` for a segment without MT, or one that is read in pieces.
    pub fn trace(&self, segment: &Segment) -> Result<Option<Value>> {
        let input = search::whole_input(segment, &self.model);
        let trace = |input| trace::trace(&self.model, &input);
        input.map(trace).transpose()
    }
}
