//! A checkpoint as `unbabel-comet` saves it: its settings, its licence, and its names for our matrices.

use std::fs;
use std::path::{Path, PathBuf};

use burn::tensor::Tensor;
use serde::de::DeserializeOwned;
use serde_json::json;
use yaml_rust2::{Yaml, YamlLoader};

use super::head::{Activation, Class, Head};
use super::pooling::Pooling;
use crate::config::Imported;
use crate::config::pretrained::Pretrained;
use crate::error::{Error, Result};
use crate::layers::{Origin, Slot, bert};
use crate::pretrained::{Checkpoint, Source};
use crate::vocabulary::subwords::Subwords;
use crate::{Architecture, Device, ModelConfig, Sides, ops};

const SETTINGS: &str = "hparams.yaml";
const WEIGHTS: &str = "checkpoints/model.ckpt";
/// Real settings have two kilobytes, and no aliases that could make a parser multiply them.
const MOST_BYTES: u64 = 1 << 20;
const UNKNOWN_LICENCE: &str =
    "not stated; the published CometKiwi and xCOMET are for non-commercial use only";

/// The folder of a reference-free COMET model, of which all but the weights have been read.
#[derive(Debug)]
#[non_exhaustive]
pub struct CometCheckpoint {
    /// The name or the folder of the encoder whose `config.json` and `tokenizer.json` it needs.
    pub encoder: String,
    /// The file of its licence, if it has one.
    pub licence_file: Option<PathBuf>,
    folder: PathBuf,
    head: Head,
}

impl CometCheckpoint {
    /// Opens a folder that has `hparams.yaml` and `checkpoints/model.ckpt`.
    pub fn open(folder: &Path) -> Result<Self> {
        let unfit = |path: &Path, reason: String| Error::NoComet {
            path: path.to_owned(),
            reason,
        };
        if let Some(name) = [SETTINGS, WEIGHTS]
            .iter()
            .find(|it| !folder.join(it).is_file())
        {
            return Err(unfit(folder, format!("there is no {name}")));
        }
        let path = folder.join(SETTINGS);
        let settings = read_small(&path).and_then(|text| parse(&text));
        let settings = settings.map_err(|why| unfit(&path, why))?;
        let encoder = settings["pretrained_model"].as_str();
        let encoder = encoder.ok_or_else(|| unfit(&path, "it has no `pretrained_model`".into()))?;
        let mut files = ["LICENSE", "LICENSE.md", "LICENSE.txt"]
            .map(|it| folder.join(it))
            .into_iter();
        Ok(Self {
            head: head(&settings).map_err(|why| unfit(&path, why))?,
            encoder: encoder.to_owned(),
            licence_file: files.find(|path| path.is_file()),
            folder: folder.to_owned(),
        })
    }

    /// Whether it classifies words too.
    pub fn tags_words(&self) -> bool {
        self.head.word_level.is_some()
    }

    /// Whether it mixes layers by sparsemax, as old copies of CometKiwi and xCOMET wrongly say.
    pub fn has_sparsemax(&self) -> bool {
        self.head.sparsemax && self.head.layer.is_none()
    }

    /// Gives `build` the model's sizes, its vocabulary, and the value of each of its parameters.
    pub(crate) fn read<T>(
        &self,
        encoder: &Path,
        device: &Device,
        build: impl FnOnce(&ModelConfig, Subwords, &dyn Fn(&Slot) -> Result<Tensor<2>>) -> Result<T>,
    ) -> Result<T> {
        let last = Path::new(&self.encoder).file_name().unwrap_or_default();
        let is_named = !Path::new(&self.encoder).is_dir();
        let pretrained = Pretrained {
            name: if is_named {
                self.encoder.clone()
            } else {
                last.display().to_string()
            },
            running_text: true,
            ..Pretrained::default()
        };
        let path = self.folder.join(WEIGHTS);
        let source = Source::with_weights(encoder, Some(path.clone()), 0, Sides::Both)?;
        let description = &source.tokens.description;
        if !self.head.fits(description.sizes.layers) || description.markers.middle.len() != 2 {
            let reason = format!("it does not fit the encoder in {}", encoder.display());
            let path = self.folder.join(SETTINGS);
            return Err(Error::NoComet { path, reason });
        }
        // It reads the encoder's tokens alone, so one subword for each word will do.
        let mut subwords = Subwords::learn(&Default::default(), 32);
        subwords.tokens = Some(source.tokens.clone());
        let config = subwords.complete(&ModelConfig {
            architecture: Architecture::Named(super::NAME),
            encoder_layers: 0,
            decoder_layers: 0,
            window: description.widest_window(),
            pretrained,
            imported: Some(Imported {
                licence: self.licence(),
                score: None,
                head: json!(self.head),
            }),
            ..ModelConfig::default()
        })?;
        let of_encoder = source.weights(&source.tokens, device)?;
        let file = Checkpoint::open(&path)?;
        build(&config, subwords, &|slot| match slot.origin {
            Origin::Fresh => Ok(Tensor::zeros(slot.shape, device.burn())),
            _ if slot.name.starts_with(bert::NAME) => of_encoder(slot),
            _ => of_head(slot, &file, device),
        })
    }

