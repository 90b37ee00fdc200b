//! Counts what some work asks of a GPU. `benches/gpu.py` describes the work, and reads the counts.
//!
//! `count_work DEVICE JSON...` prints a line of JSON for each.

use postedit_neural::{Device, Workload};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let device = Device::open(&arguments.next().ok_or("name a device")?.parse()?)?;
    for json in arguments {
        let counted = serde_json::from_str::<Workload>(&json)?.count(&device)?;
        println!("{}", serde_json::to_string(&counted)?);
    }
    Ok(())
}
