//! Where the work is done: flags that every command takes.

use anyhow::Result;
use postedit_pipeline::device::{Device, DeviceChoice};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Hardware")]
pub(crate) struct Compute {
    /// auto, cpu, wgpu[:N], cuda[:N] or remote:HOST:PORT
    ///
    /// The default, auto, takes a GPU if there is a real one, and else the CPU. `postedit devices`
    /// lists what this machine has.
    #[arg(long, global = true)]
    pub(crate) device: Option<DeviceChoice>,

    /// CPU threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Compute {
    pub(crate) fn start_threads(&self) -> Result<()> {
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads.into())
                .build_global()?;
        }
        Ok(())
    }

    pub(crate) fn open_device(&self) -> Result<Device> {
        Ok(Device::open(&self.device.clone().unwrap_or_default())?)
    }
}
