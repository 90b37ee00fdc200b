//! Learning from post-edits with phrases and counts: no GPU, and a rule behind each correction.

mod rule;

pub use rule::Rule;
