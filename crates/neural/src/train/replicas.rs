//! Data parallelism. A replica is a thread of the CPU, a GPU or a worker, and takes the gradients of
//! its share of a step. One on another device than the trainer's has its own weights and optimiser,
//! and is sent only the sum of the gradients.

use std::sync::{Mutex, MutexGuard, PoisonError};

use burn::tensor::{DType, GradientCheckpointingStrategy, Tensor};
use rayon::prelude::*;

use super::optimizer::{Gradients, Optimizer, added};
use super::rules::Update;
use super::scale::LossScale;
use super::terms::TermNames;
use crate::batch::Batch;
use crate::device::{Device, Parcel};
use crate::error::{Error, Result, require};
use crate::ops::Shapes;
use crate::ops::cpu::bf16;
use crate::weights::Weights;
use crate::{ModelConfig, Precision, TrainConfig};

/// A CPU thread needs this many tokens to be worth its own copy of the gradients.
const FEWEST_TOKENS: usize = 200;

pub(super) struct Replicas {
    /// Where the weights live that are validated and saved.
    home: Device,
    pub(super) devices: Vec<Device>,
    /// Burn keeps a stream for each thread, so each device other than the CPU keeps its thread.
    threads: Option<rayon::ThreadPool>,
    pub(super) precision: DType,
    checkpointing: bool,
    pub(super) terms: TermNames,
    /// Of each replica away from home, from its first step on.
    copies: Vec<Mutex<Option<Optimizer>>>,
}

