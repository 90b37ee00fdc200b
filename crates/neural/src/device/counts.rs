//! Counting the work that a GPU is given, which is the same on a card and on a software device.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use burn::backend::fusion::observer::{BlockOperations, FusionObservation, FusionObserver};
use burn::backend::ir::{OperationIr, TensorIr, TensorStatus};
use burn_cubecl::cubecl::launched::LaunchedKernels;
use burn_cubecl::cubecl::logging::{LaunchObservation, LaunchObserver};
use serde::Serialize;

use super::Device;
use crate::error::Result;
use crate::ops::traffic::{ATTENTION, HALF_PRODUCTS, PASSES, READS, SINGLE_PRODUCTS, UPLOADS};

/// The operations whose kernels Burn chooses by trying them on each new size.
const TUNED: [&str; 5] = ["matmul", "Matmul", "SumDim", "MeanDim", "MaxDim"];

/// What some work asked of a GPU. A pair is a number of events, and the sum of their sizes.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Counts {
    pub(crate) launches: u64,
    /// Kernels that are compiled apart.
    pub(crate) kernels: usize,
    /// Products and reductions that differ in type, or in size by a power of two.
    pub(crate) tuning_keys: usize,
    /// In bytes. A launch's own few numbers are no upload.
    pub(crate) uploads: [u64; 2],
    pub(crate) reads: [u64; 2],
    /// Of a decoder in a search, in rows.
    pub(crate) passes: [u64; 2],
    /// Of products in f32, of those in half precision, and of attention.
    pub(crate) flops: [u64; 3],
    /// Launches and bytes, by the first operation of what ran as one. Each of its inputs and
    /// outputs counts once.
    pub(crate) operations: BTreeMap<String, [u64; 2]>,
    /// Launches by the kernel's name.
    pub(crate) names: BTreeMap<&'static str, u64>,
}

#[derive(Default)]
struct Observer(Mutex<Seen>);

#[derive(Default)]
struct Seen {
    counts: Counts,
    keys: BTreeSet<String>,
    /// The name and the bytes of what is running, and the launches before it.
    running: (String, u64, u64),
}

impl Device {
    /// Counts what `work` asks of this GPU, and whatever other threads ask of one meanwhile.
    pub(crate) fn count(&self, work: impl FnOnce() -> Result<()>) -> Result<Counts> {
        self.wait()?;
        let (observer, totals) = (
            Arc::new(Observer::default()),
            [
                &UPLOADS,
                &READS,
                &PASSES,
                &SINGLE_PRODUCTS,
                &HALF_PRODUCTS,
                &ATTENTION,
            ],
        );
        let before = totals.map(|total| total.get());
        let kernels = LaunchedKernels::new();
        let _launches = LaunchObservation::new(observer.clone());
        let _operations = FusionObservation::new(observer.clone());
        work()?;
        self.wait()?;
        let since = |at: usize| [0, 1].map(|half| totals[at].get()[half] - before[at][half]);
        let seen = std::mem::take(&mut *observer.seen());
        Ok(Counts {
            kernels: kernels.finish().len(),
            tuning_keys: seen.keys.len(),
            uploads: since(0),
            reads: since(1),
            passes: since(2),
            flops: [3, 4, 5].map(|at| since(at)[1]),
            ..seen.counts
        })
    }

    /// Waits until all that was asked for is done.
    pub(crate) fn wait(&self) -> Result<()> {
        let done = self.burn.sync();
        done.map_err(|error| self.failure(error.to_string()))
    }
}

impl Observer {
    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl LaunchObserver for Observer {
    fn launched(&self, kernel: &'static str) {
        let counts = &mut self.seen().counts;
        counts.launches += 1;
        let path = kernel.split('<').next().unwrap_or(kernel);
        let name = path.rsplit("::").next().unwrap_or(path);
        *counts.names.entry(name).or_default() += 1;
    }
}

impl FusionObserver for Observer {
    fn registered(&self, operation: &OperationIr) {
        let name = name(operation);
        if TUNED.contains(&name.as_str()) {
            let key = |x: &TensorIr| {
                let sizes = x.shape.iter().map(|size| size.next_power_of_two());
                (x.dtype, Vec::from_iter(sizes))
            };
            let tensors = Vec::from_iter(operation.inputs().chain(operation.outputs()).map(key));
            self.seen().keys.insert(format!("{name}{tensors:?}"));
        }
    }

    fn block_starts(&self, block: BlockOperations<'_>) {
        let size = |x: &TensorIr| (x.shape.num_elements() * x.dtype.size()) as u64;
        let (mut read, mut written) = (BTreeMap::new(), BTreeMap::new());
        let is_work = |it: &&OperationIr| !matches!(it, OperationIr::Drop(_));
        for operation in block.iter() {
            for input in operation.inputs() {
                if !written.contains_key(&input.id) {
                    read.extend(is_work(&operation).then(|| (input.id, size(input))));
                } else if input.status == TensorStatus::ReadWrite {
                    // Made and used up inside one kernel, it never reaches memory.
                    written.remove(&input.id);
                }
            }
            written.extend(operation.outputs().map(|it| (it.id, size(it))));
        }
        let first = block.iter().find(is_work).map(name).unwrap_or_default();
        let bytes = read.values().chain(written.values()).sum();
        let mut seen = self.seen();
        seen.running = (first, bytes, seen.counts.launches);
    }

    fn block_ran(&self) {
        let mut seen = self.seen();
        let (name, bytes, before) = std::mem::take(&mut seen.running);
        let launches = seen.counts.launches - before;
        if launches > 0 {
            let total = seen.counts.operations.entry(name).or_default();
            *total = [total[0] + launches, total[1] + bytes];
        }
    }
}

/// Ours have names. One of Burn's is printed as `Family(Type, Name(Fields { .. }))`.
fn name(operation: &OperationIr) -> String {
    if let OperationIr::Custom(custom) = operation {
        return custom.id.clone();
    }
    let text = format!("{operation:?}");
    let head = text.split('{').next().unwrap_or_default();
    let name = head.rsplit(['(', ',']).nth(1).unwrap_or(head);
    name.trim().to_owned()
}
