//! A trained neural model, and all that can be done with one.

pub(crate) mod beam;
mod language_model;
mod onnx;
mod trace;

use std::fmt;
use std::path::Path;

use burn::tensor::DType;
use postedit_core::{Corrector, Estimator, Pair, Proposal, Quality, Search};

pub use self::beam::Beam;
#[cfg(feature = "train")]
pub(crate) use self::beam::greedy;
pub use self::onnx::OnnxExport;
use crate::device::Device;
use crate::error::{Result, require_within};
use crate::layers::{Inputs, Slot};
use crate::network::{Network, Target};
use crate::ops::{Tables, Weight};
use crate::parameters::{Parameters, stored};
use crate::search::decoding::Decoding;
use crate::search::pieces::{self, Piece};
use crate::search::{Context, Prediction, batches};
use crate::storage::{WEIGHTS, WeightFile};
use crate::vocabulary::input::Input;
use crate::vocabulary::subwords::Subwords;
use crate::{ModelConfig, SearchOptions, Segment};

/// A model of any [`Architecture`](crate::Architecture), on a device. Threads can share it.
pub struct NeuralModel {
    pub(crate) config: ModelConfig,
    pub(crate) subwords: Subwords,
    pub(crate) network: Box<dyn Network>,
    pub(crate) device: Device,
    pub(crate) parameters: Parameters,
}

impl NeuralModel {
    /// With the parameters that `read` finds.
    fn read(
        config: &ModelConfig,
        subwords: Subwords,
        on: &Device,
        read: impl FnMut(&Slot) -> Result<Weight>,
    ) -> Result<Self> {
        let (definition, count) = (config.definition()?, subwords.len());
        let (network, parameters) =
            Parameters::supply(on, read, |at| definition.build(at, config, count))?;
        Ok(Self {
            config: config.clone(),
            subwords,
            network,
            device: on.clone(),
            parameters,
        })
    }

    /// It shares the `weights`.
    #[cfg(feature = "train")]
    pub(crate) fn new(
        config: &ModelConfig,
        subwords: Subwords,
        weights: crate::weights::Weights,
        on: &Device,
    ) -> Result<Self> {
        let all = rustc_hash::FxHashMap::from_iter(weights.named().chain(weights.frozen.clone()));
        Self::read(config, subwords, on, |slot| {
            Ok(all[&slot.name].clone().into())
        })
    }

    /// Reads what [`save`](Self::save) wrote, on whatever device it was trained.
    pub fn load(folder: &Path, config: &ModelConfig, device: &Device) -> Result<Self> {
        config.validate()?;
        let subwords = Subwords::read(folder, config)?;
        let file = WeightFile::read(&folder.join(WEIGHTS))?;
        let mut config = subwords.complete(config)?;
        // They were merged into the weights.
        config.pretrained.lora = 0;
        Self::read(&config, subwords, device, |slot| {
            stored(&file, slot, device)
        })
    }

    /// Reads a COMET model, given the folder of its encoder's config and tokenizer.
    #[cfg(feature = "train")]
    #[doc(hidden)]
    pub fn import(
        from: &crate::models::CometCheckpoint,
        encoder: &Path,
        on: &Device,
    ) -> Result<Self> {
        from.read(encoder, on, |config, subwords, supply| {
            Self::read(config, subwords, on, |slot| supply(slot).map(Into::into))
        })
    }

    /// Writes `model.safetensors` and `tokenizer.json` into a folder that exists, and for a
    /// pretrained encoder also `pretrained.json` and `encoder-tokenizer.json`.
    pub fn save(&self, folder: &Path) -> Result<()> {
        self.parameters.save(folder, &self.device)?;
        self.subwords.write(folder)
    }

    /// The model's sizes.
    pub fn config(&self) -> &ModelConfig {
        &self.config
    }

    /// Whether it writes post-edits as sequences of subwords. Such a model is searched with a
    /// beam, and [`predict`](Self::predict) only tags.
    pub fn writes(&self) -> bool {
        self.config.target() == Target::Subwords
    }

