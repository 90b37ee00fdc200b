//! COMET's reference-free metrics (Rei et al., 2020, 2022; Guerreiro et al., 2024): an XLM-R encoder,
//! a regressor on a mix of its layers, and perhaps a classifier of error severities.
//!
//! As imported, it scores lines as `unbabel-comet` does. Fine-tuned, it is a tagger like any other,
//! whose scores start as the published ones.

mod head;
#[cfg(feature = "train")]
mod import;
mod pooling;
mod published;

use burn::tensor::Tensor;
use postedit_core::{Pair, Quality};
use serde::Deserialize;

use self::head::{Class, Head, Heads, Output};
#[cfg(feature = "train")]
pub use self::import::CometCheckpoint;
use crate::ModelConfig;
#[cfg(feature = "train")]
use crate::batch::{Batch, Losses};
use crate::config::pretrained::{Markers, Pretrained};
use crate::error::{Result, require};
use crate::layers::builder::Start;
use crate::layers::tagger::{SCORES, SEGMENT, SOURCE, WORD};
use crate::layers::{Bert, Builder, Inputs, Origin, TokenRows, bert};
use crate::network::{Definition, Network};
use crate::ops::{self, Dropout, Shapes};
use crate::search::Context;

const NAME: &str = "comet";
/// The inverse of the sigmoid's slope at one half, so that sigmoid(4 (s - 1/2)) is about s.
const SLOPE: f32 = 4.0;

pub(super) struct Comet;

impl Definition for Comet {
    fn name(&self) -> &'static str {
        NAME
    }

    fn build(&self, mut root: Builder, config: &ModelConfig, _: usize) -> Result<Box<dyn Network>> {
        let parts = config.imported.as_ref().zip(config.encoder());
        let parts =
            parts.and_then(|(it, encoder)| Some((it, encoder, Head::deserialize(&it.head).ok()?)));
        let parts = parts.filter(|(_, encoder, head)| head.fits(encoder.sizes.layers));
        let allowed = "that only where `model.start` is a model from `postedit import`";
        require(parts.is_some(), "model.kind", "\"comet\"", allowed)?;
        let (imported, encoder, head) = parts.expect("it was required");
        let settings = Pretrained {
            mix_layers: false,
            ..config.pretrained.clone()
        };
        let shape = [encoder.sizes.width, SCORES];
        Ok(Box::new(CometNetwork {
            encoder: Bert::build(root.at(bert::NAME), encoder, &settings)?,
            heads: Heads::build(root.taken(Origin::Tuned), head, &encoder.sizes)?,
            tagger: root.parameter("tagger", shape, Start::Constant(0.0))?,
            markers: encoder.markers.clone(),
            sign: imported
                .score
                .map(|it| if it.higher_is_better() { 1.0 } else { -1.0 }),
            dropout: config.dropout,
        }))
    }

    fn check(&self, config: &ModelConfig) -> Result<()> {
        let (layers, allowed) = (config.decoder_layers, "0: a COMET model only estimates");
        require(layers == 0, "model.decoder_layers", layers, allowed)
    }

    fn describe(&self, config: &ModelConfig) -> String {
        let is_tuned = config
            .imported
            .as_ref()
            .is_some_and(|it| it.score.is_some());
        format!("{}COMET model", if is_tuned { "fine-tuned " } else { "" })
    }
}

struct CometNetwork {
    encoder: Bert,
    heads: Heads,
    /// What fine-tuning adds to the published scores, and those that they lack: `[width, score]`.
    tagger: Tensor<2>,
    markers: Markers,
    /// -1 if fine-tuning taught a score of which less is better. `None` before any fine-tuning.
    sign: Option<f32>,
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    dropout: f64,
}

impl CometNetwork {
    /// Its rows are those of `pairs`.
    fn forward(&self, pairs: &TokenRows, shapes: Shapes, dropout: &mut Dropout) -> Output {
        let apart = (self.heads.head.class == Class::Referenceless)
            .then(|| pairs.apart(&self.markers, shapes));
        let rows = apart.as_ref().map_or(pairs, |(rows, _)| rows);
        let layers = self.encoder.hidden_states(rows, dropout);
        let mut output = self.heads.forward(&layers, &rows.spans);
        if let Some((_, moved)) = &apart {
            output.states = ops::gather(output.states, moved);
        }
        output
    }

    fn tagged(&self, inputs: &Inputs, dropout: &mut Dropout) -> Tensor<2> {
        let tokens = inputs.tokens.as_ref();
        let (tokens, anchors) = tokens.expect("the model's own subwords made these inputs");
        let output = self.forward(tokens, inputs.shapes, dropout);
        let logits = (output.scores - 0.5) * (SLOPE * self.sign.unwrap_or(1.0)); // [segment, 1]
        let logits = pooling::spread(logits, &tokens.spans); // [token, 1]
        let mut columns = vec![logits.zeros_like(); SCORES];
        columns[SEGMENT] = logits;
        if let Some(labels) = output.labels {
            [columns[WORD], columns[SOURCE]] = head::error_and_major(labels);
        }
        let scores =
            Tensor::cat(columns, 1) + ops::linear(output.states, self.tagger.clone(), None);
        ops::gather(scores, anchors)
    }
}

impl Network for CometNetwork {
    fn tag(&self, inputs: &Inputs) -> Tensor<2> {
        self.tagged(inputs, &mut Dropout::off())
    }

    #[cfg(feature = "train")]
    fn losses(&self, batch: &Batch) -> Losses {
        batch.tagging_losses(self.tagged(&batch.inputs, &mut batch.dropout(self.dropout)))
    }

    fn estimate_lines(&self, context: Context, pairs: &[Pair]) -> Option<Result<Vec<Quality>>> {
        (self.sign.is_none()).then(|| published::estimate(self, context, pairs))
    }
}
