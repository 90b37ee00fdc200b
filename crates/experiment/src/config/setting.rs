//! One `key = value`, with the place where the user wrote it.

use std::path::{Path, PathBuf};

use postedit_core::{Error, Result};
use postedit_corpus::{Fault, Lines};
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::family_paths;
use crate::presets;

/// The keys whose values name files or folders.
const PATH_KEYS: &[&str] = &[
    "data.train",
    "data.dev",
    "data.test",
    "data.more",
    "pretrain.data",
    "pretrain.parallel",
    "pretrain.teacher",
    "pretrain.unlabelled",
    "model.start",
    "model.pretrained.folder",
    "ensemble.members",
    "ensemble.runs",
    "engine.path",
    "engine.alignments",
    "engine.select",
    "engine.select_for",
    "engine.monolingual",
    "engine.chat.cache",
];

/// Where a setting was written.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    File { path: PathBuf, line: u64 },
    CommandLine(String),
}

impl Origin {
    pub(super) fn blame(&self, fault: Fault) -> Error {
        match self {
            Self::File { path, line } => fault.at(path, *line).into(),
            Self::CommandLine(assignment) => {
                Error::refused(format!("--set {assignment}: {}", fault.problem), fault.help)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Setting {
    /// Dotted, as in `train.epochs`.
    pub(super) key: String,
    pub(super) value: Value,
    pub(super) origin: Origin,
}

impl Setting {
    /// The settings of a file, after those of the files that it extends.
    pub(super) fn from_file(path: &Path) -> Result<Vec<Self>> {
        read_chain(path, &mut Vec::new())
    }

    /// Reads `KEY=VALUE`. Shells eat quotes, so a value that is not TOML is taken as a string.
    pub(super) fn from_assignment(assignment: &str) -> Result<Self> {
        let origin = Origin::CommandLine(assignment.to_owned());
        let Some((key, text)) = assignment.split_once('=') else {
            return Err(origin.blame(Fault::new(
                "there is no `=`",
                "write KEY=VALUE, as in `--set train.epochs=3`",
            )));
        };
        let (key, text) = (key.trim(), text.trim());
        let value = text.parse().unwrap_or_else(|_| unquoted(text));
        Ok(Self {
            key: key.to_owned(),
            value,
            origin,
        })
    }

    /// Other things that the user may have meant: `2017` as a name, one item as a list of one.
    pub(super) fn readings(&self) -> Vec<Value> {
        let mut readings = vec![self.value.clone(), Value::Array(vec![self.value.clone()])];
        if matches!(self.origin, Origin::CommandLine(_)) && self.value.is_integer() {
            let name = Value::String(self.value.to_string());
            readings.extend([name.clone(), Value::Array(vec![name])]);
        }
        readings
    }

    /// Makes paths absolute: from the file that holds them, or else from the working folder.
    pub(super) fn resolve_paths(&mut self) {
        let is_a_familys = || family_paths().iter().any(|(key, _)| *key == self.key);
        if !PATH_KEYS.contains(&self.key.as_str()) && !is_a_familys() {
            return;
        }
        let base = match &self.origin {
            Origin::File { path, .. } if presets::name_in(path).is_none() => folder_of(path),
            _ => Path::new("."),
        };
        resolve(&mut self.value, base);
    }
}

fn resolve(value: &mut Value, base: &Path) {
    match value {
        Value::String(text) if !text.is_empty() && presets::name_in(text.as_ref()).is_none() => {
            *text = absolute(&base.join(&*text)).to_string_lossy().into_owned();
        }
        Value::Array(items) => items.iter_mut().for_each(|item| resolve(item, base)),
        Value::Table(corpus) => {
            let paths = corpus.iter_mut().filter(|(key, _)| *key != "label");
            paths.for_each(|(_, path)| resolve(path, base));
        }
        _ => {}
    }
}

/// Builds the nested table of dotted keys. A later value replaces an earlier one.
pub(super) fn nest<'a>(entries: impl IntoIterator<Item = (&'a str, &'a Value)>) -> Table {
    fn insert(table: &mut Table, key: &str, value: &Value) {
        match key.split_once('.') {
            None => drop(table.insert(key.to_owned(), value.clone())),
            Some((head, rest)) => {
                if let Value::Table(inner) = table.entry(head).or_insert(Table::new().into()) {
                    insert(inner, rest, value);
                }
            }
        }
    }
    let mut table = Table::new();
    for (key, value) in entries {
        insert(&mut table, key, value);
    }
    table
}

fn read_chain(path: &Path, children: &mut Vec<PathBuf>) -> Result<Vec<Setting>> {
    let mut settings = read(path)?;
    let Some(index) = settings.iter().position(|setting| setting.key == "extends") else {
        return Ok(settings);
    };
    let Setting { value, origin, .. } = settings.remove(index);
    let refuse = |problem: String, help: &str| Err(origin.blame(Fault::new(problem, help)));
    let Some(name) = value.as_str() else {
        return refuse(
            format!("`extends` is {value}, not the name of a file"),
            "write it as in `extends = \"edit-small.toml\"`",
        );
    };
    let file = folder_of(path).join(name);
    let preset = presets::path(name).filter(|_| !file.is_file());
    let parent = preset.clone().unwrap_or(file);
    let Some(identity) = preset.or_else(|| parent.canonicalize().ok()) else {
        return refuse(
            format!("there is no config {} to extend", parent.display()),
            "`extends` is relative to the file that it stands in, or a preset of `postedit init`",
        );
    };
    if children.contains(&identity) {
        return refuse(
            format!("{} extends itself", parent.display()),
            "remove one `extends` from the circle",
        );
    }
    children.push(identity);
    let mut inherited = read_chain(&parent, children)?;
    inherited.extend(settings);
    Ok(inherited)
}

fn text_of(path: &Path) -> Result<String> {
    if let Some(name) = presets::name_in(path) {
        return presets::text(name);
    }
    Ok(Lines::open_utf8(path)?.into_text()?)
}

fn read(path: &Path) -> Result<Vec<Setting>> {
    let text = text_of(path)?;
    let origin = |offset: usize| Origin::File {
        path: path.to_owned(),
        line: 1 + text
            .bytes()
            .take(offset)
            .filter(|&byte| byte == b'\n')
            .count() as u64,
    };
    let not_toml = |error: toml::de::Error| {
        origin(error.span().map_or(0, |span| span.start)).blame(Fault::new(
            error.message().trim_end(),
            "a config is TOML: `key = value` under a `[table]`, with text in quotes",
        ))
    };
    let values: Table = text.parse().map_err(not_toml)?;
    let places = DeTable::parse(&text).map_err(not_toml)?;
    let mut leaves = Vec::new();
    flatten("", places.get_ref(), &values, &mut leaves);
    leaves.sort_by_key(|&(offset, ..)| offset);
    let settings = leaves.into_iter().map(|(offset, key, value)| Setting {
        key,
        value,
        origin: origin(offset),
    });
    Ok(settings.collect())
}

/// Lists each value with its offset in the file and its dotted key.
fn flatten(prefix: &str, places: &DeTable, values: &Table, out: &mut Vec<(usize, String, Value)>) {
    for (name, place) in places {
        let key = format!("{prefix}{}", name.get_ref());
        match (place.get_ref(), &values[name.get_ref().as_ref()]) {
            (DeValue::Table(places), Value::Table(values)) => {
                flatten(&format!("{key}."), places, values, out);
            }
            (_, value) => out.push((name.span().start, key, value.clone())),
        }
    }
}

/// `a` or `[a, b]`, as a shell leaves `"a"` or `["a", "b"]`.
fn unquoted(text: &str) -> Value {
    match text
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    {
        Some(items) => Value::Array(items.split(',').map(|item| item.trim().into()).collect()),
        None => text.into(),
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The path without `..`. Its last part may be a prefix, which names no file.
fn absolute(path: &Path) -> PathBuf {
    match (folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    }
}
