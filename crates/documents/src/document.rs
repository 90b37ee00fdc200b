//! A file of any of the three formats, opened.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use postedit_files::{Decoded, Encoding, Error, Fault, Result, is_repeatable};

use crate::passage::{Passages, Purpose, Selection};
use crate::xml::{self, Xml};
use crate::{catalogue, po, xliff};

/// PO and JSON are read whole.
const MAX_BYTES: u64 = 64 << 20;

/// A format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// XLIFF 1.2 or 2.
    Xliff,
    /// Gettext PO.
    Po,
    /// A JSON string catalogue, which has one language.
    Catalogue,
}

impl Kind {
    /// That of a stored file, if it is a document. A line of text may well start with a brace, so a
    /// catalogue is known by its name alone.
    pub fn of(path: &Path, encoding: Encoding) -> Option<Self> {
        if !is_repeatable(path) {
            return None;
        }
        if Self::named(path) == Some(Self::Catalogue) {
            return Some(Self::Catalogue);
        }
        let mut input = Decoded::open(path, encoding).ok()?;
        let head = input.text.fill_buf().ok()?;
        match xml::document_in(head) {
            Some("xliff") => Some(Self::Xliff),
            _ => po::starts_as_po(head).then_some(Self::Po),
        }
    }

    /// That which the ending of a name stands for.
    pub(crate) fn named(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "po" => Some(Self::Po),
            "json" | "arb" => Some(Self::Catalogue),
            ending if ending.ends_with("xlf") || ending.ends_with("xliff") => Some(Self::Xliff),
            _ => None,
        }
    }
}

/// A file whose passages are still to be read.
pub struct Document {
    kind: Kind,
    path: PathBuf,
    pub(crate) encoding: Encoding,
    /// Whether the file began with a byte-order mark.
    pub(crate) is_marked: bool,
    pub(crate) selection: Selection,
    pub(crate) passages: Passages,
}

impl Document {
    /// Opens a stored file of XLIFF or PO.
    pub fn open(path: &Path, encoding: Encoding, selection: Selection) -> Result<Self> {
        if !is_repeatable(path) {
            let problem = "XLIFF and PO cannot be written back from a pipe";
            return Err(Fault::new(problem, "save it to a file").in_file(path));
        }
        let input = Decoded::open(path, encoding)?;
        if Kind::of(path, encoding) == Some(Kind::Po) {
            return Self::po(input, path, selection);
        }
        Ok(Self {
            is_marked: input.is_marked,
            ..Self::xliff(Xml::new(input, path), selection)
        })
    }

    /// XLIFF that has been opened already.
    pub fn xliff(xml: Xml, selection: Selection) -> Self {
        Self {
            kind: Kind::Xliff,
            path: xml.path.clone(),
            encoding: xml.encoding,
            is_marked: false,
            selection,
            passages: xliff::passages(xml, selection.purpose.fills()),
        }
    }

    /// PO that has been opened already.
    pub fn po(mut input: Decoded, path: &Path, selection: Selection) -> Result<Self> {
        let (text, fills) = (whole(&mut input, path)?, selection.purpose.fills());
        Ok(Self {
            kind: Kind::Po,
            path: path.to_owned(),
            encoding: input.encoding,
            is_marked: input.is_marked,
            selection,
            passages: po::passages(text, path, input.encoding, fills),
        })
    }

    /// The catalogue `target`, with the strings of `source` as its sources. Without one, it is a new
    /// catalogue whose strings are all empty.
    pub fn catalogue(
        source: &Path,
        target: Option<&Path>,
        encoding: Encoding,
        mut selection: Selection,
    ) -> Result<Self> {
        let parsed = |path: &Path| -> Result<_> {
            let mut input = Decoded::open(path, encoding)?;
            let json = catalogue::Json::parse(whole(&mut input, path)?, path)?;
            Ok((json, input))
        };
        let (sources, of_source) = parsed(source)?;
        let (targets, input) = match target {
            Some(path) => parsed(path)?,
            None => {
                selection.purpose = Purpose::Filling;
                (sources.emptied(), of_source)
            }
        };
        let fills = selection.purpose.fills();
        Ok(Self {
            kind: Kind::Catalogue,
            path: target.unwrap_or(source).to_owned(),
            encoding: input.encoding,
            is_marked: input.is_marked,
            selection,
            passages: catalogue::passages(&sources, targets, input.encoding, fills),
        })
    }

    /// Its format.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The file that errors name.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn whole(input: &mut Decoded, path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = (&mut input.text)
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes);
    if read.map_err(|cause| Error::read(path, cause))? as u64 > MAX_BYTES {
        let problem = "the file is larger than the limit of 64 MiB";
        return Err(Fault::new(problem, "divide it into several").in_file(path));
    }
    String::from_utf8(bytes).map_err(|bad| {
        let valid = &bad.as_bytes()[..bad.utf8_error().valid_up_to()];
        let lines = valid.split(|&b| b == b'\n');
        let fault = input.encoding.misfit(lines.clone().next_back());
        fault.at(path, lines.count() as u64)
    })
}
