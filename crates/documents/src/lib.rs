//! The files of localisation: XLIFF 1.2 and 2, gettext PO, and JSON string catalogues. Use this
//! crate through `postedit-corpus`.
//!
//! Each format cuts its file into passages, which remember how they were written. [`Reader`] and
//! [`DocumentWriter`] walk the same passages, so they see the same segments, and a copy differs from
//! its input only where a segment was changed.

mod assessment;
mod catalogue;
#[doc(hidden)]
pub mod content;
mod document;
mod folder;
mod passage;
mod po;
mod reader;
mod tmx;
mod writer;
mod xliff;
#[doc(hidden)]
pub mod xml;

pub use assessment::Assessment;
pub use document::{Document, Kind};
pub use folder::Listing;
pub use passage::{Purpose, Selection, UnitId};
pub use po::starts_as_po;
pub use reader::{Reader, Targets, Unit};
pub use tmx::TmxWriter;
pub use writer::DocumentWriter;
