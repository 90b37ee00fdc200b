//! A pretrained encoder with nothing on top, to be compared with other implementations.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::source::Source;
use crate::config::pretrained::Pretrained;
use crate::error::{Error, Result};
use crate::layers::{Bert, TokenRows};
use crate::ops::Dropout;
use crate::vocabulary::tokens::Tokens;
use crate::{Device, Segment, Sides};

/// An encoder as it was published, before any training of ours.
pub struct PretrainedEncoder {
    tokens: Tokens,
    network: Bert,
    device: Device,
}

/// A segment as a [`PretrainedEncoder`] reads it: the MT, then the source, with their markers.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TokenStates {
    /// The id of each token.
    pub ids: Vec<u32>,
    /// Its type: 1 in the source, if the encoder knows two types.
    pub types: Vec<u32>,
    /// Its state after the last layer.
    pub states: Vec<Vec<f32>>,
}

impl PretrainedEncoder {
    /// Reads the first `layers` layers, or with 0 all, from a folder of [`Pretrained::FILES`].
    pub fn open(folder: &Path, layers: usize, device: &Device) -> Result<Self> {
        let settings = Pretrained {
            folder: folder.to_owned(),
            layers,
            ..Pretrained::default()
        };
        let source = Source::open(&settings, Sides::Both)?;
        let tokens = &source.tokens;
        let network = device.guard(|| {
            let read = source.weights(tokens, device)?;
            Bert::alone(
                &tokens.description,
                &mut |slot| read(&slot).map(Into::into),
                device.burn(),
            )
        })?;
        Ok(Self {
            tokens: tokens.clone(),
            network,
            device: device.clone(),
        })
    }

    /// Reads the segments as one batch. One with more tokens than the encoder has positions is
    /// refused.
    pub fn encode(&self, segments: &[Segment]) -> Result<Vec<TokenStates>> {
        let description = &self.tokens.description;
        let places = description.sizes.positions - description.sizes.first_position;
        let split = |words: &[&str]| {
            Vec::from_iter(
                words
                    .iter()
                    .map(|word| self.tokens.split(word, &[], places)),
            )
        };
        let pair = |it: &Segment| self.tokens.pair(&split(&it.src), &split(&it.mt));
        let pairs = Vec::from_iter(segments.iter().map(pair));
        if let Some(index) = pairs.iter().position(|pair| pair.ids.len() > places) {
            let (number, problem) = (index + 1, format!("it has more than {places} tokens"));
            return Err(Error::Segment { number, problem });
        }
        if pairs.is_empty() {
            return Ok(Vec::new());
        }

        let rows = TokenRows::new(&Vec::from_iter(&pairs), self.device.shapes());
        let forward = || self.network.forward(&rows, &mut Dropout::off());
        let states = self.device.guard(|| self.device.read(forward()))?;
        let states = Vec::from_iter(states.chunks(description.sizes.width));
        let types = rows.types(description);
        let each = pairs.into_iter().zip(rows.spans.ranges());
        let each = each.map(|(pair, span)| TokenStates {
            ids: pair.ids,
            types: types[span.clone()].to_vec(),
            states: states[span.clone()].iter().map(|it| it.to_vec()).collect(),
        });
        Ok(each.collect())
    }
}

impl fmt::Debug for PretrainedEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PretrainedEncoder")
            .field("sizes", &self.tokens.description.sizes)
            .finish_non_exhaustive()
    }
}
