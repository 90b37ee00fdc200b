//! An encoder in the folder that `transformers` saves: its files, and its names for our matrices.

use std::path::{Path, PathBuf};

use burn::tensor::Tensor;
use serde::Deserialize;

use super::Checkpoint;
use crate::config::pretrained::{Description, Markers, Pretrained, Sizes};
use crate::error::{Error, Result, require_within};
use crate::layers::Slot;

use crate::vocabulary::tokens::{Tokens, read_tokenizer};
use crate::vocabulary::unigram::EncoderTokenizer;
use crate::{Device, Sides, ops};

const CONFIG: &str = Pretrained::FILES[0];
const TOKENIZER: &str = Pretrained::FILES[1];
const WEIGHTS: &str = Pretrained::FILES[2];

/// What a model with a head puts before the names of its encoder's weights.
const PREFIXES: [&str; 4] = ["", "bert.", "roberta.", "encoder.model."];
const TOKEN_TABLE: &str = "embeddings.word_embeddings";

pub(crate) struct Source {
    weights: PathBuf,
    pub(crate) tokens: Tokens,
}

/// The part of `config.json` that matters here. Files often leave out what is at BERT's default.
#[derive(Deserialize)]
struct Config {
    hidden_size: usize,
    intermediate_size: usize,
    num_attention_heads: usize,
    num_hidden_layers: usize,
    vocab_size: usize,
    max_position_embeddings: usize,
    type_vocab_size: usize,
    pad_token_id: Option<u16>,
    layer_norm_eps: Option<f32>,
}

impl Source {
    /// Reads all but the weights.
    pub(crate) fn open(settings: &Pretrained, sides: Sides) -> Result<Self> {
        let folder = &settings.folder;
        Self::with_weights(folder, Checkpoint::find(folder), settings.layers, sides)
    }

    /// The same for weights that may lie elsewhere, and for so many `layers`, or with 0 all.
    pub(crate) fn with_weights(
        folder: &Path,
        weights: Option<PathBuf>,
        layers: usize,
        sides: Sides,
    ) -> Result<Self> {
        let is_missing = |name: &&str| !folder.join(name).is_file();
        let missing = |name| unfit(folder, format!("there is no {name}"));
        if let Some(name) = [CONFIG, TOKENIZER].into_iter().find(is_missing) {
            return Err(missing(name));
        }
        let weights = weights.ok_or_else(|| missing(WEIGHTS))?;
        let mut sizes = read_sizes(&folder.join(CONFIG))?;
        require_within("model.pretrained.layers", layers, 0..=sizes.layers)?;
        if layers > 0 {
            sizes.layers = layers;
        }
        let path = folder.join(TOKENIZER);
        let tokenizer = read_tokenizer(&path)?;
        let markers = markers(&tokenizer);
        let markers =
            markers.ok_or_else(|| unfit(&path, "it does not mark a pair as BERT does"))?;
        let tokens = Tokens::new(tokenizer, Description { sizes, markers }, sides);
        Ok(Self {
            tokens: tokens.map_err(|why| unfit(folder, why))?,
            weights,
        })
    }

    /// Gives the pretrained value of a slot, in an encoder that has `kept` of the tokens.
    pub(crate) fn weights<'a>(
        &'a self,
        kept: &'a Tokens,
        on: &'a Device,
    ) -> Result<impl Fn(&Slot) -> Result<Tensor<2>> + 'a> {
        let file = Checkpoint::open(&self.weights)?;
        let has_table = |prefix: &&str| file.has(&format!("{prefix}{TOKEN_TABLE}.weight"));
        let prefix = PREFIXES.into_iter().find(has_table);
        let prefix =
            prefix.ok_or_else(|| unfit(&file.path, format!("it has no `{TOKEN_TABLE}`")))?;

        Ok(move |slot: &Slot| {
            let (module, leaves) = their_name(&slot.name, kept.description.sizes.pre_norm);
            let [name, older] = leaves.map(|leaf| format!("{prefix}{module}.{leaf}"));
            let name = if file.has(&older) { older } else { name };
            let [rows, columns] = slot.shape;
            if slot.is_projection {
                let values = file.shaped(&name, &[columns, rows])?;
                return Ok(ops::transposed(ops::matrix(values, rows, on.burn())));
            }
            let values = if module == TOKEN_TABLE {
                let all = [self.tokens.description.sizes.tokens, columns];
                self.rows_of(kept, file.shaped(&name, &all)?)
            } else if module.ends_with("_embeddings") {
                file.shaped(&name, &slot.shape)?
            } else {
                file.shaped(&name, &[columns])?
            };
            Ok(ops::matrix(values, columns, on.burn()))
        })
    }

    fn rows_of(&self, kept: &Tokens, table: Vec<f32>) -> Vec<f32> {
        let Sizes { tokens, width, .. } = kept.description.sizes;
        if tokens * width == table.len() {
            return table;
        }
        let row = |id| {
            let token = kept.tokenizer.id_to_token(id);
            let row = token.and_then(|token| self.tokens.tokenizer.token_to_id(&token));
            &table[row.expect("trimming adds no token") as usize * width..][..width]
        };
        (0..tokens as u32).flat_map(row).copied().collect()
    }
}

