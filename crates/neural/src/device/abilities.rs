//! What a device can do, and how much it holds.

use burn::tensor::DType;

use super::Device;

/// What a GPU of this machine says of itself.
#[derive(Default)]
pub(crate) struct Abilities {
    /// What its kernels are compiled to.
    language: &'static str,
    has_matrix_instructions: bool,
    /// In bytes. wgpu knows it only through SPIR-V or Metal's compiler.
    pub(crate) memory: Option<u64>,
    pub(crate) largest_buffer: Option<u64>,
}

impl Device {
    /// None on the CPU, or on a worker.
    pub(crate) fn abilities(&self) -> Abilities {
        #[cfg(feature = "gpu")]
        if let Some(device) = crate::ops::gpu::cube_device(&self.burn) {
            let client = device.client();
            let (matmul, memory) = (&client.features().matmul, &client.properties().memory);
            return Abilities {
                language: match client.name() {
                    "wgpu<spirv>" => "SPIR-V",
                    "wgpu<msl>" => "MSL",
                    "wgpu<wgsl>" => "WGSL",
                    _ => "CUDA",
                },
                has_matrix_instructions: !matmul.cmma.is_empty() || !matmul.mma.is_empty(),
                memory: memory.max_memory(),
                largest_buffer: Some(memory.max_page_size),
            };
        }
        Abilities::default()
    }

    /// Such as tensor cores.
    pub(crate) fn has_matrix_instructions(&self) -> bool {
        self.abilities().has_matrix_instructions
    }

    pub(crate) fn multiplies_in(&self, dtype: DType) -> bool {
        match self.is_cpu() {
            _ if dtype == DType::F32 => true,
            #[cfg(feature = "train")]
            true if dtype == DType::BF16 => crate::ops::cpu::bf16::is_available(),
            is_cpu => !is_cpu && self.burn.supports_dtype(dtype),
        }
    }

    /// Such as "WGSL, no matrix instructions, f16, no bf16".
    pub(super) fn summary(&self) -> String {
        let abilities = self.abilities();
        let each = [
            (abilities.has_matrix_instructions, "matrix instructions"),
            (self.multiplies_in(DType::F16), "f16"),
            (self.multiplies_in(DType::BF16), "bf16"),
        ];
        let each = each.map(|(has, what)| format!("{}{what}", if has { "" } else { "no " }));
        format!("{}, {}", abilities.language, each.join(", "))
    }
}
