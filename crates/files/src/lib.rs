//! What all of Postedit's readers and writers stand on: encodings, errors that name their place,
//! and files that appear whole or not at all. Use it through `postedit-corpus`.

mod decode;
mod error;
mod field;
mod output;

#[doc(hidden)]
pub use decode::{Decoded, is_repeatable};
pub use decode::{Encoding, MAX_LINE_BYTES};
#[doc(hidden)]
pub use error::quote;
pub use error::{Error, Fault, Result};
pub use field::Field;
#[doc(hidden)]
pub use field::prefix_of;
#[doc(hidden)]
pub use output::remove_unfinished;
pub use output::{Output, OutputDir};
