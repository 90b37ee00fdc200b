//! Gettext PO, as a stream of entries.

mod entry;
mod strings;

use std::iter;
use std::path::{Path, PathBuf};

use postedit_files::{Encoding, Fault, Result, quote};

use self::entry::{Entry, Field};
use crate::passage::{Passage, Passages};

const HELP: &str = "`msgfmt --check` lists the faults of a PO file";

/// Whether text starts as a PO file does.
pub fn starts_as_po(head: &[u8]) -> bool {
    let mut lines = head.split(|&b| b == b'\n').map(<[u8]>::trim_ascii);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with(b"#"));
    let keywords: [&[u8]; 2] = [b"msgid", b"msgctxt"];
    let rest = first.and_then(|line| keywords.iter().find_map(|it| line.strip_prefix(*it)));
    rest.is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

/// If it `fills`, a header that allows only ASCII is made to say UTF-8.
pub(crate) fn passages(text: String, path: &Path, encoding: Encoding, fills: bool) -> Passages {
    let mut walk = Walk {
        text,
        done: 0,
        line: 1,
        path: path.to_owned(),
        encoding: Some(encoding),
        fills,
    };
    Box::new(iter::from_fn(move || walk.next().transpose()))
}

struct Walk {
    text: String,
    done: usize,
    line: u64,
    path: PathBuf,
    /// `None` if the header allows only ASCII.
    encoding: Option<Encoding>,
    fills: bool,
}

impl Walk {
    fn next(&mut self) -> Result<Option<Box<dyn Passage>>> {
        let (mut lines, mut fields) = (Vec::new(), Vec::<Field>::new());
        for raw in self.text[self.done..].split_inclusive('\n') {
            let line = raw.trim();
            let is_whole = fields.last().is_some_and(Field::is_target);
            if is_whole && !line.starts_with('"') && !line.starts_with("msgstr") && !line.is_empty()
            {
                break;
            }
            let added = add_line(line, lines.len(), &mut fields);
            added.map_err(|fault| fault.at(&self.path, self.line + lines.len() as u64))?;
            lines.push(raw.to_owned());
            // The comments before an obsolete entry are its own.
            if line.starts_with("#~") && fields.is_empty() {
                break;
            }
        }
        let first_line = self.line;
        self.line += lines.len() as u64;
        self.done += lines.iter().map(String::len).sum::<usize>();
        let Some(last) = fields.last() else {
            return Ok((!lines.is_empty()).then(|| Box::new(lines.concat()) as _));
        };
        if !last.is_target() {
            let fault = Fault::new("the entry has no `msgstr`", HELP);
            return Err(fault.at(&self.path, first_line + last.lines.start as u64));
        }
        if fields[0].keyword == "msgid" && fields[0].text.is_empty() {
            return Ok(Some(Box::new(self.header(lines.concat()))));
        }
        let entry = Entry::new(lines, first_line, fields, self.encoding);
        Ok(Some(Box::new(entry)))
    }

    fn header(&mut self, mut header: String) -> String {
        // `CHARSET` is what a template has.
        for name in ["ascii", "us-ascii", "charset"] {
            let said = format!("charset={name}");
            match header.to_ascii_lowercase().find(&said) {
                Some(at) if self.fills && self.encoding == Some(Encoding::default()) => {
                    header.replace_range(at..at + said.len(), "charset=UTF-8");
                }
                Some(_) if name != "charset" => self.encoding = None,
                _ => {}
            }
        }
        header
    }
}

/// Takes the line with this `index` of an entry: a comment, a keyword with its string, or more of
/// the last string.
fn add_line(line: &str, index: usize, fields: &mut Vec<Field>) -> Result<(), Fault> {
    if line.is_empty() || line.starts_with('#') {
        return Ok(());
    }
    let (keyword, strings) = line.split_at(line.find('"').unwrap_or(line.len()));
    let keyword = keyword.replace([' ', '\t'], "");
    let last = fields.last().map_or("", |it| &it.keyword);
    let forms = fields.iter().filter(|it| it.is_target()).count();
    let is_expected = match &*keyword {
        "" => !last.is_empty(),
        "msgctxt" => last.is_empty(),
        "msgid" => last.is_empty() || last == "msgctxt",
        "msgid_plural" | "msgstr" => last == "msgid",
        form => {
            form == format!("msgstr[{forms}]") && (last == "msgid_plural" || last.ends_with(']'))
        }
    };
    if !is_expected {
        let problem = format!("{} cannot stand here in a PO entry", quote(line));
        return Err(Fault::new(problem, HELP));
    }
    let text = strings::read(strings)?;
    match fields.last_mut().filter(|_| keyword.is_empty()) {
        Some(field) => {
            field.text += &text;
            field.lines.end = index + 1;
        }
        None => fields.push(Field {
            keyword,
            text,
            lines: index..index + 1,
        }),
    }
    Ok(())
}
