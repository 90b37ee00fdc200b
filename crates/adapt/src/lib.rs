//! Learning from post-edits with phrases and counts: no GPU, and a rule behind each correction.

mod changes;
pub mod online;
pub mod project;
mod rule;
pub mod rules;
mod text;
mod trust;

use postedit_corpus::Fault;
pub use rule::{Correction, Rule};

/// A longer segment neither teaches rules nor is corrected by them.
pub const MAX_WORDS: usize = 200;

/// Refuses the first (key, value, least, most) of a config's table whose value is out of range.
fn require_ranges<const N: usize>(
    table: &str,
    ranges: [(&str, f32, f32, f32); N],
) -> Result<(), Fault> {
    for (key, value, least, most) in ranges {
        if !(least..=most).contains(&value) {
            let problem = format!("`{table}.{key}` is out of range");
            return Err(Fault::new(problem, format!("use {least} to {most}")));
        }
    }
    Ok(())
}
