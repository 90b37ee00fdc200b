//! The one definition of each model, used for training and search on every device.

mod attention;
mod builder;
mod decoder;
mod encoder;
mod layers;
pub(crate) mod sequence;
pub(crate) mod tagger;

use burn::tensor::Tensor;

pub(crate) use attention::{Cache, History};
pub(crate) use builder::Slot;
use builder::{Builder, Supply};
pub(crate) use decoder::{Decoder, Memory, Steps};
use encoder::Encoder;
pub(crate) use encoder::{Encoded, Inputs};
use layers::{Embedding, Linear};
use sequence::{Apart, Writer};

use crate::error::Result;
use crate::ops::{Angles, Dropout};
use crate::{Architecture, ModelConfig};

pub(crate) struct Network {
    /// Shared by the encoder, the decoder and the choice of a subword.
    pub(crate) embedding: Embedding,
    encoder: Encoders,
    /// From a subword's state to the scores named in [`tagger`].
    pub(crate) tagger: Linear,
    /// From a hidden subword's state to a guess at its embedding; an aid to training only.
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    pub(crate) guess: Linear,
    /// A network has the decoder of edits, or the writer of sequences, or neither.
    pub(crate) decoder: Option<Decoder>,
    pub(crate) writer: Option<Writer>,
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    pub(crate) config: ModelConfig,
}

enum Encoders {
    Joint(Box<Encoder>),
    Apart(Apart),
}

impl Network {
    /// Assembles a network from the parameters that `supply` finds or makes.
    pub(crate) fn build(
        config: &ModelConfig,
        subwords: usize,
        supply: &mut Supply,
    ) -> Result<Self> {
        let (mut root, width) = (Builder::new(supply), config.width);
        let edits = config.architecture == Architecture::Edit;
        let (decodes, state_width) = (config.decoder_layers > 0, config.state_width());
        Ok(Self {
            embedding: Embedding::build(root.at("embedding"), subwords, width)?,
            encoder: if edits {
                Encoders::Joint(Box::new(Encoder::build(root.at("encoder"), config)?))
            } else {
                Encoders::Apart(Apart::build(root.at("encoder"), config)?)
            },
            tagger: Linear::head(root.at("tagger"), state_width, tagger::SCORES)?,
            guess: Linear::biased(root.at("guess"), state_width, width)?,
            decoder: (decodes && edits)
                .then(|| Decoder::build(root.at("decoder"), config))
                .transpose()?,
            writer: (decodes && !edits)
                .then(|| Writer::build(root.at("writer"), config))
                .transpose()?,
            config: config.clone(),
        })
    }

    /// Assembles a network from all its parameters, in the order in which `build` asks for them.
    pub(crate) fn from_tensors(config: &ModelConfig, tensors: Vec<Tensor<2>>) -> Self {
        let subwords = tensors[0].dims()[0];
        let mut tensors = tensors.into_iter();
        let mut next = |_| {
            Ok(tensors
                .next()
                .expect("these are the network's own parameters"))
        };
        Self::build(config, subwords, &mut next).expect("no parameter is missing")
    }

    pub(crate) fn encode(&self, inputs: &Inputs, dropout: &mut Dropout) -> Encoded {
        let embedded = self.embedding.forward(&inputs.ids);
        match &self.encoder {
            Encoders::Joint(encoder) => encoder.forward(embedded, inputs, dropout),
            Encoders::Apart(encoders) => Encoded {
                states: encoders.forward(embedded, inputs, dropout),
                angles: Angles::default(),
            },
        }
    }
}
