//! Sharing pieces out among batches, and batches among threads.

use std::sync::LazyLock;

use rayon::prelude::*;

use crate::Device;
use crate::error::Result;

/// Two batches are in flight on a GPU, so that it works on one while the host works on the other.
/// Burn keeps a stream for each thread that it has seen, so they are always the same two.
static GPU_THREADS: LazyLock<Result<rayon::ThreadPool, rayon::ThreadPoolBuildError>> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(2).build());

/// Gives `work` batches of items of like `size` in subwords, and returns its results in the items'
/// order. `rows` is about how many rows of a decoder each item keeps busy.
pub(crate) fn run<'a, I: Sync + 'a, T: Send>(
    items: impl IntoIterator<Item = &'a I>,
    size: impl Fn(&I) -> usize,
    device: &Device,
    rows: usize,
    work: impl Fn(&[&I]) -> Result<Vec<T>> + Sync,
) -> Result<Vec<T>> {
    let mut order: Vec<(usize, &I)> = items.into_iter().enumerate().collect();
    order.sort_by_key(|(_, item)| size(item));

    let full = batch_subwords(device, order.iter().map(|(_, item)| size(item)).sum(), rows);
    let mut total = 0;
    let is_full = |(_, item): &(usize, &I)| {
        total = if total >= full { 0 } else { total } + size(item);
        total >= full
    };
    let mut batches = Vec::from_iter(order.split_inclusive(is_full));
    // The longest items take longest, and would leave the other threads idle at the end.
    batches.reverse();

    let run = |batch: &[(usize, &I)]| {
        let (places, items): (Vec<usize>, Vec<&I>) = batch.iter().copied().unzip();
        Ok(places
            .into_iter()
            .zip(fitted(&items, device, &work)?)
            .collect())
    };
    let shared = || {
        batches
            .par_iter()
            .with_max_len(1)
            .map(|it| run(it))
            .collect()
    };
    let results: Result<Vec<Vec<_>>> = if device.is_cpu() {
        shared()
    } else if batches.len() > 1
        && let Ok(threads) = &*GPU_THREADS
    {
        threads.install(shared)
    } else {
        batches.iter().map(|it| run(it)).collect()
    };
    let mut results: Vec<_> = results?.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(place, _)| *place);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// Halves a batch for as long as the device runs out of memory.
fn fitted<I, T>(
    items: &[I],
    device: &Device,
    work: &impl Fn(&[I]) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    match device.guard(|| work(items)) {
        Err(error) if Device::ran_out_of_memory(&error) && items.len() > 1 => {
            device.free_memory();
            let (first, second) = items.split_at(items.len() / 2);
            let mut results = fitted(first, device, work)?;
            results.extend(fitted(second, device, work)?);
            Ok(results)
        }
        results => results,
    }
}

/// The subwords of a batch. On the CPU its steps stay in the cache and every thread gets some.
fn batch_subwords(device: &Device, all: usize, rows: usize) -> usize {
    if device.has_kernels() {
        // Some two hundred segments, with 32 samples each.
        return (320_000 / rows.max(1)).min(10_000);
    }
    if !device.is_cpu() {
        return 65_536 / rows.max(8);
    }
    (8192 / rows.max(16)).min(all.div_ceil(rayon::current_num_threads()))
}
