//! Running totals of what is asked of devices other than the CPU.

use std::sync::atomic::{AtomicU64, Ordering};

use burn::backend::DispatchDevice;
use burn::tensor::Device;

/// Events of one kind in this process, and the sum of their sizes.
pub(crate) struct Total([AtomicU64; 2]);

/// In bytes.
pub(crate) static UPLOADS: Total = Total::new();
/// In bytes.
pub(crate) static READS: Total = Total::new();
/// A decoder's passes in a search, in rows.
pub(crate) static PASSES: Total = Total::new();
/// These three are in floating-point operations.
#[cfg(feature = "gpu")]
pub(crate) static SINGLE_PRODUCTS: Total = Total::new();
#[cfg(feature = "gpu")]
pub(crate) static HALF_PRODUCTS: Total = Total::new();
#[cfg(feature = "gpu")]
pub(crate) static ATTENTION: Total = Total::new();

impl Total {
    const fn new() -> Self {
        Self([AtomicU64::new(0), AtomicU64::new(0)])
    }

    pub(crate) fn add(&self, size: usize, on: &Device) {
        if !matches!(
            on.clone().without_autodiff().as_dispatch(),
            DispatchDevice::Flex(_)
        ) {
            self.0[0].fetch_add(1, Ordering::Relaxed);
            self.0[1].fetch_add(size as u64, Ordering::Relaxed);
        }
    }

    /// The number of events, and their size.
    #[cfg(all(feature = "gpu", feature = "train"))]
    pub(crate) fn get(&self) -> [u64; 2] {
        self.0.each_ref().map(|it| it.load(Ordering::Relaxed))
    }
}
