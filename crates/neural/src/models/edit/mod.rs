//! The edit model: one encoder for the MT and the source, and a decoder that keeps, deletes and
//! inserts. Its search draws many edit programs.

mod decoder;
mod draws;
mod insertion;
#[cfg(feature = "train")]
mod loss;
mod onnx;
mod prefix;
mod sampler;
#[cfg(all(test, feature = "train"))]
mod tests;
mod trace;

use burn::tensor::Tensor;
use postedit_core::Search;
use postedit_core::consensus::Pool;
use serde_json::Value;

use self::decoder::Decoder;
use crate::ModelConfig;
#[cfg(feature = "train")]
use crate::batch::{Batch, Losses};
use crate::error::Result;
use crate::export::Graphs;
use crate::layers::encoder::Encoder;
use crate::layers::{Backbone, Builder, Inputs};
use crate::network::{Definition, Network, Target};
use crate::ops::Dropout;
use crate::search::pieces::Piece;
use crate::search::{Context, Prediction};
use crate::vocabulary::input::Input;

pub(super) struct Edit;

impl Definition for Edit {
    fn name(&self) -> &'static str {
        "edit"
    }

    fn build(
        &self,
        mut root: Builder,
        config: &ModelConfig,
        subwords: usize,
    ) -> Result<Box<dyn Network>> {
        let encoder = |at: Builder| Encoder::build(at, config);
        let backbone = Backbone::build(&mut root, config, subwords, config.width, encoder)?;
        let decoder =
            (config.decoder_layers > 0).then(|| Decoder::build(root.at("decoder"), config));
        Ok(Box::new(EditNetwork {
            backbone,
            decoder: decoder.transpose()?,
            dropout: config.dropout,
        }))
    }

    fn describe(&self, config: &ModelConfig) -> String {
        match config.decoder_layers {
            0 => "tagger".into(),
            _ => "edit model with a tagger".into(),
        }
    }

    fn target(&self) -> Target {
        Target::Program
    }

    fn graphs(&self) -> Option<Graphs> {
        Some(Graphs {
            encoder: onnx::encoder,
            decoder: onnx::decoder,
        })
    }
}

struct EditNetwork {
    backbone: Backbone,
    decoder: Option<Decoder>,
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    dropout: f64,
}

impl Network for EditNetwork {
    fn tag(&self, inputs: &Inputs) -> Tensor<2> {
        self.backbone.tag(inputs)
    }

    #[cfg(feature = "train")]
    fn losses(&self, batch: &Batch) -> Losses {
        let (backbone, dropout) = (&self.backbone, &mut batch.dropout(self.dropout));
        let encoded = backbone.encode(&batch.inputs, dropout);
        let mut losses = batch.tagging_losses(backbone.tagger.forward(encoded.states.clone()));
        batch.add_masked_lm(&mut losses, backbone, encoded.states.clone());
        if let Some((decoder, gold)) = self.decoder.as_ref().zip(batch.programs.as_ref()) {
            let memory = decoder.remember(&encoded, &batch.inputs);
            losses.0.push((
                "edits",
                decoder.loss(&backbone.embedding, &memory, gold, dropout),
            ));
        }
        losses
    }

    fn predict(
        &self,
        context: Context,
        inputs: &Inputs,
        pieces: &[&Piece],
        search: &Search,
    ) -> Result<Vec<Prediction>> {
        let encoded = self.backbone.encode(inputs, &mut Dropout::off());
        let scores = self.backbone.tagger.forward(encoded.states.clone());
        let tagged = Prediction::of_tagger(scores, inputs, pieces, context.device)?;
        let Some(decoder) = self.decoder.as_ref().filter(|_| search.samples > 0) else {
            return Ok(tagged);
        };
        let tagged = Vec::from_iter(tagged.into_iter().map(|it| it.tagger));
        let batch = sampler::Batch {
            context,
            embedding: &self.backbone.embedding,
            decoder,
            pieces,
            tagged: &tagged,
            inputs,
            memory: decoder.remember(&encoded, inputs),
            options: search,
        };
        let all = pieces.iter().zip(sampler::draw(&batch)?).enumerate();
        Ok(Vec::from_iter(all.map(|(at, (piece, drawn))| {
            let pool = |counted| Pool::of_piece(piece.stretch(), counted, search.objective);
            let counted = drawn
                .into_iter()
                .map(|(words, count)| (words, count as f32));
            let (mut samples, votes) = pool(counted.collect());
            if batch.is_settled(at) {
                let mt = piece.mt.iter().map(|&word| word.to_owned());
                samples = pool(vec![(mt.collect(), search.samples as f32)]).0;
            }
            Prediction::new(tagged[at].clone(), Some((samples, votes)))
        })))
    }

    fn trace(&self, context: Context, input: &Input) -> Result<Option<Value>> {
        let steps = |decoder| trace::steps(&self.backbone, decoder, input, context.device);
        self.decoder.as_ref().map(steps).transpose()
    }
}
