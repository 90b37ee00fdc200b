//! `CUDA_VISIBLE_DEVICES`, by which a scheduler hands out NVIDIA's cards. Vulkan does not know it.

use burn_cubecl::cubecl::ir::PciVendor;

use super::{Device, DeviceChoice};

/// Leaves out wgpu's cards that this process was not given, and numbers the others anew.
pub(super) fn granted(mut gpus: Vec<Device>) -> Vec<Device> {
    let Ok(variable) = std::env::var("CUDA_VISIBLE_DEVICES") else {
        return gpus;
    };
    let is_wgpu = |gpu: &Device| matches!(gpu.choice, DeviceChoice::Wgpu(_));
    let card = |gpu: &Device| {
        let card = super::wgpu::start(gpu).ok()?.identity()?.physical?;
        let address = card
            .pci_address
            .filter(|_| card.vendor == Some(PciVendor::Nvidia))?;
        Some((address.to_string(), gpu.choice.clone()))
    };
    let real = gpus.iter().filter(|gpu| is_wgpu(gpu) && !gpu.software);
    let mut cards = Vec::from_iter(real.filter_map(card));
    cards.sort_by(|a, b| a.0.cmp(&b.0));
    for place in withheld(&variable, cards.len()) {
        gpus.retain(|gpu| gpu.choice != cards[place].1);
    }
    for (index, gpu) in gpus.iter_mut().filter(|gpu| is_wgpu(gpu)).enumerate() {
        gpu.choice = DeviceChoice::Wgpu(index);
    }
    gpus
}

/// Of so many cards in the order of the bus, those that `variable` does not name. Like CUDA, it
/// stops reading at the first entry that is no card. A UUID cannot be matched, and withholds none.
fn withheld(variable: &str, cards: usize) -> Vec<usize> {
    if variable.contains("GPU-") || variable.contains("MIG-") {
        return Vec::new();
    }
    let card = |entry: &str| entry.trim().parse().ok().filter(|&card| card < cards);
    let named = Vec::<usize>::from_iter(variable.split(',').map_while(card));
    (0..cards).filter(|card| !named.contains(card)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn wgpu_sees_only_the_cards_that_are_named() {
        let cases: [(_, &[usize]); 6] = [
            ("2,0", &[1, 3]),
            ("", &[0, 1, 2, 3]),
            ("-1", &[0, 1, 2, 3]),
            ("1, 7, 2", &[0, 2, 3]),
            ("0,1,2,3", &[]),
            ("GPU-8932f937", &[]),
        ];
        for (variable, expected) in cases {
            assert_eq!(super::withheld(variable, 4), expected, "{variable}");
        }
    }
}
