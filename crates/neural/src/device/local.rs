//! Finding the devices of this machine.

use burn::tensor::Tensor;

use super::{Device, DeviceChoice};
use crate::error::{Error, Result};

/// A device of this machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The name to open it by.
    pub choice: DeviceChoice,
    /// What it is.
    pub description: String,
    /// Whether it is a GPU imitated on the CPU: good for tests, too slow for work.
    pub software: bool,
}

/// Every device that this build can use here, the CPU first.
pub fn devices() -> Vec<DeviceInfo> {
    let threads = rayon::current_num_threads();
    let description = format!(
        "{threads} thread{}{}",
        if threads == 1 { "" } else { "s" },
        instructions()
    );
    let cpu = DeviceInfo {
        choice: DeviceChoice::Cpu,
        description,
        software: false,
    };
    let gpus = gpus().into_iter().map(|gpu| DeviceInfo {
        choice: gpu.choice.clone(),
        software: gpu.software,
        description: match started(gpu) {
            Ok((name, gpu)) => format!("{name}: {}", gpu.summary()),
            Err(Error::NoDevice { reason, .. }) => reason,
            Err(_) => "its driver does not answer".into(),
        },
    });
    std::iter::once(cpu).chain(gpus).collect()
}

pub(super) fn first_real_gpu() -> Option<Device> {
    let mut real = gpus().into_iter().filter(|gpu| !gpu.software);
    real.find_map(|gpu| Some(started(gpu).ok()?.1))
}

pub(super) fn open_gpu(choice: &DeviceChoice) -> Result<Device> {
    let absent = |reason: &str, help| Error::NoDevice {
        choice: choice.to_string(),
        reason: reason.into(),
        help,
    };
    match choice {
        DeviceChoice::Cuda(_) if !cfg!(feature = "cuda") => {
            let help = "use `--device wgpu`, or build with `--features cuda`";
            return Err(absent("this build has no CUDA", help));
        }
        DeviceChoice::Wgpu(_) if !cfg!(feature = "wgpu") => {
            return Err(absent(
                "this build has no wgpu",
                "build with `--features wgpu`",
            ));
        }
        _ => {}
    }
    let gpu = gpus().into_iter().find(|gpu| gpu.choice == *choice);
    let gpu = gpu.ok_or_else(|| absent("no driver on this machine offers it", SEE_THE_LIST))?;
    Ok(started(gpu)?.1)
}

const SEE_THE_LIST: &str = "`postedit devices` lists what can run here";

/// Starts a GPU, which is the only way to learn its name.
fn started(gpu: Device) -> Result<(String, Device)> {
    let choice = gpu.choice.to_string();
    let absent = |reason: String, help| Error::NoDevice {
        choice: choice.clone(),
        reason,
        help,
    };
    // Asked directly, it would start with settings that cannot be changed afterwards.
    #[cfg(feature = "wgpu")]
    let gpu = Device {
        burn: super::wgpu::start(&gpu).map_err(|reason| absent(reason, SEE_THE_LIST))?,
        ..gpu
    };
    let name = gpu.guard(|| {
        #[cfg(feature = "gpu")]
        if let Some(identity) = gpu.burn.identity() {
            return Ok(identity.name);
        }
        Ok("GPU".into())
    })?;
    // The driver alone is enough to list a card, but `exp` comes from the toolkit.
    if matches!(gpu.choice, DeviceChoice::Cuda(_)) {
        let one = || gpu.read(Tensor::zeros([1, 1], &gpu.burn).exp());
        let help = "install the CUDA toolkit and set CUDA_PATH, or use `--device wgpu`";
        let reason = "it cannot run a kernel, which needs the toolkit's libdevice.10.bc";
        gpu.guard(one).map_err(|_| absent(reason.into(), help))?;
    }
    Ok((name, gpu))
}

/// CUDA's devices, then wgpu's from the fastest kind to the slowest.
fn gpus() -> Vec<Device> {
    let all = [cuda_gpus(), wgpu_gpus()].concat();
    #[cfg(feature = "gpu")]
    super::settings::apply(all.iter().any(|gpu| !gpu.software));
    #[cfg(feature = "wgpu")]
    let all = super::visible::granted(all);
    all
}

fn cuda_gpus() -> Vec<Device> {
    #[cfg(feature = "cuda")]
    {
        use burn::tensor::{Device as BurnDevice, DeviceType};
        // Without a driver, the bindings panic as they load it.
        let found = std::panic::catch_unwind(|| BurnDevice::enumerate(DeviceType::Cuda).into_vec());
        let gpu = |(index, burn)| Device::new(burn, DeviceChoice::Cuda(index));
        found
            .unwrap_or_default()
            .into_iter()
            .enumerate()
            .map(gpu)
            .collect()
    }
    #[cfg(not(feature = "cuda"))]
    Vec::new()
}

fn wgpu_gpus() -> Vec<Device> {
    #[cfg(feature = "wgpu")]
    {
        use burn::backend::{CubeDevice, DispatchDevice, WgpuDeviceKind};
        use burn::tensor::{Device as BurnDevice, DeviceType};

        const SOFTWARE: u8 = 3;
        let slowness = |device: &BurnDevice| match device.as_dispatch() {
            DispatchDevice::Cube(CubeDevice::Wgpu(adapter)) => match adapter.kind {
                WgpuDeviceKind::DiscreteGpu(_) => 0,
                WgpuDeviceKind::IntegratedGpu(_) => 1,
                WgpuDeviceKind::Cpu => SOFTWARE,
                _ => 2,
            },
            _ => SOFTWARE,
        };
        let mut found = BurnDevice::enumerate(DeviceType::Wgpu).into_vec();
        found.sort_by_key(slowness);
        let gpu = |(index, burn)| Device {
            software: slowness(&burn) == SOFTWARE,
            ..Device::new(burn, DeviceChoice::Wgpu(index))
        };
        found.into_iter().enumerate().map(gpu).collect()
    }
    #[cfg(not(feature = "wgpu"))]
    Vec::new()
}

fn instructions() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    if pulp::x86::V4::is_available() {
        return ", AVX-512";
    } else if pulp::x86::V3::is_available() {
        return ", AVX2";
    }
    ""
}
