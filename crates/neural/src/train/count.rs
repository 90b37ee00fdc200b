//! Counting what a training step and a search ask of a GPU, for `benches/gpu.py`.

use std::sync::Arc;
use std::time::Instant;

use burn_cubecl::cubecl::dry_run::DryRun;
use serde::{Deserialize, Serialize};

use super::workload::{self, Stepper};
use crate::config::pretrained::Description;
use crate::device::Counts;
use crate::error::Result;
use crate::{Device, ModelConfig, TrainConfig};

/// What to count.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Workload {
    pub(super) model: ModelConfig,
    pub(super) train: TrainConfig,
    /// The sizes of a pretrained encoder, which gets random weights.
    pub(super) encoder: Option<Description>,
    pub(super) segments: usize,
    /// The samples or the beam of a search; 0 counts a training step.
    pub(super) search: usize,
    /// Whether kernels are only compiled. A search needs their results.
    pub(super) dry_run: bool,
}

/// What was counted.
#[derive(Debug, Serialize)]
pub struct Counted {
    #[serde(flatten)]
    pub(super) counts: Counts,
    /// Of the same work once more, without the counting. In a dry run it is all the host's.
    seconds: f64,
}

impl Workload {
    /// Does the work until its kernels are compiled and tuned, and then counts it.
    pub fn count(mut self, device: &Device) -> Result<Counted> {
        self.model.pretrained.description = self.encoder.take().map(Arc::new);
        let _dry_run = self.dry_run.then(DryRun::new);
        if self.search == 0 {
            let examples = workload::examples(self.segments, &self.model);
            let mut stepper = Stepper::new(&self.model, &self.train, &examples, device)?;
            return counted(device, 2, || stepper.step().map(drop));
        }
        let model = workload::model(&self.model, device)?;
        counted(device, 1, || {
            workload::search(&model, self.segments, self.search).map(drop)
        })
    }
}

fn counted(device: &Device, warm_up: u8, mut work: impl FnMut() -> Result<()>) -> Result<Counted> {
    device.guard(|| {
        (0..warm_up).try_for_each(|_| work())?;
        let counts = device.count(&mut work)?;
        let start = Instant::now();
        work()?;
        device.wait()?;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Counted { counts, seconds })
    })
}