fn read_sizes(path: &Path) -> Result<Sizes> {
    let bytes = std::fs::read(path).map_err(Error::io(path))?;
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(|e| unfit(path, e))?;
    let choices: [(&str, &[&str]); 3] = [
        (
            "model_type",
            &["bert", "xlm-roberta", "xlm-roberta-xl", "roberta"],
        ),
        ("hidden_act", &["gelu"]),
        ("position_embedding_type", &["absolute"]),
    ];
    for (key, known) in choices {
        let found = &json[key];
        if !found.is_null() && !known.iter().any(|name| found == name) {
            let problem = format!("`{key}` is {found}, not one of {known:?}");
            return Err(unfit(path, problem));
        }
    }
    let config = Config::deserialize(&json).map_err(|e| unfit(path, e))?;
    let family = json["model_type"].as_str().unwrap_or_default();
    Ok(Sizes {
        width: config.hidden_size,
        feed_forward: config.intermediate_size,
        heads: config.num_attention_heads,
        layers: config.num_hidden_layers,
        tokens: config.vocab_size,
        positions: config.max_position_embeddings,
        types: config.type_vocab_size,
        first_position: match family.contains("roberta") {
            true => usize::from(config.pad_token_id.unwrap_or(1)) + 1,
            false => 0,
        },
        epsilon: config.layer_norm_eps.unwrap_or(1e-12),
        pre_norm: family == "xlm-roberta-xl",
    })
}

/// Found by asking the tokenizer for a pair of no text.
fn markers(tokenizer: &EncoderTokenizer) -> Option<Markers> {
    let pair = tokenizer.encode(("", ""), true).ok()?;
    let [start, middle @ .., separator] = pair.get_ids() else {
        return None;
    };
    let unknown = ["[UNK]", "<unk>"].map(|name| tokenizer.token_to_id(name));
    let added = tokenizer.get_added_tokens_decoder().into_iter();
    let mut reserved = Vec::from_iter(added.filter(|(_, it)| it.special).map(|(id, _)| id));
    reserved.sort_unstable();
    Some(Markers {
        start: *start,
        middle: Some(middle.to_vec()).filter(|middle| !middle.is_empty())?,
        separator: *separator,
        unknown: unknown.into_iter().flatten().next()?,
        reserved,
    })
}

/// The module of `transformers` that holds a matrix, and its name there today and in old files.
fn their_name(ours: &str, pre_norm: bool) -> (String, [&'static str; 2]) {
    let parts = Vec::from_iter(ours.split('.').skip(1));
    let module = match parts[..] {
        ["tokens"] => TOKEN_TABLE.to_owned(),
        ["positions"] => "embeddings.position_embeddings".to_owned(),
        ["types"] => "embeddings.token_type_embeddings".to_owned(),
        ["norm", _] if pre_norm => "encoder.LayerNorm".to_owned(),
        ["norm", _] => "embeddings.LayerNorm".to_owned(),
        [layer, part, _] => {
            let part = match part {
                "output" => "attention.output.dense",
                "attention_norm" if pre_norm => "attention.self_attn_layer_norm",
                "feed_forward_norm" if pre_norm => "LayerNorm",
                "attention_norm" => "attention.output.LayerNorm",
                "up" => "intermediate.dense",
                "down" => "output.dense",
                "feed_forward_norm" => "output.LayerNorm",
                projection => &format!("attention.self.{projection}"),
            };
            format!("encoder.layer.{layer}.{part}")
        }
        _ => unreachable!("`{ours}` is no part of a pretrained encoder"),
    };
    let leaves = match parts.last() {
        Some(&"bias") => ["bias", "beta"],
        _ => ["weight", "gamma"],
    };
    (module, leaves)
}

fn unfit(path: &Path, reason: impl ToString) -> Error {
    Error::NoEncoder {
        path: path.to_owned(),
        reason: reason.to_string(),
    }
}
