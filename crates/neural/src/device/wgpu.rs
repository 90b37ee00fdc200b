//! Starting a device of wgpu, with the kernel compiler and the limits that suit it.
//!
//! A software device, such as Mesa's llvmpipe, needs minutes to compile each tiled matrix product.
//! Tuning stays on, so that it still tests the path that cards take, but it is given too little
//! shared memory for those candidates.

use std::error::Error;
use std::sync::{Mutex, PoisonError};

use burn::backend::{CubeDevice, DispatchDevice};
use burn::tensor::{Device as BurnDevice, read_sync};
use cubecl_wgpu::{AutoGraphicsApi, RuntimeOptions, WgpuSetup, try_init_setup, wgpu};

use super::Device;

/// Enough shared memory for a reduction, and too little for a large tile.
const SHARED_BYTES: u32 = 1024;

pub(super) type Started<T> = Result<T, Box<dyn Error>>;

/// A process can start each device only once.
pub(super) fn start(gpu: &Device) -> Result<BurnDevice, String> {
    type Known = Vec<(BurnDevice, Result<BurnDevice, String>)>;
    static KNOWN: Mutex<Known> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, started)) = known.iter().find(|it| it.0 == gpu.burn) {
        return started.clone();
    }
    let started = try_start(gpu).map_err(|error| error.to_string());
    known.push((gpu.burn.clone(), started.clone()));
    started
}

fn try_start(gpu: &Device) -> Started<BurnDevice> {
    let DispatchDevice::Cube(CubeDevice::Wgpu(own)) = gpu.burn.as_dispatch() else {
        return Ok(gpu.burn.clone());
    };
    let setup = match try_init_setup::<AutoGraphicsApi>(own, RuntimeOptions::default()) {
        // The program has started it through Burn already.
        Err(cubecl_wgpu::WgpuInitError::Registration { .. }) => return Ok(gpu.burn.clone()),
        setup => setup?,
    };
    let mut wanted = wgpu::DeviceDescriptor {
        required_features: setup.device.features() - wgpu::Features::all_experimental_mask(),
        required_limits: setup.adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..wgpu::DeviceDescriptor::default()
    };
    if gpu.software {
        wanted.required_limits.max_compute_workgroup_storage_size = SHARED_BYTES;
    }
    let setup = match setup.backend {
        #[cfg(not(target_vendor = "apple"))]
        wgpu::Backend::Vulkan if !super::vulkan::takes_spirv(&setup) => {
            super::vulkan::for_wgsl(requested(setup, &wanted)?)?
        }
        _ if !gpu.software => return Ok(gpu.burn.clone()),
        #[cfg(not(target_vendor = "apple"))]
        wgpu::Backend::Vulkan => super::vulkan::reopened(setup, wanted)?,
        _ => requested(setup, &wanted)?,
    };
    Ok(BurnDevice::wgpu_options().setup(setup).init()?)
}

fn requested(setup: WgpuSetup, wanted: &wgpu::DeviceDescriptor) -> Started<WgpuSetup> {
    let (device, queue) = read_sync(setup.adapter.request_device(wanted))?;
    Ok(WgpuSetup {
        device,
        queue,
        ..setup
    })
}
