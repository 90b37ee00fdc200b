//! CubeCL's settings, which it reads once in a process, when the first GPU starts.

use std::sync::Once;

use burn_cubecl::cubecl::config::autotune::AutotuneLevel;
use burn_cubecl::cubecl::config::{CubeClRuntimeConfig, RuntimeConfig};

/// Changes those of a `cubecl.toml`, or the defaults.
pub(super) fn apply(has_real_gpu: bool) {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let mut config = CubeClRuntimeConfig::from_current_dir().override_from_env();
        // It keeps what is compiled for SPIR-V, Metal or CUDA. WGSL is left to the driver's cache.
        config.compilation.cache = true;
        if !has_real_gpu {
            // The one level that does not first measure the device's peak, which takes minutes.
            config.autotune.level = AutotuneLevel::Full;
            let bench = &mut config.autotune.bench;
            (bench.min_samples, bench.max_samples) = (1, 1);
        }
        CubeClRuntimeConfig::try_set(config);
    });
}
