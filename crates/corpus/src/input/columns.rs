//! Which column, key or language holds which field.

use std::fmt;
use std::str::FromStr;

use postedit_files::quote;
use serde::{Deserialize, Serialize};

use crate::sheet::plain_name;
use crate::{Fault, Field};

/// The user's names for fields, where the usual ones do not serve: `src=English,mt=Engine 2`.
///
/// They name a table's columns (by number from 1 if it has no header), the keys of JSON Lines
/// (`translation.en` for a nested one), or the languages of a TMX. `pe=target` reads an XLIFF's
/// targets as human translations.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Columns(Vec<(Field, String)>);

impl Columns {
    pub(super) fn name(&self, field: Field) -> Option<&str> {
        let found = self.0.iter().find(|(other, _)| *other == field);
        found.map(|(_, name)| name.as_str())
    }

    /// The places from 0, if the user gave numbers for all.
    pub(super) fn numbered(&self) -> Option<Vec<(Field, usize)>> {
        let place = |name: &str| name.parse::<usize>().ok()?.checked_sub(1);
        let places = self.0.iter().map(|(f, name)| Some((*f, place(name)?)));
        places.collect::<Option<_>>().filter(|_| !self.0.is_empty())
    }

    /// The place of each field among these names, or of `only` some, in the order of [`Field`].
    pub(super) fn locate(
        &self,
        names: &[String],
        only: Option<&[Field]>,
    ) -> Result<Vec<(Field, usize)>, Fault> {
        let is_used = |field: Field| only.unwrap_or(&Field::ALL).contains(&field);
        let plain: Vec<_> = names.iter().map(|name| plain_name(name)).collect();
        let place = |field: Field, wanted: &str| {
            let mut places = (0..plain.len()).filter(|&at| plain[at] == wanted);
            match (places.next(), places.next()) {
                (Some(at), Some(_)) if is_used(field) => {
                    let problem = format!("two columns are named {}", quote(&names[at]));
                    Err(Fault::new(problem, "rename or remove one"))
                }
                (first, _) => Ok(first),
            }
        };
        let mut found = Vec::new();
        for (field, name) in &self.0 {
            let missing = || unknown(format!("nothing is named {}", quote(name)), names);
            match place(*field, &plain_name(name))? {
                Some(at) => found.push((*field, at)),
                None if is_used(*field) => return Err(missing()),
                None => {}
            }
        }
        for field in Field::sought(only).filter(|f| self.name(*f).is_none()) {
            for name in field.usual_names().split(' ') {
                if let Some(at) =
                    place(field, name)?.filter(|at| found.iter().all(|(_, a)| a != at))
                {
                    found.push((field, at));
                    break;
                }
            }
        }
        found.sort();
        if !found.iter().any(|(field, _)| *field <= Field::Pe) {
            return Err(unknown("nothing is named src, mt or pe".into(), names));
        }
        // With none at all, the corpus could not say which it lacks.
        if found.iter().any(|&(field, _)| is_used(field)) {
            found.retain(|&(field, _)| is_used(field));
        }
        Ok(found)
    }

    /// Whether these cells name enough to be a header and not a title or a segment.
    pub(super) fn is_header(&self, cells: &[String]) -> bool {
        let is_named = |cell: &&String| {
            let name = plain_name(cell);
            let mut usual = Field::ALL
                .into_iter()
                .flat_map(|f| f.usual_names().split(' '));
            usual.any(|usual| usual == name) || self.0.iter().any(|(_, n)| plain_name(n) == name)
        };
        cells.iter().filter(is_named).count() >= 2
    }
}

pub(super) fn unknown(problem: String, names: &[String]) -> Fault {
    let names: Vec<_> = names.iter().take(12).map(|name| quote(name)).collect();
    Fault::new(
        format!("{problem}; found {}", names.join(", ")),
        "name them src, mt and pe, or say which is which: `--columns src=English,mt=German`, \
         or `--columns src=1,mt=2` for a table with no header",
    )
}

impl FromStr for Columns {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        let mut columns = Self::default();
        for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
            let (key, name) = pair.split_once('=').unwrap_or((pair, ""));
            let is_key = |field: &Field| field.suffixes().contains(&key.trim());
            let field = Field::sought(Some(&Field::OPTIONAL)).find(is_key);
            match field.filter(|field| columns.name(*field).is_none()) {
                Some(field) if !name.trim().is_empty() => {
                    columns.0.push((field, name.trim().to_owned()));
                }
                _ => {
                    return Err(Fault::new(
                        format!("{} does not name a new field's column", quote(pair)),
                        "write FIELD=NAME, each once: src, mt, pe, tags, source_tags, hter, align, \
                         doc, alt, logprobs, error_spans, id, system, seconds",
                    ));
                }
            }
        }
        columns.0.sort();
        Ok(columns)
    }
}

impl TryFrom<String> for Columns {
    type Error = Fault;

    fn try_from(text: String) -> Result<Self, Fault> {
        text.parse()
    }
}

impl From<Columns> for String {
    fn from(columns: Columns) -> Self {
        columns.to_string()
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.0.iter().map(|(field, name)| format!("{field}={name}"));
        f.write_str(&pairs.collect::<Vec<_>>().join(","))
    }
}
