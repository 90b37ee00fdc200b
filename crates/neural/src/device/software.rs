//! Starting a GPU that is imitated on the CPU, such as Mesa's llvmpipe.
//!
//! Left alone, Burn's autotuner first measures the device's peak speed, then tries tiled matrix
//! products that the imitation needs minutes each to compile. Tuning stays on, so that the device
//! still tests the path that real GPUs take, but it is not shown those candidates.

use std::sync::OnceLock;

use burn::tensor::wgpu::{WgpuSetup, wgpu};
use burn::tensor::{Device as BurnDevice, DeviceKind, read_sync};

/// Enough shared memory for a reduction, and too little for a large tile.
const SHARED_BYTES: u32 = 1024;

/// The software device; a process can start it only once.
pub(super) fn start() -> Result<BurnDevice, String> {
    static STARTED: OnceLock<Result<BurnDevice, String>> = OnceLock::new();
    STARTED
        .get_or_init(|| try_start().map_err(|error| error.to_string()))
        .clone()
}

fn try_start() -> Result<BurnDevice, Box<dyn std::error::Error>> {
    let (native, setup) = BurnDevice::wgpu_options()
        .device_kind(DeviceKind::Cpu)
        .init_with_setup()?;
    // SPIR-V kernels reach buffers by their addresses. Only CubeCL's own request turns those on,
    // and it would use them on the device below too, since it asks the adapter what there is.
    if cfg!(feature = "vulkan") {
        return Ok(native);
    }
    let limits = setup.device.limits();
    let (device, queue) = read_sync(setup.adapter.request_device(&wgpu::DeviceDescriptor {
        required_features: setup.device.features() - wgpu::Features::all_experimental_mask(),
        required_limits: wgpu::Limits {
            max_compute_workgroup_storage_size: SHARED_BYTES,
            ..limits
        },
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..wgpu::DeviceDescriptor::default()
    }))?;
    Ok(BurnDevice::wgpu_options()
        .setup(WgpuSetup {
            device,
            queue,
            ..setup
        })
        .init()?)
}
