//! JSON string catalogues: flat or nested, ARB, and those of WebExtensions and FormatJS. A file has
//! one language, so the sources come from another with the same keys.

mod json;
mod strings;

use std::collections::HashMap;
use std::fmt::Write;
use std::iter;

use postedit_files::Encoding;

pub(crate) use self::json::Json;
use self::json::{Patch, Value};
use self::strings::Entry;
use crate::passage::{Passage, Passages, Segment, Status, Text};
use crate::{Assessment, UnitId};

/// The whole file is one passage. If it `fills`, the keys that `targets` lacks are added, empty.
pub(crate) fn passages(
    sources: &Json,
    mut targets: Json,
    encoding: Encoding,
    fills: bool,
) -> Passages {
    let entries = sources.entries();
    if fills {
        let texts = entries.iter().filter(|it| !it.text.trim().is_empty());
        let blank = sources.patched(texts.map(|it| (it.span.clone(), "\"\"".into())).collect());
        let mut patches = Vec::new();
        targets.add_missing(&targets.root, &blank, &blank.root, &mut patches);
        targets = targets.patched(patches);
    }
    let catalogue = Catalogue {
        sources: entries.into_iter().map(|it| (it.key, it.text)).collect(),
        entries: targets.entries(),
        escapes: !encoding.is_unicode()
            || (targets.text.is_ascii() && targets.text.contains("\\u")),
        json: targets,
        patches: Vec::new(),
    };
    Box::new(iter::once(Ok(Box::new(catalogue) as _)))
}

impl Json {
    /// Copies to the end of `ours` the members that only `theirs` has, at any depth.
    fn add_missing(&self, ours: &Value, other: &Self, theirs: &Value, patches: &mut Vec<Patch>) {
        let present: HashMap<_, _> = ours
            .members
            .iter()
            .map(|it| (&it.name, &it.value))
            .collect();
        let (last, is_nested) = (ours.members.last(), !other.has_wrapped_messages());
        let mut added = Vec::new();
        for member in theirs.members.iter().filter(|it| !it.is_metadata()) {
            match present.get(&member.name) {
                Some(value) if is_nested && value.shape == member.value.shape => {
                    self.add_missing(value, other, &member.value, patches);
                }
                // Some platforms export an untranslated string as `null`.
                Some(value) if &self.text[value.span.clone()] == "null" => {
                    let new = other.text[member.value.span.clone()].to_owned();
                    patches.push((value.span.clone(), new));
                }
                Some(_) => {}
                None => {
                    let space = last.map(|last| self.space_before(last.start));
                    let space = space.unwrap_or(other.space_before(member.start));
                    added.push([space, &other.text[member.start..member.value.span.end]].concat());
                }
            }
        }
        let added = added.join(",");
        patches.extend(match last {
            _ if added.is_empty() => None,
            Some(last) => Some((
                last.value.span.end..last.value.span.end,
                format!(",{added}"),
            )),
            None => {
                let inside = ours.span.start + 1..ours.span.end - 1;
                Some((inside, added + other.space_before(theirs.span.end - 1)))
            }
        });
    }
}

struct Catalogue {
    json: Json,
    entries: Vec<Entry>,
    sources: HashMap<String, String>,
    /// Whether all but ASCII is written as `\u00e4`.
    escapes: bool,
    patches: Vec<Patch>,
}

impl Catalogue {
    /// A plural form that the source's language lacks, such as `files_few`, is one of `files_other`.
    fn source(&self, key: &str) -> Option<&String> {
        let forms = ["_zero", "_one", "_two", "_few", "_many"];
        let stem = forms.iter().find_map(|form| key.strip_suffix(form));
        let plural = || self.sources.get(&format!("{}_other", stem?));
        self.sources.get(key).or_else(plural)
    }

    fn patch(&mut self, (span, json): Patch) {
        let mut written = String::new();
        for letter in json.chars() {
            if letter.is_ascii() || !self.escapes {
                written.push(letter);
                continue;
            }
            for unit in letter.encode_utf16(&mut [0; 2]) {
                let _ = write!(written, "\\u{unit:04x}");
            }
        }
        self.patches.push((span, written));
    }
}

impl Passage for Catalogue {
    fn segments(&self) -> Vec<Segment> {
        let (mut line, mut counted) = (1, 0);
        let segment = |entry: &Entry| {
            line += self.json.text[counted..entry.span.start]
                .matches('\n')
                .count() as u64;
            counted = entry.span.start;
            let source = self.source(&entry.key);
            Segment {
                line,
                id: UnitId {
                    unit: entry.key.clone(),
                    ..UnitId::default()
                },
                source: Text::plain(source.map_or("", String::as_str)),
                target: Text::plain(&entry.text),
                proposal: None,
                status: Status {
                    is_excluded: source.is_none(),
                    ..Status::default()
                },
            }
        };
        self.entries.iter().map(segment).collect()
    }

    fn set_target(&mut self, index: usize, text: &str) -> bool {
        let string = serde_json::Value::from(text).to_string();
        self.patch((self.entries[index].span.clone(), string));
        true
    }

    fn assess(&mut self, index: usize, assessment: &Assessment) {
        self.patch(
            self.entries[index]
                .note
                .patch(&assessment.json().to_string()),
        );
    }

    fn into_text(self: Box<Self>) -> String {
        self.json.patched(self.patches).text
    }
}
