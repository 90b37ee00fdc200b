//! The training loop.

use std::sync::atomic::Ordering;
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use burn::tensor::Tensor;

use super::checkpoint::{Best, Checkpoints, Progress};
use super::log::Log;
use super::optimizer::{EXPONENT, NORM, Optimizer};
use super::order::{Order, Turn};
use super::replicas::Replicas;
use super::rules::Update;
use super::store::Store;
use super::validation::Dev;
use super::{Event, Outcome, StepReport, Training};
use crate::batch::{Batch, batches};
use crate::device::Parcel;
use crate::error::{Error, Result};
use crate::{ModelConfig, NeuralModel, random};

/// Steps whose batches are prepared ahead.
const AHEAD: usize = 4;
/// Reading a loss makes a GPU wait, so losses are read together, this often.
const READ_EVERY: Duration = Duration::from_secs(1);

pub(super) struct Trainer<'a, 'j, 'l> {
    pub(super) job: &'a Training<'j>,
    /// The job's, with the sizes of its pretrained encoder.
    pub(super) model: &'a ModelConfig,
    pub(super) store: &'a Store,
    pub(super) replicas: Replicas,
    /// Of each replica in each step.
    pub(super) passes: usize,
    pub(super) optimizer: Optimizer,
    pub(super) progress: Progress,
    pub(super) checkpoints: Checkpoints<'a>,
    pub(super) log: Log<'l>,
}

/// A step, without its examples.
#[derive(Clone, Copy)]
struct Taken {
    step: u64,
    epoch: u64,
    ends_epoch: bool,
    triplets: u64,
    tokens: u64,
}

impl Trainer<'_, '_, '_> {
    pub(super) fn run(mut self) -> Result<Outcome> {
        let config = self.job.train;
        let order = Order::new(self.store, config);
        let (done, steps) = (self.progress.step, order.steps());
        let parameters = self.optimizer.weights.count() as u64;
        self.log.tell(&Event::started(parameters, done, steps))?;

        let (parts, shapes) = (self.replicas.count() * self.passes, self.replicas.shapes());
        let prepare = move |Turn {
                                step,
                                epoch,
                                ends_epoch,
                                examples,
                            }: Turn| {
            let tokens = examples.iter().map(|example| example.tokens() as u64).sum();
            let taken = Taken {
                step,
                epoch,
                ends_epoch,
                triplets: examples.len() as u64,
                tokens,
            };
            (
                taken,
                batches(
                    examples,
                    parts,
                    shapes,
                    config,
                    Some(random::mix(&[config.seed, step])),
                ),
            )
        };
        std::thread::scope(|scope| {
            let (sender, prepared) = sync_channel(AHEAD);
            let reader =
                scope.spawn(move || order.visit(done, |turn| sender.send(prepare(turn)).is_ok()));
            self.take_steps(prepared.into_iter(), steps)?;
            reader
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;

        let (step, stopped_early) = (self.progress.step, self.is_out_of_patience());
        if step < steps && !stopped_early {
            return Ok(Outcome::Interrupted { step });
        }
        let best = self
            .checkpoints
            .read_best(&self.progress, &self.optimizer.weights)?;
        let best_step = self.progress.best.as_ref().map_or(step, |best| best.step);
        let (weights, device) = (
            best.unwrap_or_else(|| self.optimizer.averaged()),
            self.job.device,
        );
        let mut sizes = self.model.clone();
        sizes.pretrained.lora = 0;
        let weights = weights.merged(&sizes, device)?;
        let model = NeuralModel::new(&sizes, self.store.subwords.clone(), weights, device)?;
        Ok(Outcome::Finished {
            model,
            steps: step,
            best_step,
            stopped_early: step < steps,
        })
    }

    fn take_steps(
        &mut self,
        prepared: impl Iterator<Item = (Taken, Vec<Batch>)>,
        steps: u64,
    ) -> Result<()> {
        let Training {
            train: config,
            device,
            ..
        } = *self.job;
        let dev = Dev::new(self.job, &self.store.subwords);
        let (mut unread, mut last_read) = (Vec::new(), Instant::now());
        for (taken, batches) in prepared {
            if self.is_out_of_patience() {
                break;
            }
            let step = taken.step;
            let update = Update {
                config,
                step,
                rate: config.rate(step, steps),
                encoder_rate: config.encoder_rate(step, steps),
                precision: self.replicas.precision,
            };
            let measures =
                self.replicas
                    .step(self.model, &mut self.optimizer, &batches, &update)?;
            unread.push((taken, measures));
            self.progress.step = step;

            let is_due = |every: u64| every > 0 && step.is_multiple_of(every);
            let by_epoch = config.validate_every == 0 && taken.ends_epoch;
            let validates = by_epoch || is_due(config.validate_every) || step == steps;
            let stops = self.job.stop.load(Ordering::Relaxed);
            let saves = validates || stops || is_due(config.checkpoint_every);
            if saves || device.is_cpu() || last_read.elapsed() >= READ_EVERY {
                self.report(std::mem::take(&mut unread), steps)?;
                last_read = Instant::now();
            }
            if validates && !dev.is_empty() {
                self.validate(&dev, taken)?;
            }
            if saves {
                self.progress.log_bytes = self.log.bytes()?;
                self.checkpoints
                    .write_last(&self.optimizer, &self.progress)?;
            }
            if stops {
                break;
            }
        }
        Ok(())
    }

    /// Reads and logs the losses of steps, and stops at one that is not finite.
    fn report(&mut self, unread: Vec<(Taken, Tensor<2>)>, steps: u64) -> Result<()> {
        let (taken, measures): (Vec<_>, Vec<_>) = unread.into_iter().unzip();
        let measures = Parcel::read(&measures, self.job.device)?;
        for (
            Taken {
                step,
                epoch,
                triplets,
                tokens,
                ..
            },
            measures,
        ) in taken.into_iter().zip(measures.each())
        {
            let (loss, overflowed) = (measures[0], !measures[NORM].is_finite());
            // A scaled gradient is expected to overflow now and then, until the scale falls below 1.
            let is_scaled = measures.get(EXPONENT).is_some_and(|&it| it >= 0.0);
            if !loss.is_finite() || (overflowed && !is_scaled) {
                return Err(Error::NotFinite { step });
            }
            let learning_rate = self.job.train.rate(step, steps);
            self.log.tell(&Event::step(StepReport {
                terms: self.replicas.terms.named(|column| measures[column]),
                step,
                steps,
                epoch,
                loss,
                learning_rate,
                triplets,
                tokens,
                overflowed,
            }))?;
        }
        Ok(())
    }

    fn validate(&mut self, dev: &Dev, Taken { step, epoch, .. }: Taken) -> Result<()> {
        let weights = self.optimizer.averaged();
        let scores = dev.score(&self.model(weights.clone())?)?;
        if !scores.loss.is_finite() {
            return Err(Error::NotFinite { step });
        }
        let new = Best {
            step,
            scores: scores.clone(),
        };
        let place = self.progress.rank(new, self.job.train);
        if place.is_some() {
            self.checkpoints.write_best(&weights, step)?;
        }
        let best = place == Some(0);
        self.progress.stale = if best { 0 } else { self.progress.stale + 1 };
        self.log.tell(&Event::validated(step, epoch, scores, best))
    }

    fn is_out_of_patience(&self) -> bool {
        self.job.train.patience > 0 && self.progress.stale >= self.job.train.patience
    }

    fn model(&self, weights: crate::weights::Weights) -> Result<NeuralModel> {
        NeuralModel::new(
            self.model,
            self.store.subwords.clone(),
            weights,
            self.job.device,
        )
    }
}
