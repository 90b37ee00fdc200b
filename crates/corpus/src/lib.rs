//! Segments, tokens with offsets, quality tags, and every file that users bring or take.
//!
//! | To | Use |
//! |---|---|
//! | read one text file, or several in step | [`Lines`], [`Parallel`] |
//! | stream triplets with whatever labels exist | [`Corpus`], [`Record`] |
//! | do so from TSV, CSV, JSON Lines, XLIFF, PO or TMX | [`Corpus::from_file`], [`Columns`] |
//! | write XLIFF, PO or a JSON catalogue back, with new targets or scores | [`Corpus::writer`] |
//! | find those files in a folder | [`Listing`] |
//! | write, check or read a shared task's submission | [`submission`] |
//! | find a corpus's faults, or measure it | [`survey`] |
//! | write a file or a folder, whole or not at all | [`Output`], [`OutputDir`] |
//! | split a line into words, and change some of them | [`Segment`], [`Edit`], [`Style`] |
//! | tell raw from tokenised text, join words, protect tags and URLs | [`Form`], [`Kind`] |
//! | read what the user demands of a translation | [`Glossary`], [`Markup`] |
//! | read and write labels | [`Tags`], [`Layout`], [`Alignment`], [`ErrorSpan`], [`parse_score`] |
//!
//! ```
//! use postedit_corpus::{Edit, Form, Segment};
//!
//! let mt = Segment::new("Klicken  Sie auf der Datei .", Form::Tokenized);
//! assert_eq!(mt.words()[3], "der");
//! assert_eq!(mt.apply(&[Edit::new(3..4, ["die"])]), "Klicken  Sie auf die Datei .");
//! ```

mod alignment;
mod corpus;
mod glossary;
mod input;
mod lines;
mod logprobs;
mod markup;
mod parallel;
mod record;
mod score;
mod sheet;
mod spans;
pub mod submission;
pub mod survey;
mod tags;
mod text;

pub use alignment::Alignment;
pub use corpus::{Corpus, Records, with_suffix};
pub use glossary::{Glossary, Term};
#[doc(hidden)]
pub use input::published::{WMT25_IDS, quoted_rows};
pub use input::{Columns, Format, ReadOptions};
pub use lines::{Lines, read_text};
pub use logprobs::{Logprobs, PieceScore};
pub use markup::{MarkedSpan, Markup, Translation};
pub use parallel::Parallel;
pub use postedit_documents::{
    Assessment, DocumentWriter, DocumentWriter as XliffWriter, Listing, Purpose, TmxWriter, UnitId,
};
#[doc(hidden)]
pub use postedit_files::remove_unfinished;
pub use postedit_files::{
    Encoding, Error, Fault, Field, MAX_LINE_BYTES, Output, OutputDir, Result,
};
pub use record::Record;
pub use score::{ScoreKind, parse_score};
#[doc(hidden)]
pub use sheet::csv_cell;
pub use spans::{ErrorSpan, Severity};
pub use tags::{Layout, Tag, TagReader, Tags, strip_eos};
pub use text::breaks::LineSplit;
pub use text::edit::Edit;
pub use text::form::Form;
pub use text::raw::Kind;
#[doc(hidden)]
pub use text::raw::is_unspaced;
pub use text::style::{Style, StyleCounts};
pub use text::{Segment, Token, nfc};
