//! XLIFF, PO and JSON catalogues, as corpora.

use postedit_documents::{Document, Reader, Targets};
use postedit_files::is_repeatable;

use super::{Format, Input, ReadOptions, Row, Rows};
use crate::{Fault, Field, Result, UnitId};

pub(crate) const SEND_BOTH: &str = "give the file that was sent out too: \
    `--src sent.xlf --mt sent.xlf --pe finished.xlf`";

struct Units {
    reader: Reader,
    fields: Vec<Field>,
    last: Option<UnitId>,
}

/// A file with both languages, whose targets are whatever the options take them for.
pub(super) fn open(document: Document, options: &ReadOptions) -> Result<Input> {
    let (path, format) = (document.path().to_owned(), Format::of(document.kind()));
    let named = [Field::Mt, Field::Pe].map(|field| options.columns.name(field));
    let names = ["source", "target", "alt-trans"].map(String::from);
    let located = options.columns.locate(&names, None);
    let located = located.map_err(|fault| fault.in_file(&path))?;
    let (targets, is_guess) = match located[..] {
        [(Field::Src, 0), (Field::Mt, 1)] if options.post_edits && named == [None; 2] => {
            (Targets::PostEdits, true)
        }
        [(Field::Src, 0), (Field::Mt, 1)] => (Targets::Mt, false),
        [(Field::Src, 0), (Field::Pe, 1)] => (Targets::Translations, false),
        [(Field::Src, 0), (Field::Mt, 2), (Field::Pe, 1)] => (Targets::PostEdits, false),
        _ => {
            let help = "use `--columns pe=target` for human translations, \
                or `--columns mt=alt-trans,pe=target` for post-edits";
            return Err(Fault::new("a unit has a source and a target", help).in_file(path));
        }
    };
    let mut fields = match targets {
        Targets::Mt => vec![Field::Src, Field::Mt],
        Targets::Translations => vec![Field::Src, Field::Pe],
        _ => vec![Field::Src, Field::Mt, Field::Pe],
    };
    let needs_proposals = matches!(targets, Targets::PostEdits);
    let mut reader = Reader::new(document, targets);
    if needs_proposals && !reader.has_units()? {
        if !is_guess || !is_repeatable(&path) {
            let problem = "no finished segment has MT beside its target";
            return Err(Fault::new(problem, SEND_BOTH).in_file(path));
        }
        let again = Document::open(&path, options.encoding, options.selection())?;
        (reader, fields) = (Reader::new(again, Targets::Mt), vec![Field::Src, Field::Mt]);
    }
    Ok(Input {
        format,
        rows: Units::boxed(reader, fields.clone()),
        fields,
    })
}

/// These `fields` of a document, whose targets are post-edits of those that were `sent`, if any were.
pub(crate) fn rows(
    document: Document,
    sent: Option<Document>,
    fields: Vec<Field>,
) -> Result<Box<dyn Rows>> {
    let Some(sent) = sent else {
        let targets = match fields.contains(&Field::Pe) {
            true => Targets::Translations,
            false => Targets::Mt,
        };
        return Ok(Units::boxed(Reader::new(document, targets), fields));
    };
    let problem = format!("no finished segment has MT in {}", sent.path().display());
    let help = "give the same job before and after post-editing, with its segments confirmed";
    let unfinished = Fault::new(problem, help).in_file(document.path());
    let mut reader = Reader::new(document, Targets::post_edits_of(sent)?);
    if !reader.has_units()? {
        return Err(unfinished);
    }
    Ok(Units::boxed(reader, fields))
}

impl Units {
    fn boxed(reader: Reader, fields: Vec<Field>) -> Box<dyn Rows> {
        Box::new(Self {
            reader,
            fields,
            last: None,
        })
    }
}

impl Rows for Units {
    fn next_row(&mut self) -> Result<Option<Row>> {
        let Some(unit) = self.reader.next_unit()? else {
            return Ok(None);
        };
        self.last = Some(unit.id);
        let texts = [
            (Field::Src, unit.src),
            (Field::Mt, unit.mt),
            (Field::Pe, unit.pe),
        ];
        let texts = texts.into_iter().filter(|it| self.fields.contains(&it.0));
        Ok(Some((unit.line, texts.map(|(_, text)| text).collect())))
    }

    fn unit(&mut self) -> Option<UnitId> {
        self.last.take()
    }
}
