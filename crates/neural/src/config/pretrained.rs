//! The settings of a pretrained model, and the sizes of an encoder.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Result, require, require_within};

const MOST_LAYERS: usize = 48;

/// Which pretrained encoder or translation model a model is built on, and how much of it is used. By default, none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Pretrained {
    /// Its name on the Hugging Face hub. This crate downloads nothing: to train, give `folder`.
    pub name: String,
    /// A branch, a tag or a commit there; empty for `main`. A trained model has the commit.
    pub revision: String,
    /// A folder with its [`FILES`](Self::FILES), which takes the place of the hub.
    pub folder: PathBuf,
    /// How many of its first layers are kept; 0 keeps all.
    pub layers: usize,
    /// How many of those, from the first on, training leaves as they are.
    pub frozen_layers: usize,
    /// Whether only the tokens that the training data needs are kept.
    pub trim: bool,
    /// Whether it reads raw text as it is spaced, and not with a space before every word.
    pub running_text: bool,
    /// Whether its output is a learned mix of all its layers, and not the last alone.
    pub mix_layers: bool,
    /// The rank of the low-rank adapters that are trained in place of its projections; 0 trains
    /// those themselves. A saved model has the adapters merged in.
    pub lora: usize,
    /// For a translation model: the languages, as in `en-de`.
    pub pair: String,
    /// Known once its files have been read, if it is a translation model.
    #[serde(skip)]
    pub(crate) seq2seq: Option<Arc<super::seq2seq::Description>>,
    /// The same, if it is an encoder.
    #[serde(skip)]
    pub(crate) description: Option<Arc<Description>>,
}

/// All that is not weights or vocabulary.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Description {
    pub(crate) sizes: Sizes,
    pub(crate) markers: Markers,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sizes {
    pub(crate) width: usize,
    pub(crate) feed_forward: usize,
    pub(crate) heads: usize,
    pub(crate) layers: usize,
    /// The rows of the three tables of embeddings.
    pub(crate) tokens: usize,
    pub(crate) positions: usize,
    pub(crate) types: usize,
    /// The row of a pair's first token: XLM-R counts on from its padding token.
    pub(crate) first_position: usize,
    /// Of the layer norms.
    pub(crate) epsilon: f32,
    /// Whether they come before each block, and not after it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) pre_norm: bool,
}

/// The tokens that are no text. A pair is `start`, the MT, `middle`, the source, `separator`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Markers {
    pub(crate) start: u32,
    pub(crate) middle: Vec<u32>,
    pub(crate) separator: u32,
    pub(crate) unknown: u32,
    /// Text that spells one of these is read as `unknown`.
    pub(crate) reserved: Vec<u32>,
}

impl Pretrained {
    /// What a folder mostly holds, as `save_pretrained` of `transformers` writes it. The weights
    /// may also be in shards, or in PyTorch's format.
    pub const FILES: [&str; 3] = ["config.json", "tokenizer.json", "model.safetensors"];

    /// Whether there is an encoder at all.
    pub fn is_set(&self) -> bool {
        !self.name.is_empty() || !self.folder.as_os_str().is_empty()
    }

    /// As a model folder records it: without a path, and named after its folder if need be.
    pub fn portable(&self) -> Self {
        let mut name = self.name.clone();
        if name.is_empty() && self.is_set() {
            let last = self.folder.file_name();
            name = last.map_or("unnamed".into(), |last| last.display().to_string());
        }
        Self {
            name,
            revision: self.revision.clone(),
            folder: PathBuf::new(),
            pair: self.pair.clone(),
            seq2seq: None,
            description: None,
            ..*self
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        require_within("model.pretrained.layers", self.layers, 0..=MOST_LAYERS)?;
        let most = Some(self.layers).filter(|&layers| layers > 0);
        let frozen = 0..=most.unwrap_or(MOST_LAYERS);
        require_within("model.pretrained.frozen_layers", self.frozen_layers, frozen)?;
        require_within("model.pretrained.lora", self.lora, 0..=1024)?;
        let allowed = "set together with `model.pretrained.name` or `model.pretrained.folder`";
        [
            ("model.pretrained.layers", self.layers > 0),
            ("model.pretrained.frozen_layers", self.frozen_layers > 0),
            ("model.pretrained.trim", self.trim),
            ("model.pretrained.mix_layers", self.mix_layers),
            ("model.pretrained.lora", self.lora > 0),
        ]
        .into_iter()
        .try_for_each(|(key, is_used)| require(self.is_set() || !is_used, key, "alone", allowed))
    }

    /// Refuses settings that this encoder is too small for.
    pub(crate) fn check(&self, found: &Description, window: usize) -> Result<()> {
        let sizes = &found.sizes;
        let layers = sizes.layers;
        let is_same = [0, layers].contains(&self.layers);
        let allowed = format!("0 or {layers}: the model has kept so many");
        require(is_same, "model.pretrained.layers", self.layers, allowed)?;
        let key = "model.pretrained.frozen_layers";
        require_within(key, self.frozen_layers, 0..=layers)?;
        let places = sizes.positions - sizes.first_position;
        let widest = found.widest_window();
        let allowed = format!("at most {widest}: the encoder reads {places} tokens of both sides");
        require(window <= widest, "model.window", window, allowed)
    }
}

impl Description {
    /// Why no encoder can be like this, if none can.
    pub(crate) fn problem(&self) -> Option<&'static str> {
        let Self { sizes, markers } = self;
        let single = [markers.start, markers.separator, markers.unknown];
        let mut ids = single.iter().chain(&markers.middle);
        if sizes.heads == 0 || sizes.width == 0 || !sizes.width.is_multiple_of(sizes.heads) {
            Some("its width is no multiple of its heads")
        } else if !(1..=MOST_LAYERS).contains(&sizes.layers) {
            Some("it must have from 1 to 48 layers")
        } else if sizes.feed_forward.min(sizes.types) == 0
            || sizes.positions <= sizes.first_position
        {
            Some("one of its sizes is zero")
        } else if !(1e-20..=1.0).contains(&sizes.epsilon) {
            Some("the epsilon of its layer norms is not from 1e-20 to 1")
        } else if markers.middle.is_empty() || ids.any(|&id| id as usize >= sizes.tokens) {
            Some("a special token has no embedding")
        } else {
            None
        }
    }

    /// The most tokens of each side that fit its positions together.
    pub(crate) fn widest_window(&self) -> usize {
        let places = self.sizes.positions - self.sizes.first_position;
        places.saturating_sub(self.markers.middle.len() + 2) / 2
    }

    /// The source has a token type of its own, in an encoder that knows two.
    pub(crate) fn source_type(&self) -> u32 {
        u32::from(self.sizes.types > 1)
    }
}