    /// As its model card names it, or else the first line of its licence.
    fn licence(&self) -> String {
        let card = read_small(&self.folder.join("README.md")).unwrap_or_default();
        let named = card.lines().find_map(|line| line.strip_prefix("license:"));
        let text = self
            .licence_file
            .as_ref()
            .and_then(|it| read_small(it).ok());
        let lines = named
            .into_iter()
            .chain(text.iter().flat_map(|it| it.lines()));
        let line = lines
            .map(|line| line.trim_matches([' ', '\t', '"', '\'', '#']))
            .find(|it| !it.is_empty());
        let shown = line
            .unwrap_or(UNKNOWN_LICENCE)
            .chars()
            .filter(|c| !c.is_control());
        shown.take(200).collect()
    }
}

fn of_head(slot: &Slot, file: &Checkpoint, on: &Device) -> Result<Tensor<2>> {
    let [rows, columns] = slot.shape;
    let matrix = |values| ops::matrix(values, columns, on.burn());
    let (module, leaf) = match Vec::from_iter(slot.name.split('.'))[..] {
        ["mix"] => {
            let name = |layer| format!("layerwise_attention.scalar_parameters.{layer}");
            let logits = (0..columns).map(|layer| file.shaped(&name(layer), &[1]));
            return Ok(matrix(logits.collect::<Result<Vec<_>>>()?.concat()));
        }
        ["gamma"] => ("layerwise_attention".to_owned(), "gamma"),
        ["classifier", leaf] => ("hidden2tag".to_owned(), leaf),
        // An activation and a dropout stand between each two layers.
        ["estimator", layer, leaf] => {
            let layer: usize = layer.parse().expect("layers are numbered");
            (format!("estimator.ff.{}", 3 * layer), leaf)
        }
        _ => unreachable!("`{}` is no part of a COMET model", slot.name),
    };
    let name = format!("{module}.{leaf}");
    if leaf != "weight" {
        return Ok(matrix(file.shaped(&name, &[columns])?));
    }
    let values = file.shaped(&name, &[columns, rows])?;
    Ok(ops::transposed(ops::matrix(values, rows, on.burn())))
}

fn read_small(path: &Path) -> Result<String, String> {
    if fs::metadata(path).is_ok_and(|it| it.len() > MOST_BYTES) {
        return Err("it has more than 1 MiB".into());
    }
    let text = fs::read_to_string(path).map_err(|error| error.to_string())?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn parse(text: &str) -> Result<Yaml, String> {
    if text.matches('*').count() > 8 {
        return Err("it has more than 8 aliases".into());
    }
    let documents = YamlLoader::load_from_str(text).map_err(|error| error.to_string())?;
    Ok(documents.into_iter().next().unwrap_or(Yaml::Null))
}

/// A setting that is absent has the default of its class.
fn head(settings: &Yaml) -> Result<Head, String> {
    let class = match settings["class_identifier"].as_str().unwrap_or_default() {
        "referenceless_regression_metric" => Class::Referenceless,
        "unified_metric" => Class::Unified,
        "xcomet_metric" => Class::Xcomet,
        other => return Err(format!("its `class_identifier` is {other:?}")),
    };
    let (is_pair, is_xcomet) = (class != Class::Referenceless, class == Class::Xcomet);
    let family = settings["encoder_model"].as_str().unwrap_or("XLM-RoBERTa");
    if !["XLM-RoBERTa", "XLM-RoBERTa-XL"].contains(&family) {
        return Err(format!("its `encoder_model` is {family:?}"));
    }
    let segments = settings["input_segments"]
        .as_vec()
        .filter(|_| class == Class::Unified);
    if segments.is_some_and(|all| !all.iter().any(|it| it.as_str() == Some("src"))) {
        return Err("its `input_segments` lack the source".into());
    }
    let number = |value: &Yaml| usize::try_from(value.as_i64()?).ok();
    let layer = &settings[if is_pair { "sent_layer" } else { "layer" }];
    let hidden_sizes = settings["hidden_sizes"].as_vec();
    let hidden_sizes = hidden_sizes.and_then(|all| all.iter().map(number).collect());
    let word_level =
        is_xcomet || (is_pair && settings["word_level_training"].as_bool() == Some(true));
    let word_layer = number(&settings["word_layer"]).unwrap_or(if is_xcomet { 36 } else { 24 });
    let severities = settings["error_labels"].as_vec().map(Vec::len);
    let transformation = settings["layer_transformation"].as_str();
    Ok(Head {
        class,
        layer: number(layer),
        sparsemax: transformation.map_or(is_pair, |it| it == "sparsemax"),
        layer_norm: settings["layer_norm"].as_bool().unwrap_or(!is_xcomet),
        pooling: match is_pair {
            true => Pooling::Cls,
            false => choice(settings, "pool")?.unwrap_or(Pooling::Avg),
        },
        hidden_sizes: hidden_sizes.ok_or("its `hidden_sizes` are no list of numbers")?,
        activation: choice(settings, "activations")?.unwrap_or(Activation::Tanh),
        final_activation: choice(settings, "final_activation")?,
        word_level: word_level
            .then_some((word_layer, severities.unwrap_or(2 + usize::from(is_xcomet)))),
    })
}

fn choice<T: DeserializeOwned>(settings: &Yaml, key: &str) -> Result<Option<T>, String> {
    let name = settings[key].as_str().map(str::to_lowercase);
    serde_json::from_value(json!(name)).map_err(|error| format!("its `{key}` is an {error}"))
}
