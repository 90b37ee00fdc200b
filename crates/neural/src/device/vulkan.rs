//! Choosing between SPIR-V and WGSL on Vulkan. CubeCL 0.11 has no setting for that: it asks the
//! adapter, and takes SPIR-V wherever buffer addresses and the memory model exist.

use cubecl_wgpu::WgpuSetup;
use cubecl_wgpu::wgpu::{self, hal, hal::api::Vulkan};

use super::wgpu::Started;

/// Set to `wgsl`, it keeps a driver from being given SPIR-V.
const KERNELS: &str = "POSTEDIT_KERNELS";
const NO_VULKAN: &str = "it is no Vulkan device";

/// Without this extension, `lower_shared_implicit` of cubecl-spirv declares shared memory as a
/// pointer to its array. That is no valid SPIR-V, and Mesa 22.3 crashes on it.
pub(super) fn takes_spirv(setup: &WgpuSetup) -> bool {
    let extension = c"VK_KHR_workgroup_memory_explicit_layout";
    // SAFETY: the adapter is only read, while the setup keeps it alive.
    let adapter = unsafe { setup.adapter.as_hal::<Vulkan>() };
    adapter.is_some_and(|it| {
        it.physical_device_capabilities()
            .supports_extension(extension)
    }) && std::env::var_os(KERNELS).is_none_or(|it| it != "wgsl")
}

/// The same setup, whose adapter has all its features but says that its instance is of Vulkan 1.0.
pub(super) fn for_wgsl(setup: WgpuSetup) -> Started<WgpuSetup> {
    const VERSION_1_0: u32 = 1 << 22;
    let owner = setup.instance.clone();
    // SAFETY: the instance can do all that 1.0 without extensions can, and the callback keeps its
    // owner alive. The new adapter is only asked about itself, and opens no device.
    let adapter = unsafe {
        let both = (setup.instance.as_hal::<Vulkan>()).zip(setup.adapter.as_hal::<Vulkan>());
        let (instance, adapter) = both.ok_or(NO_VULKAN)?;
        let (shared, physical) = (instance.shared_instance(), adapter.raw_physical_device());
        let older = hal::vulkan::Instance::from_raw(
            shared.entry().clone(),
            shared.raw_instance().clone(),
            VERSION_1_0,
            0,
            None,
            Vec::new(),
            wgpu::InstanceFlags::ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER,
            wgpu::MemoryBudgetThresholds::default(),
            false,
            Some(Box::new(move || drop(owner))),
        )?;
        let [real, older] = [instance, &older].map(|it| it.expose_adapter(physical));
        let (real, older) = real.zip(older).ok_or(NO_VULKAN)?;
        setup.instance.create_adapter_from_hal(hal::ExposedAdapter {
            adapter: older.adapter,
            ..real
        })
    };
    Ok(WgpuSetup { adapter, ..setup })
}

/// The device that CubeCL made, under other limits. A new one from wgpu would lack the extensions
/// that kernels in SPIR-V need.
pub(super) fn reopened(setup: WgpuSetup, wanted: wgpu::DeviceDescriptor) -> Started<WgpuSetup> {
    let (owner, features) = (setup.device.clone(), setup.device.features());
    let limits = wgpu::Limits {
        max_immediate_size: setup.device.limits().max_immediate_size,
        ..wanted.required_limits
    };
    // SAFETY: the device is this adapter's, and was made with these extensions and features. The
    // callback keeps its owner alive, and nothing is ever submitted to the owner's queue.
    let (device, queue) = unsafe {
        let both = (setup.adapter.as_hal::<Vulkan>()).zip(setup.device.as_hal::<Vulkan>());
        let (adapter, first) = both.ok_or(NO_VULKAN)?;
        let second = adapter.device_from_raw(
            first.raw_device().clone(),
            Some(Box::new(move || drop(owner))),
            first.enabled_device_extensions(),
            features,
            &limits,
            &wanted.memory_hints,
            first.queue_family_index(),
            first.queue_index(),
        )?;
        let wanted = wgpu::DeviceDescriptor {
            required_features: features,
            required_limits: limits,
            experimental_features: wgpu::ExperimentalFeatures::enabled(),
            ..wanted
        };
        setup.adapter.create_device_from_hal(second, &wanted)?
    };
    Ok(WgpuSetup {
        device,
        queue,
        ..setup
    })
}