    /// The number of weights.
    pub fn parameters(&self) -> usize {
        self.parameters.count()
    }

    /// Tags each segment and draws post-edits of it, on all of rayon's threads.
    ///
    /// On the CPU a segment's prediction depends on nothing but its words, to the last bit. A
    /// segment longer than the window is read in pieces, and comes back whole.
    pub fn predict(
        &self,
        segments: &[Segment],
        options: &SearchOptions,
    ) -> Result<Vec<Prediction>> {
        self.predict_with(segments, &options.into())
    }

    fn predict_with(&self, segments: &[Segment], search: &Search) -> Result<Vec<Prediction>> {
        require_within("samples", search.samples, 0..=Search::MAX_SAMPLES)?;
        require_within("temperature", search.temperature, 0.01..=100.0)?;
        let pieces = pieces::cut_all(segments, &self.subwords, &self.config)?;
        let run = |pieces: &[&Piece]| {
            let inputs = Vec::from_iter(pieces.iter().map(|piece| &piece.input));
            let inputs = Inputs::new(&inputs, self.device.shapes());
            let mut tables = Tables::new(inputs.shapes);
            inputs.list(&mut tables, false);
            let predict = || {
                self.network
                    .predict(self.context(), &inputs, pieces, search)
            };
            tables.with(self.device.burn(), DType::F32, predict)
        };
        let (all, device) = (pieces.iter().flatten(), &self.device);
        let mut results = device
            .guard(|| batches::run(all, Piece::size, device, search.samples, run))?
            .into_iter();
        let is_sampled = search.samples > 0 && self.config.target() == Target::Program;
        let join = |(segment, pieces): (&Segment, &Vec<Piece>)| match pieces.len() {
            0 => Prediction::of_no_mt(segment.src.len(), is_sampled),
            count => Prediction::join(results.by_ref().take(count)),
        };
        Ok(segments.iter().zip(&pieces).map(join).collect())
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context {
            config: &self.config,
            subwords: &self.subwords,
            device: &self.device,
        }
    }

    /// Encodes one input or more, for a model that [writes](Self::writes).
    pub(crate) fn decoding(&self, inputs: &[&Input]) -> Decoding<'_> {
        let encode = || self.network.decoding(self.context(), inputs);
        let decoding = Tables::default().with(self.device.burn(), DType::F32, encode);
        decoding.expect("the model writes")
    }

    /// The input of a segment that is read in one piece.
    pub(crate) fn whole_input(&self, segment: &Segment) -> Option<Input> {
        let pieces = pieces::cut(segment, &self.subwords, &self.config);
        let [piece] = <[Piece; 1]>::try_from(pieces).ok()?;
        (piece.unread_src == 0).then_some(piece.input)
    }
}

impl Corrector for NeuralModel {
    fn propose(
        &self,
        pairs: &[Pair],
        search: &Search,
    ) -> postedit_core::Result<Vec<Box<dyn Proposal>>> {
        let predictions = Segment::of(pairs, |segments| self.predict_with(segments, search))?;
        Ok(Vec::from_iter(
            predictions.into_iter().map(|it| Box::new(it) as _),
        ))
    }
}

impl Estimator for NeuralModel {
    fn estimate(&self, pairs: &[Pair]) -> postedit_core::Result<Vec<Quality>> {
        let whole = || {
            self.network
                .estimate_lines(self.context(), pairs)
                .transpose()
        };
        if let Some(judged) = self.device.guard(whole)? {
            return Ok(judged);
        }
        let search = Search::default().with_samples(0);
        let predictions = Segment::of(pairs, |segments| self.predict_with(segments, &search))?;
        Ok(predictions.into_iter().map(|it| it.tagger).collect())
    }

    /// Encoders that do not read the MT were not trained to tag it.
    fn is_tagger(&self) -> bool {
        self.config.inputs.has_mt()
    }
}

impl fmt::Debug for NeuralModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NeuralModel")
            .field("config", &self.config)
            .finish_non_exhaustive()
    }
}
