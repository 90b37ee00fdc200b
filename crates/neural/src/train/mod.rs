//! Training, from examples to the best checkpoint.

mod agreement;
mod check;
mod checkpoint;
#[cfg(feature = "gpu")]
mod count;
mod example;
mod log;
mod memory;
mod optimizer;
mod order;
mod replicas;
mod rules;
mod scale;
mod start;
mod store;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
mod trainer;
mod validation;
mod workload;

use std::path::Path;
use std::sync::atomic::AtomicBool;

use checkpoint::{Checkpoints, Progress};
use log::Log;
use optimizer::Optimizer;
use postedit_core::{Objective, StepReport, TrainingEvent as Event, Validation};
use postedit_metrics::Stats;
use replicas::Replicas;
use store::Store;
use trainer::Trainer;

use crate::error::{Error, Result};
use crate::{Device, ModelConfig, NeuralModel, TrainConfig};

pub use check::{Comparison, DeviceCheck, check_device};
#[cfg(feature = "gpu")]
pub use count::Workload;
pub use example::Example;

/// One reading of the training corpus.
pub type Examples<'a> =
    Box<dyn Iterator<Item = Result<Example, Box<dyn std::error::Error + Send + Sync>>> + 'a>;

/// What to train, on what, and where.
pub struct Training<'a> {
    model: &'a ModelConfig,
    train: &'a TrainConfig,
    examples: &'a dyn Fn() -> Examples<'a>,
    later: Option<&'a dyn Fn() -> Examples<'a>>,
    start: Option<&'a Path>,
    dev: &'a [Example],
    folder: &'a Path,
    device: &'a Device,
    stop: &'a AtomicBool,
    objective: Objective,
    scorer: Option<&'a DevScorer<'a>>,
}

/// The statistics of the dev example with this index, if its MT were changed to these words.
type DevScorer<'a> = dyn Fn(usize, &[String]) -> Stats + Sync + 'a;

impl<'a> Training<'a> {
    /// `examples` is called twice, and never once `folder` has a checkpoint. `folder` gets the
    /// encoded corpus, the checkpoints and the log. Once `stop` is set, training writes a
    /// checkpoint and returns.
    pub fn new(
        model: &'a ModelConfig,
        train: &'a TrainConfig,
        examples: &'a dyn Fn() -> Examples<'a>,
        dev: &'a [Example],
        folder: &'a Path,
        device: &'a Device,
        stop: &'a AtomicBool,
    ) -> Self {
        Self {
            model,
            train,
            examples,
            later: None,
            start: None,
            dev,
            folder,
            device,
            stop,
            objective: Objective::Ter,
            scorer: None,
        }
    }

    /// Validates as the finished model will be searched and scored, and not on the examples' words.
    #[doc(hidden)]
    pub fn scored_as(mut self, objective: Objective, scorer: &'a DevScorer<'a>) -> Self {
        (self.objective, self.scorer) = (objective, Some(scorer));
        self
    }

    /// Takes the subwords and the first weights from a saved model of the same sizes.
    pub fn starting_from(mut self, model: &'a Path) -> Self {
        self.start = Some(model);
        self
    }

    /// Learns the subwords from these examples too, which a later stage will train on.
    pub fn with_words_of(mut self, examples: &'a dyn Fn() -> Examples<'a>) -> Self {
        self.later = Some(examples);
        self
    }
}

/// How training ended.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for each training")]
pub enum Outcome {
    /// It is over.
    #[non_exhaustive]
    Finished {
        /// The best checkpoint, or the last if there is no dev set.
        model: NeuralModel,
        /// The steps taken.
        steps: u64,
        /// The step of `model`.
        best_step: u64,
        /// Whether its patience ran out.
        stopped_early: bool,
    },
    /// It was told to stop, and can go on.
    #[non_exhaustive]
    Interrupted {
        /// The step of the last checkpoint.
        step: u64,
    },
}

/// Trains a model, from the checkpoint in the job's folder if there is one.
///
/// On the CPU, a run that is stopped and resumed ends with the same bits as an unbroken one. A GPU
/// that runs out of memory goes back to the last checkpoint, and takes each step in more passes.
pub fn train(job: Training, on_event: &mut dyn FnMut(&Event)) -> Result<Outcome> {
    let mut attempt = Attempt::default();
    loop {
        match train_once(&job, &mut attempt, on_event) {
            Err(error) if Device::ran_out_of_memory(&error) && attempt.halvings < MOST_HALVINGS => {
                attempt.halvings += 1;
                job.device.free_memory();
            }
            outcome => return outcome,
        }
    }
}

/// What one try at a training leaves to the next.
#[derive(Default)]
struct Attempt {
    /// Of the size of a pass.
    halvings: u32,
    is_encoded: bool,
}

const MOST_HALVINGS: u32 = 6;

fn train_once(
    job: &Training,
    attempt: &mut Attempt,
    on_event: &mut dyn FnMut(&Event),
) -> Result<Outcome> {
    let Training {
        model,
        train: config,
        folder,
        device,
        ..
    } = *job;
    model.validate()?;
    config.validate()?;
    store::check(job.dev, 0)?;
    validation::check_measure(job)?;
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;

    let checkpoints = Checkpoints { folder, device };
    let (progress, last) = checkpoints.last(model)?.unzip();
    let mut progress = progress.unwrap_or_else(|| Progress::new(model));
    let replicas = Replicas::open(device, config, progress.cpu_replicas)?;
    progress.cpu_replicas =
        (device.is_cpu() && config.devices.is_empty()).then(|| replicas.count());
    if device.is_cpu() {
        memory::check(model, replicas.count())?;
    }
    let mut log = Log::open(folder, progress.log_bytes, on_event)?;

    let source = if last.is_none() { job.source()? } else { None };
    let store = if last.is_some() || attempt.is_encoded {
        Store::open(folder, model)?
    } else {
        let Some(store) = Store::create(job, source.as_ref())? else {
            return Ok(Outcome::Interrupted { step: 0 });
        };
        log.tell(&Event::encoded(store.examples(), store.index.skipped))?;
        store
    };
    attempt.is_encoded = true;
    let model = &store.subwords.complete(model)?;
    device.guard(|| {
        let optimizer = match last {
            Some(file) => {
                let weights = checkpoints.read_weights(&file, model, store.subwords.len())?;
                Optimizer::read(config, weights, &file, device)?
            }
            None => {
                let weights = job.first_weights(model, &store.subwords, source.as_ref())?;
                checkpoints.write_frozen(&weights)?;
                Optimizer::new(config, weights)
            }
        };
        let (optimizer, halvings) = (
            optimizer.in_precision(replicas.precision, device),
            attempt.halvings,
        );
        if !replicas.devices.iter().all(Device::is_cpu) {
            let examples = store.read(&store.index.shards[..1])?;
            agreement::check(&replicas, model, &optimizer.weights, &examples, device)?;
        }
        Trainer {
            passes: memory::passes(model, config, &optimizer.weights, &replicas) << halvings,
            job,
            model,
            store: &store,
            replicas,
            optimizer,
            progress,
            checkpoints,
            log,
        }
        .run()
    })
}
