//! Starting a GPU that is imitated on the CPU, such as Mesa's llvmpipe.
//!
//! Left alone, Burn's autotuner first measures the device's peak speed, then tries tiled matrix
//! products that the imitation needs minutes each to compile. Tuning stays on, so that the device
//! still tests the path that real GPUs take, but it is not shown those candidates.

use std::error::Error;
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

type Opened = Result<(wgpu::Device, wgpu::Queue), Box<dyn Error>>;

fn try_start() -> Result<BurnDevice, Box<dyn Error>> {
    let (_, setup) = BurnDevice::wgpu_options()
        .device_kind(DeviceKind::Cpu)
        .init_with_setup()?;
    let wanted = wgpu::DeviceDescriptor {
        required_features: setup.device.features() - wgpu::Features::all_experimental_mask(),
        required_limits: wgpu::Limits {
            max_compute_workgroup_storage_size: SHARED_BYTES,
            ..setup.device.limits()
        },
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..wgpu::DeviceDescriptor::default()
    };
    let (device, queue) = match setup.backend {
        #[cfg(not(target_vendor = "apple"))]
        wgpu::Backend::Vulkan => reopened(&setup, wanted)?,
        _ => requested(&setup, wanted)?,
    };
    let setup = WgpuSetup {
        device,
        queue,
        ..setup
    };
    Ok(BurnDevice::wgpu_options().setup(setup).init()?)
}

fn requested(setup: &WgpuSetup, wanted: wgpu::DeviceDescriptor) -> Opened {
    Ok(read_sync(setup.adapter.request_device(&wanted))?)
}

/// The Vulkan device that CubeCL made, under other limits. A new one from wgpu would lack the
/// extensions that kernels in SPIR-V need, such as buffer addresses, and crash in the driver.
#[cfg(not(target_vendor = "apple"))]
fn reopened(setup: &WgpuSetup, wanted: wgpu::DeviceDescriptor) -> Opened {
    use wgpu::hal::api::Vulkan;

    let (owner, features) = (setup.device.clone(), setup.device.features());
    // SAFETY: the device is this adapter's, and was made with these extensions and features. The
    // callback keeps its owner alive, and nothing is ever submitted to the owner's queue.
    unsafe {
        let both = (setup.adapter.as_hal::<Vulkan>()).zip(setup.device.as_hal::<Vulkan>());
        let (adapter, first) = both.ok_or("it is no Vulkan device")?;
        let second = adapter.device_from_raw(
            first.raw_device().clone(),
            Some(Box::new(move || drop(owner))),
            first.enabled_device_extensions(),
            features,
            &wanted.required_limits,
            &wanted.memory_hints,
            first.queue_family_index(),
            first.queue_index(),
        )?;
        let wanted = wgpu::DeviceDescriptor {
            required_features: features,
            experimental_features: wgpu::ExperimentalFeatures::enabled(),
            ..wanted
        };
        Ok(setup.adapter.create_device_from_hal(second, &wanted)?)
    }
}