impl Replicas {
    /// `cpu_replicas` is the number that a resumed run started with: sums depend on how they are split.
    pub(super) fn open(
        home: &Device,
        config: &TrainConfig,
        cpu_replicas: Option<usize>,
    ) -> Result<Self> {
        let mut devices: Vec<_> = config
            .devices
            .iter()
            .map(Device::open)
            .collect::<Result<_>>()?;
        if devices.is_empty() {
            let threads = config.threads.unwrap_or_else(rayon::current_num_threads);
            let threads = threads.min(config.batch_tokens / FEWEST_TOKENS);
            let count = if home.is_cpu() {
                cpu_replicas.unwrap_or(threads).max(1)
            } else {
                1
            };
            devices = vec![home.clone(); count];
        }
        let all_have = |dtype| devices.iter().all(|device| device.multiplies_in(dtype));
        let precision = match config.precision {
            Precision::F32 => DType::F32,
            Precision::Bf16 => DType::BF16,
            Precision::F16 => DType::F16,
            Precision::Auto => [DType::BF16, DType::F16]
                .into_iter()
                .find(|&d| all_have(d))
                .unwrap_or(DType::F32),
        };
        let allowed = format!("\"f32\" or \"auto\" on `{}`", devices[0]);
        require(
            all_have(precision),
            "train.precision",
            precision.name(),
            allowed,
        )?;

        let own_threads = devices.len() > 1 && !devices.iter().all(Device::is_cpu);
        let threads = own_threads.then(|| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(devices.len())
                .build()
        });
        let threads = threads.transpose().map_err(|error| Error::DeviceFailed {
            device: home.to_string(),
            reason: error.to_string(),
            help: "name fewer devices in `train.devices`",
        })?;
        Ok(Self {
            home: home.clone(),
            copies: devices.iter().map(|_| Mutex::default()).collect(),
            devices,
            threads,
            precision,
            checkpointing: config.activation_checkpointing,
            terms: TermNames::default(),
        })
    }

    pub(super) fn count(&self) -> usize {
        self.devices.len()
    }

    /// Those that every replica can take.
    pub(super) fn shapes(&self) -> Shapes {
        let is_wanted = |shapes: &Shapes| self.devices.iter().any(|it| it.shapes() == *shapes);
        [Shapes::Few, Shapes::Packed]
            .into_iter()
            .find(is_wanted)
            .unwrap_or(Shapes::Exact)
    }

    /// Deals out the batches in turn, and takes one step everywhere. Returns what
    /// [`Optimizer::step`] does.
    pub(super) fn step(
        &self,
        model: &ModelConfig,
        optimizer: &mut Optimizer,
        batches: &[Batch],
        update: &Update,
    ) -> Result<Tensor<2>> {
        let is_away = |device: &Device| device.choice() != self.home.choice();
        let shares = self.each(|replica, device| {
            let mut copy = self.copy(replica);
            if is_away(device) && copy.is_none() {
                *copy = Some(self.sent(optimizer, device)?);
            }
            let Optimizer { weights, scale, .. } = copy.as_ref().unwrap_or(optimizer);
            let mut sums = Gradients::new();
            for batch in batches.iter().skip(replica).step_by(self.count()) {
                let new = self.pass(model, weights, scale.as_ref(), batch, device)?;
                sums = match sums.is_empty() {
                    true => new,
                    false => sums.into_iter().zip(new).map(|(a, b)| a + b).collect(),
                };
            }
            match is_away(device) {
                true => Ok(Parcel::read(&sums, device)?.on(&self.home)),
                false => Ok(sums),
            }
        })?;
        let total = added(
            shares.into_iter().filter(|it| !it.is_empty()).collect(),
            &self.home,
        );
        if self.devices.iter().any(is_away) {
            let parcel = Parcel::read(&total, &self.home)?;
            self.each(|replica, device| {
                if let Some(copy) = self.copy(replica).as_mut() {
                    copy.step(parcel.on(device), update, device);
                }
                Ok(())
            })?;
        }
        Ok(optimizer.step(total, update, &self.home))
    }

    fn each<T: Send>(&self, work: impl Fn(usize, &Device) -> Result<T> + Sync) -> Result<Vec<T>> {
        let replica = |replica: usize| {
            let device = &self.devices[replica];
            device.guard(|| work(replica, device))
        };
        match &self.threads {
            Some(threads) => threads
                .broadcast(|it| replica(it.index()))
                .into_iter()
                .collect(),
            None if self.count() == 1 => replica(0).map(|result| vec![result]),
            None => (0..self.count()).into_par_iter().map(replica).collect(),
        }
    }

    fn copy(&self, replica: usize) -> MutexGuard<'_, Option<Optimizer>> {
        self.copies[replica]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn sent(&self, optimizer: &Optimizer, to: &Device) -> Result<Optimizer> {
        let mut copy = optimizer.clone();
        self.home.send(copy.tensors_mut(), to)?;
        Ok(copy)
    }

    /// The gradients of one batch, times the `scale`.
    pub(super) fn pass(
        &self,
        model: &ModelConfig,
        weights: &Weights,
        scale: Option<&LossScale>,
        batch: &Batch,
        on: &Device,
    ) -> Result<Gradients> {
        let constant = |tensor: &Tensor<2>| {
            let mut tensor = tensor.clone().autodiff();
            if self.checkpointing {
                tensor = tensor
                    .with_gradient_checkpointing_strategy(GradientCheckpointingStrategy::Balanced);
            }
            tensor
        };
        let leaves = Vec::from_iter(weights.tensors.iter().map(|it| constant(it).require_grad()));
        let cast = leaves.iter().zip(&weights.slots).map(|(leaf, slot)| {
            // The CPU's product rounds its factors itself.
            let is_cast = slot.is_projection && self.precision != DType::F32 && !on.is_cpu();
            if is_cast {
                leaf.clone().cast(self.precision)
            } else {
                leaf.clone()
            }
        });
        // Only Burn's own dropout needs this, which has one seed for a whole process.
        if on.is_remote() || (on.is_cpu() && self.checkpointing) {
            on.burn().seed(batch.dropout_seed);
        }
        let pass = || {
            let frozen = weights.frozen.iter().map(|it| constant(&it.1)).collect();
            let losses = weights
                .network(model, cast.collect(), frozen)?
                .losses(batch);
            let row = self.terms.row(&losses)?;
            let loss = losses.total().expect("a row has a term");
            let mut gradients = match scale {
                Some(scale) => (loss * constant(&scale.factor())).backward(),
                None => loss.backward(),
            };
            // A batch without post-edits does not reach the decoder.
            let gradient = |leaf: &Tensor<2>| {
                leaf.grad_remove(&mut gradients)
                    .unwrap_or_else(|| Tensor::zeros(leaf.dims(), on.burn()))
            };
            Ok(leaves.iter().map(gradient).chain([row]).collect())
        };
        let pass = || batch.tables.with(on.burn(), self.precision, pass);
        bf16::scope(self.precision == DType::BF16, pass)
    }
}
