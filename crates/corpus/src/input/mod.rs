//! Corpora that come as one file. Each format gives rows of cells, from which records are made
//! as they are from line-parallel files.

mod columns;
pub(crate) mod document;
mod jsonl;
pub(crate) mod published;
mod table;
pub(crate) mod tmx;

use std::io::BufRead;
use std::path::Path;

use postedit_documents::{Document, Kind, Selection, starts_as_po, xml};
use postedit_files::Decoded;

use crate::{Encoding, Error, Fault, Field, Form, Lines, Purpose, Result, UnitId};

pub use columns::Columns;

/// How to read a corpus. Start from the default and set what differs.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of files that do not mark their own. Default: UTF-8.
    pub encoding: Encoding,
    /// Which tokens the tags and alignments count. Default: those between white space.
    pub form: Form,
    /// The names of the fields in a corpus that is one file. Default: the usual ones.
    pub columns: Columns,
    /// The only fields to read of such a corpus; whatever its other columns hold is passed over.
    /// Default: all.
    pub only: Option<Vec<Field>>,
    /// Whether an XLIFF that has kept the MT beside its finished targets gives both, as `mt` and
    /// `pe`. Default: no, its open targets are `mt`.
    pub post_edits: bool,
    /// Which segments of XLIFF, PO or a JSON catalogue are `mt`. Default: those to correct.
    pub purpose: Purpose,
    /// Whether those that a person has confirmed are among them. Default: no.
    pub confirmed: bool,
}

impl ReadOptions {
    pub(crate) fn selection(&self) -> Selection {
        Selection {
            purpose: self.purpose,
            confirmed: self.confirmed,
        }
    }

    /// Also reads these fields, which are passed over unless asked for, such as [`Field::Alt`].
    pub fn also(&mut self, fields: &[Field]) {
        let only = self.only.get_or_insert_with(|| Field::ALL.into());
        only.extend_from_slice(fields);
    }
}

/// The way a corpus is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A file for each field, with a line for each segment.
    Lines,
    /// TSV or CSV.
    Table,
    /// A JSON object on each line.
    JsonLines,
    /// XLIFF 1.2 or 2.
    Xliff,
    /// A TMX translation memory.
    Tmx,
    /// Error spans in a table of WMT23, or in one of Google's MQM files.
    Annotations,
    /// A table of WMT25's evaluation task.
    Wmt25,
    /// The test set of WMT26's evaluation task.
    Wmt26,
    /// A gettext PO file.
    Po,
    /// JSON string catalogues, one for each field.
    Catalogue,
}

impl Format {
    /// Whether it has units, and can be [written back](crate::Corpus::writer).
    pub fn is_document(self) -> bool {
        matches!(self, Self::Xliff | Self::Po | Self::Catalogue)
    }

    pub(crate) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Xliff => Self::Xliff,
            Kind::Po => Self::Po,
            Kind::Catalogue => Self::Catalogue,
        }
    }
}

/// The line on which a segment starts, and its text for each field.
pub(crate) type Row = (u64, Vec<String>);

pub(crate) trait Rows: Send {
    fn next_row(&mut self) -> Result<Option<Row>>;

    /// What the last row has under this name, whether or not that is a field.
    fn column(&self, _name: &str) -> Option<serde_json::Value> {
        None
    }

    /// The unit that the last row came from.
    fn unit(&mut self) -> Option<UnitId> {
        None
    }
}

/// A file whose format and fields are known, and whose rows are still to be read.
pub(crate) struct Input {
    pub(crate) format: Format,
    /// In the order of [`Field`], and of each row's cells.
    pub(crate) fields: Vec<Field>,
    pub(crate) rows: Box<dyn Rows>,
}

impl Input {
    /// The content tells the format, since pipes have no names and spreadsheets say `.txt`.
    pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let mut input = Decoded::open(path, options.encoding)?;
        let head = input.text.fill_buf();
        let head = head.map_err(|cause| Error::read(path, cause))?;
        let marks = head.iter().copied().filter(|b| !b.is_ascii_whitespace());
        let marks: Vec<u8> = marks.take(6).collect();
        // Looking past a first line of something else lets the error be about JSON.
        let mut top = head.split(|&b| b == b'\n').take(3);
        let has_object = top.any(|line| line.starts_with(b"{\""));
        if xml::starts_as_xml(head) {
            let mut xml = xml::Xml::new(input, path);
            return match xml.root()?.as_str() {
                "xliff" => document::open(Document::xliff(xml, options.selection()), options),
                "tmx" => tmx::open(xml, options),
                other => {
                    let problem = format!("the XML is a <{other}>, not <xliff> or <tmx>");
                    Err(Fault::new(problem, "export it as XLIFF or TMX").in_file(path))
                }
            };
        }
        if starts_as_po(head) {
            return document::open(Document::po(input, path, options.selection())?, options);
        }
        if let Some(open) = published::recognise(head, options) {
            return Ok(open(Lines::new(input, path))?.into_input(options));
        }
        let fault = match marks[..] {
            [] => Fault::new("the file is empty", "check that it is the right one"),
            [b'[', b'{', ..] => Fault::new(
                "the file is a JSON array",
                "put one object on each line, as `jq -c '.[]'` does",
            ),
            _ if has_object || marks.starts_with(b"{\"") => {
                return jsonl::open(Lines::new(input, path), options);
            }
            _ => return table::open(Lines::new(input, path), options),
        };
        Err(fault.in_file(path))
    }
}

impl Lines {
    /// As [`open`](Self::open), for a file with a segment on each line. XLIFF, TMX and PO are refused,
    /// since their lines would pass for segments.
    pub fn of_segments(path: impl AsRef<Path>, encoding: Encoding) -> Result<Self> {
        let mut lines = Self::open(path, encoding)?;
        let what = match lines.document() {
            Some(root) => format!("XML (<{root}>)"),
            None if starts_as_po(lines.head()) => "gettext PO".to_owned(),
            None => return Ok(lines),
        };
        let problem = format!("the file is {what}, and not a segment on each line");
        let help = "give it as the whole corpus, as with `--input`; \
            `correct --format text` writes its corrections as lines";
        Err(Fault::new(problem, help).in_file(lines.path()))
    }

    /// The root element, if the file is one of a CAT tool.
    pub(crate) fn document(&mut self) -> Option<&'static str> {
        xml::document_in(self.head())
    }
}
