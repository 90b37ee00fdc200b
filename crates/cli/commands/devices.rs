use anyhow::Result;
use postedit_pipeline::device::devices;
#[cfg(feature = "train")]
use postedit_pipeline::device::{Device, DeviceCheck};

use crate::compute::Compute;
use crate::print;
use crate::table::Table;

/// List the devices that can run a model, and measure them
///
/// The first column is what --device takes. A software device is a GPU that the CPU imitates: right,
/// but slow, and never chosen by `auto`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit devices
  postedit devices --bench --device wgpu")]
pub(crate) struct Args {
    /// Time each real device, or just that of --device, and check its numbers against the CPU's
    ///
    /// Measures matrix products and the training of the default model. On a GPU it also compares
    /// each architecture's loss and gradient in each precision, and its search, and writes a record
    /// of that to standard error. The exit status is 1 if rounding cannot explain a difference.
    #[cfg(feature = "train")]
    #[arg(long)]
    bench: bool,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        #[cfg(feature = "train")]
        if self.bench {
            return bench(compute);
        }
        let mut table = Table::new(2);
        for device in devices() {
            let software = if device.software { " (software)" } else { "" };
            table.row([
                device.choice.to_string(),
                format!("{}{software}", device.description),
            ]);
        }
        let asked = compute.device.clone().unwrap_or_default();
        print::text(format_args!(
            "{table}\n--device {asked} takes {}\n",
            compute.open_device()?
        ))
    }
}

#[cfg(feature = "train")]
fn bench(compute: &Compute) -> Result<()> {
    use postedit_pipeline::device::{DeviceChoice, check_device};

    let choices = match &compute.device {
        Some(choice) => vec![choice.clone()],
        // A software device would take many minutes, and is often installed beside a real one.
        None => {
            let real = devices().into_iter().filter(|device| !device.software);
            real.map(|device| device.choice).collect()
        }
    };
    let mut table = Table::new(1);
    table.row([
        "",
        "matrix GFLOP/s",
        "triplets/s",
        "difference from the CPU",
    ]);
    let mut wrong = Vec::new();
    for choice in choices {
        let device = Device::open(&choice)?;
        note!("measuring {device}");
        let check = check_device(&device)?;
        let difference = check.largest_difference_from_cpu;
        let speeds =
            [check.matmul_gflops, check.triplets_per_second].map(|speed| format!("{speed:.1}"));
        table.row([
            &choice.to_string(),
            &speeds[0],
            &speeds[1],
            &format!("{difference:.1e}"),
        ]);
        if *device.choice() != DeviceChoice::Cpu {
            note!("{}", record(&device, &check).trim_end());
        }
        if !check.comparisons.iter().all(|it| it.passes()) {
            wrong.push(choice.to_string());
        }
    }
    print::text(table)?;
    anyhow::ensure!(
        wrong.is_empty(),
        "the results of {} are not the CPU's\nhelp: update its driver, or use `--device cpu`",
        wrong.join(" and ")
    );
    Ok(())
}

/// All that a report of a fault needs.
#[cfg(feature = "train")]
fn record(device: &Device, check: &DeviceCheck) -> String {
    use std::env::consts::{ARCH, OS};

    let listed = devices()
        .into_iter()
        .find(|it| it.choice == *device.choice());
    let description = listed.map_or("a worker".into(), |it| it.description);
    let mut table = Table::new(1);
    table.row(["", "difference", "allowed", ""]);
    for it in &check.comparisons {
        let [difference, tolerance] = [it.difference, it.tolerance].map(|it| format!("{it:.1e}"));
        table.row([
            it.what.as_str(),
            &difference,
            &tolerance,
            if it.passes() { "ok" } else { "WRONG" },
        ]);
    }
    let version = env!("CARGO_PKG_VERSION");
    format!("postedit {version} on {OS}, {ARCH}\n{device} is {description}\n{table}")
}
