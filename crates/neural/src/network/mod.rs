//! The one definition of each model, used for training and search on every device.

mod attention;
mod builder;
mod decoder;
mod encoder;
mod layers;
pub(crate) mod pretrained;
pub(crate) mod sequence;
pub(crate) mod tagger;

use burn::tensor::Tensor;

pub(crate) use attention::{Cache, History};
use builder::{Builder, Supply};
pub(crate) use builder::{Origin, Slot};
pub(crate) use decoder::{Decoder, Memory, Steps};
use encoder::Encoder;
pub(crate) use encoder::{Encoded, Inputs};
use layers::{Embedding, Linear};
pub(crate) use pretrained::{Bert, TokenRows};
use sequence::{Apart, Writer};

use crate::error::Result;
use crate::ops::{self, Angles, Dropout};
use crate::{Architecture, ModelConfig};

pub(crate) struct Network {
    /// Shared by the encoder, the decoder and the choice of a subword.
    pub(crate) embedding: Embedding,
    pretrained: Option<Bert>,
    /// From the pretrained encoder's state to what it adds to a subword's embedding.
    bridge: Option<Linear>,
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
    /// The pretrained encoder's states are the last.
    None,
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
            pretrained: config
                .encoder()
                .map(|it| {
                    Bert::build(
                        root.at(pretrained::NAME),
                        it,
                        config.pretrained.frozen_layers,
                    )
                })
                .transpose()?,
            bridge: config
                .encoder()
                .filter(|_| !config.is_bare())
                .map(|it| Linear::biased(root.at("bridge"), it.sizes.width, width))
                .transpose()?,
            encoder: if config.is_bare() {
                Encoders::None
            } else if edits {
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
    pub(crate) fn from_tensors(
        config: &ModelConfig,
        trained: Vec<Tensor<2>>,
        frozen: Vec<Tensor<2>>,
    ) -> Self {
        let subwords = trained[0].dims()[0];
        let (mut trained, mut frozen) = (trained.into_iter(), frozen.into_iter());
        let mut next = |slot: Slot| {
            let tensors = match slot.origin {
                Origin::Frozen => &mut frozen,
                Origin::Fresh | Origin::Tuned => &mut trained,
            };
            Ok(tensors
                .next()
                .expect("these are the network's own parameters"))
        };
        Self::build(config, subwords, &mut next).expect("no parameter is missing")
    }

    pub(crate) fn encode(&self, inputs: &Inputs, dropout: &mut Dropout) -> Encoded {
        let embedded = self.embed(inputs, dropout);
        let states = match &self.encoder {
            Encoders::Joint(encoder) => return encoder.forward(embedded, inputs, dropout),
            Encoders::Apart(encoders) => encoders.forward(embedded, inputs, dropout),
            Encoders::None => embedded,
        };
        let angles = Angles::default();
        Encoded { states, angles }
    }

    /// What the model's own encoder is given for each subword.
    fn embed(&self, inputs: &Inputs, dropout: &mut Dropout) -> Tensor<2> {
        let Some(pretrained) = &self.pretrained else {
            return self.embedding.forward(&inputs.ids);
        };
        let tokens = inputs.tokens.as_ref();
        let (tokens, anchors) = tokens.expect("the model's own subwords made these inputs");
        let states = ops::gather(pretrained.forward(tokens, dropout), anchors); // [subword, its width]
        match &self.bridge {
            Some(bridge) => bridge.forward(states) + self.embedding.forward(&inputs.ids),
            None => states,
        }
    }
}
