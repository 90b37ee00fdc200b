//! JSON whose values know where they stand in its text.

use std::ops::Range;
use std::path::Path;

use postedit_files::{Fault, Result};

/// A stretch of the text, and what takes its place.
pub(super) type Patch = (Range<usize>, String);

pub(crate) struct Json {
    pub(super) text: String,
    pub(super) root: Value,
}

pub(super) struct Value {
    pub(super) span: Range<usize>,
    pub(super) shape: Shape,
    /// Those of a list are named by their numbers, from 0.
    pub(super) members: Vec<Member>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Object,
    List,
    String,
    Other,
}

pub(super) struct Member {
    pub(super) name: String,
    /// Where its key starts; in a list, its value.
    pub(super) start: usize,
    pub(super) value: Value,
}

impl Json {
    pub(crate) fn parse(text: String, path: &Path) -> Result<Self> {
        if let Err(error) = serde_json::from_str::<serde_json::Map<_, _>>(&text) {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |it| it.0);
            let help = "a catalogue is one JSON object, with no comments and no comma after a last \
                string; give JSON Lines as `--input`";
            let fault = Fault::new(format!("the JSON is broken: {cause}"), help);
            return Err(fault.at(path, error.line() as u64));
        }
        Ok(Self::of_valid(text))
    }

    fn of_valid(text: String) -> Self {
        let root = scan(&text, 0);
        Self { text, root }
    }

    /// An object without members, with the same white space around it.
    pub(crate) fn emptied(&self) -> Self {
        self.patched(vec![(self.root.span.clone(), "{}".to_owned())])
    }

    /// The patches must leave it valid.
    pub(super) fn patched(&self, mut patches: Vec<Patch>) -> Self {
        patches.sort_by_key(|(span, _)| span.start);
        let (mut text, mut done) = (String::new(), 0);
        for (span, new) in patches {
            text.extend([&self.text[done..span.start], &new]);
            done = span.end;
        }
        Self::of_valid(text + &self.text[done..])
    }

    pub(super) fn space_before(&self, at: usize) -> &str {
        &self.text[self.text[..at].trim_end().len()..at]
    }
}

impl Value {
    pub(super) fn get(&self, name: &str) -> Option<&Self> {
        Some(&self.members.iter().find(|it| it.name == name)?.value)
    }
}

/// The text of a JSON string.
pub(super) fn unquoted(string: &str) -> String {
    serde_json::from_str(string).unwrap_or_default()
}

/// The next value. Since the text is valid, commas and colons can be skipped like white space.
fn scan(text: &str, from: usize) -> Value {
    let skip = |at: usize| {
        text.len()
            - text[at..]
                .trim_start_matches([' ', '\t', '\r', '\n', ',', ':'])
                .len()
    };
    let (start, bytes, mut members) = (skip(from), text.as_bytes(), Vec::new());
    let mut at = start + 1;
    let shape = match bytes[start] {
        b'"' => {
            while bytes[at] != b'"' {
                at += 1 + usize::from(bytes[at] == b'\\');
            }
            at += 1;
            Shape::String
        }
        opening @ (b'{' | b'[') => {
            at = skip(at);
            while !matches!(bytes[at], b'}' | b']') {
                let key = (opening == b'{').then(|| scan(text, at).span);
                let value = scan(text, key.as_ref().map_or(at, |key| key.end));
                let name =
                    key.map_or_else(|| members.len().to_string(), |key| unquoted(&text[key]));
                let start = std::mem::replace(&mut at, skip(value.span.end));
                members.push(Member { name, start, value });
            }
            at += 1;
            if opening == b'{' {
                Shape::Object
            } else {
                Shape::List
            }
        }
        _ => {
            while bytes[at].is_ascii_alphanumeric() || b"+-.".contains(&bytes[at]) {
                at += 1;
            }
            Shape::Other
        }
    };
    Value {
        span: start..at,
        shape,
        members,
    }
}
