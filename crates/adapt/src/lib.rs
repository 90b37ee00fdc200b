//! Learning from post-edits with phrases and counts: no GPU, and a rule behind each correction.

pub mod online;
pub mod project;
mod rule;

pub use rule::Rule;
