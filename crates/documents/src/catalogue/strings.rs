//! Which values of a catalogue are for users to read, and where each can have an assessment.

use std::collections::HashMap;
use std::ops::Range;

use super::json::{Json, Member, Patch, Shape, Value, unquoted};

/// ARB keeps names that start with `x-` for tools.
const OUR_KEY: &str = "x-postedit";

pub(super) struct Entry {
    /// Its keys, joined by dots.
    pub(super) key: String,
    pub(super) span: Range<usize>,
    pub(super) text: String,
    pub(super) note: Note,
}

/// What an assessment replaces, and the JSON before and after it.
pub(super) struct Note(Range<usize>, String, &'static str);

impl Note {
    pub(super) fn patch(&self, json: &str) -> Patch {
        (self.0.clone(), [&self.1, json, self.2].concat())
    }
}

impl Member {
    /// As ARB has it: `@@locale`, and `@key` about `key`.
    pub(super) fn is_metadata(&self) -> bool {
        let is_about = self.name.starts_with('@') && self.value.shape == Shape::Object;
        is_about || self.name.starts_with("@@") || self.name == "$schema"
    }
}

impl Json {
    /// In the order of the text.
    pub(super) fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        if !self.has_wrapped_messages() {
            self.add_members(&self.root, "", &mut entries);
            return entries;
        }
        for Member { name, value, .. } in &self.root.members {
            let entry = |text| self.entry(name.clone(), text, self.note_in(value));
            entries.extend(message(value).map(entry));
        }
        entries
    }

    /// Whether each message is an object with its description, as in WebExtensions and FormatJS.
    pub(super) fn has_wrapped_messages(&self) -> bool {
        let mut members = self.root.members.iter().filter(|it| !it.is_metadata());
        members.all(|it| message(&it.value).is_some())
    }

    fn add_members(&self, object: &Value, path: &str, entries: &mut Vec<Entry>) {
        let metadata = object.members.iter().filter(|it| it.is_metadata());
        let metadata: HashMap<_, _> = metadata.map(|it| (&it.name[1..], &it.value)).collect();
        for member in object.members.iter().filter(|it| !it.is_metadata()) {
            // A list has no keys, so what is said about its strings stands after it.
            let mut values = vec![(member.name.clone(), &member.value)];
            while let Some((name, value)) = values.pop() {
                match value.shape {
                    Shape::Object => self.add_members(value, &format!("{path}{name}."), entries),
                    Shape::List => {
                        let items = value.members.iter().rev();
                        values.extend(items.map(|it| (format!("{name}.{}", it.name), &it.value)));
                    }
                    Shape::String => {
                        let note = match metadata.get(&*name) {
                            Some(about) if about.shape == Shape::Object => self.note_in(about),
                            _ => self.note_after(member, &name),
                        };
                        entries.push(self.entry(format!("{path}{name}"), value, note));
                    }
                    Shape::Other => {}
                }
            }
        }
    }

    fn entry(&self, key: String, string: &Value, note: Note) -> Entry {
        Entry {
            key,
            span: string.span.clone(),
            text: unquoted(&self.text[string.span.clone()]),
            note,
        }
    }

    fn note_in(&self, object: &Value) -> Note {
        if let Some(old) = object.get(OUR_KEY) {
            return Note(old.span.clone(), String::new(), "");
        }
        let (at, before) = match object.members.last() {
            Some(last) => (
                last.value.span.end,
                format!(",{}", self.space_before(last.start)),
            ),
            None => (object.span.start + 1, String::new()),
        };
        Note(at..at, format!("{before}\"{OUR_KEY}\": "), "")
    }

    fn note_after(&self, member: &Member, name: &str) -> Note {
        let key = serde_json::Value::from(format!("@{name}"));
        let (at, space) = (member.value.span.end, self.space_before(member.start));
        Note(at..at, format!(",{space}{key}: {{\"{OUR_KEY}\": "), "}")
    }
}

/// The text of an object that is one message.
fn message(object: &Value) -> Option<&Value> {
    let text = object.get("message").or(object.get("defaultMessage"))?;
    let about = ["description", "placeholders", OUR_KEY];
    let others = object
        .members
        .iter()
        .filter(|it| !about.contains(&&*it.name));
    (text.shape == Shape::String && others.count() == 1).then_some(text)
}
