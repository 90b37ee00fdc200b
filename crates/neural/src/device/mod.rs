//! The devices that a model can run on.

#[cfg_attr(not(feature = "train"), allow(dead_code))]
mod abilities;
mod choice;
#[cfg(all(feature = "gpu", feature = "train"))]
mod counts;
mod local;
#[cfg_attr(not(feature = "train"), allow(dead_code))]
mod parcel;
#[cfg(feature = "remote")]
mod remote;
#[cfg(feature = "gpu")]
mod settings;
#[cfg(feature = "wgpu")]
mod visible;
#[cfg(all(feature = "wgpu", not(target_vendor = "apple")))]
mod vulkan;
#[cfg(feature = "wgpu")]
mod wgpu;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use burn::tensor::{Device as BurnDevice, Tensor};

pub use choice::DeviceChoice;
#[cfg(all(feature = "gpu", feature = "train"))]
pub(crate) use counts::Counts;
pub use local::{DeviceInfo, devices};
#[cfg(any(feature = "gpu", feature = "train"))]
pub(crate) use parcel::Parcel;
#[cfg(feature = "remote")]
pub use remote::serve_worker;

use crate::error::{Error, Result};
use crate::ops::{Shapes, traffic};

const OUT_OF_MEMORY: &str = "free the device's memory, or choose a smaller model, a lower \
    `model.window` or fewer `--samples`; training goes on from its last checkpoint with `--resume`";

/// A device that is ready for work.
#[derive(Clone, Debug)]
pub struct Device {
    burn: BurnDevice,
    /// Never `Auto`.
    choice: DeviceChoice,
    /// Whether it is a GPU that the CPU imitates.
    software: bool,
}

impl Device {
    /// Opens a device, or says why there is none.
    pub fn open(choice: &DeviceChoice) -> Result<Self> {
        match choice {
            DeviceChoice::Auto => Ok(local::first_real_gpu().unwrap_or_else(Self::cpu)),
            DeviceChoice::Cpu => Ok(Self::cpu()),
            DeviceChoice::Wgpu(_) | DeviceChoice::Cuda(_) => local::open_gpu(choice),
            #[cfg(feature = "remote")]
            DeviceChoice::Remote(address) => remote::connect(address),
            #[cfg(not(feature = "remote"))]
            DeviceChoice::Remote(_) => Err(Error::NoDevice {
                choice: choice.to_string(),
                reason: "this build cannot reach workers".into(),
                help: "build with `--features remote`",
            }),
        }
    }

    pub(crate) fn cpu() -> Self {
        Self::new(BurnDevice::flex(), DeviceChoice::Cpu)
    }

    fn new(burn: BurnDevice, choice: DeviceChoice) -> Self {
        Self {
            burn,
            choice,
            software: false,
        }
    }

    /// The name under which this device is opened; `auto` has been resolved.
    pub fn choice(&self) -> &DeviceChoice {
        &self.choice
    }

    pub(crate) fn burn(&self) -> &BurnDevice {
        &self.burn
    }

    pub(crate) fn is_cpu(&self) -> bool {
        self.choice == DeviceChoice::Cpu
    }

    pub(crate) fn is_remote(&self) -> bool {
        matches!(self.choice, DeviceChoice::Remote(_))
    }

    #[cfg(feature = "train")]
    pub(crate) fn is_software(&self) -> bool {
        self.software
    }

    /// Whether it is a GPU of this machine, which runs our own kernels.
    pub(crate) fn has_kernels(&self) -> bool {
        !self.is_cpu() && !self.is_remote()
    }

    pub(crate) fn shapes(&self) -> Shapes {
        match self.choice {
            DeviceChoice::Cpu => Shapes::Exact,
            DeviceChoice::Remote(_) => Shapes::Few,
            _ => Shapes::Packed,
        }
    }

    /// Whether less work at a time could mend an `error` of [`guard`](Self::guard) or
    /// [`read`](Self::read).
    pub(crate) fn ran_out_of_memory(error: &Error) -> bool {
        matches!(error, Error::DeviceFailed { help, .. } if *help == OUT_OF_MEMORY)
    }

    /// Gives back the memory that no tensor uses.
    pub(crate) fn free_memory(&self) {
        // A device that has failed may report that again.
        drop(self.guard(|| {
            drop(self.burn.sync());
            self.burn.memory_cleanup();
            Ok(())
        }));
    }

    /// Waits for a tensor's values.
    pub(crate) fn read(&self, tensor: Tensor<2>) -> Result<Vec<f32>> {
        traffic::READS.add(4 * tensor.shape().num_elements(), &self.burn);
        tensor
            .try_into_vec_as()
            .map_err(|error| self.failure(error.to_string()))
    }

    /// Burn panics when a GPU runs out of memory or a worker goes away; this makes it an error.
    /// On the CPU a panic is a fault of ours, and is left as it is.
    pub(crate) fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.is_cpu() {
            return work();
        }
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<&str>().copied();
            let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
            Err(self.failure(text.unwrap_or("no reason was given").to_owned()))
        })
    }

    fn failure(&self, reason: String) -> Error {
        // Burn reports it only as text, in one of these ways.
        let signs = [
            "out-of-memory",
            "out of memory",
            "out of device memory",
            "can't allocate",
        ];
        let is_full = signs
            .iter()
            .any(|sign| reason.to_lowercase().contains(sign));
        let help = if is_full {
            OUT_OF_MEMORY
        } else if self.is_remote() {
            "start the worker again; training goes on from its last checkpoint with `--resume`"
        } else {
            "update the driver, or use `--device cpu`; training goes on from its last checkpoint \
             with `--resume`"
        };
        // Burn's messages have backtraces between their causes.
        let is_cause = |line: &&str| {
            let is_frame =
                line.starts_with("at ") || line.starts_with(|c: char| c.is_ascii_digit());
            !line.is_empty() && !is_frame && !line.contains("acktrace") && *line != "Caused by:"
        };
        let causes: Vec<_> = reason
            .lines()
            .map(str::trim)
            .filter(is_cause)
            .take(8)
            .collect();
        let reason = causes.join(": ");
        Error::DeviceFailed {
            device: self.to_string(),
            reason,
            help,
        }
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.choice.fmt(f)
    }
}
