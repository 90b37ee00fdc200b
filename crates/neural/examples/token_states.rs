//! Prints a pretrained encoder's tokens and states, a line of JSON for each segment.
//!
//! ```text
//! token_states FOLDER LAYERS SRC MT [SRC MT]...
//! ```

use postedit_neural::{Device, DeviceChoice, PretrainedEncoder, Segment};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [folder, layers, lines @ ..] = &arguments[..] else {
        return Err("usage: token_states FOLDER LAYERS SRC MT [SRC MT]...".into());
    };
    let (pairs, []) = lines.as_chunks() else {
        return Err("the last source has no MT".into());
    };
    let segments = pairs.iter().map(|[src, mt]| {
        let [src, mt] = [src, mt].map(|line| line.split_whitespace().collect());
        Segment::new(src, mt)
    });
    let cpu = Device::open(&DeviceChoice::Cpu)?;
    let encoder = PretrainedEncoder::open(folder.as_ref(), layers.parse()?, &cpu)?;
    for segment in encoder.encode(&Vec::from_iter(segments))? {
        println!("{}", serde_json::to_string(&segment)?);
    }
    Ok(())
}
