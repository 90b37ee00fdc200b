//! The parts that architectures are made of.

pub(crate) mod attention;
mod backbone;
pub(crate) mod basic;
pub(crate) mod bert;
pub(crate) mod builder;
pub(crate) mod encoder;
mod inputs;
mod module;
pub mod tagger;

pub(crate) use attention::History;
pub(crate) use backbone::Backbone;
pub(crate) use bert::{Bert, TokenRows};
pub use builder::Builder;
pub(crate) use builder::{Origin, Slot};
pub(crate) use encoder::{Encode, Encoded};
pub use inputs::Inputs;
pub(crate) use inputs::{Lines, Steps};
