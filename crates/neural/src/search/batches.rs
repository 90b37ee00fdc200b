//! Sharing pieces out among batches, and batches among threads.

use std::cmp::Reverse;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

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
    // The longest items take longest, and would leave the other threads idle at the end.
    order.sort_by_key(|(_, item)| Reverse(size(item)));

    let all = order.iter().map(|(_, item)| size(item)).sum();
    let (mut left, mut taken) = (all, 0);
    let is_full = |(_, item): &(usize, &I)| {
        taken += size(item);
        let is_full = taken >= batch_subwords(device, all, left, rows);
        if is_full {
            left -= std::mem::take(&mut taken);
        }
        is_full
    };
    let batches = Vec::from_iter(order.split_inclusive(is_full));

    let run = |batch: &[(usize, &I)]| {
        let (places, items): (Vec<usize>, Vec<&I>) = batch.iter().copied().unzip();
        Ok(places
            .into_iter()
            .zip(fitted(&items, device, &work)?)
            .collect())
    };
    // Taken in their order, where rayon would start each thread on a part of its own.
    let next = AtomicUsize::new(0);
    let shared = || {
        let turns = (0..batches.len()).into_par_iter().with_max_len(1);
        turns
            .map(|_| run(batches[next.fetch_add(1, Ordering::Relaxed)]))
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

/// The subwords of the next batch, when so many of `all` are `left`. On the CPU its steps stay in the
/// cache and every thread gets some; the last of many are smaller, so that the threads end together.
fn batch_subwords(device: &Device, all: usize, left: usize, rows: usize) -> usize {
    if device.has_kernels() {
        // Some two hundred segments, with 32 samples each.
        return (320_000 / rows.max(1)).min(10_000);
    }
    if !device.is_cpu() {
        return 65_536 / rows.max(8);
    }
    let (full, threads) = (8192 / rows.max(16), rayon::current_num_threads());
    match all.div_ceil(threads) {
        share if share <= full => share,
        _ => left.div_ceil(threads).clamp(full / 4, full),
    }
}
