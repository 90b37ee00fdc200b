//! JSON Lines.

use postedit_files::quote;
use serde_json::{Map, Value};

use super::{Format, Input, ReadOptions, Row, Rows};
use crate::{Fault, Field, Lines, Result};

struct JsonLines {
    lines: Lines,
    options: ReadOptions,
    /// The first object settles which fields there are.
    fields: Vec<Field>,
    first: Option<Row>,
    /// The keys and the values of the last object.
    last: (Vec<String>, Vec<Value>),
}

pub(super) fn open(lines: Lines, options: &ReadOptions) -> Result<Input> {
    let mut rows = JsonLines {
        lines,
        options: options.clone(),
        fields: Vec::new(),
        first: None,
        last: Default::default(),
    };
    rows.first = rows.next_row()?;
    Ok(Input {
        format: Format::JsonLines,
        fields: rows.fields.clone(),
        rows: Box::new(rows),
    })
}

impl Rows for JsonLines {
    fn next_row(&mut self) -> Result<Option<Row>> {
        if self.first.is_some() {
            return Ok(self.first.take());
        }
        while let Some(line) = self.lines.next_line()? {
            if !line.trim().is_empty() {
                let cells = parse(line).and_then(|object| self.cells(object));
                let cells = cells.map_err(|fault| self.lines.error(fault))?;
                return Ok(Some((self.lines.number(), cells)));
            }
        }
        Ok(None)
    }

    fn column(&self, name: &str) -> Option<Value> {
        let (names, values) = &self.last;
        Some(values[names.iter().position(|other| other == name)?].clone())
    }
}

impl JsonLines {
    fn cells(&mut self, object: Map<String, Value>) -> Result<Vec<String>, Fault> {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        flatten("", object, &mut names, &mut values);
        let ReadOptions { columns, only, .. } = &self.options;
        let located = columns.locate(&names, only.as_deref())?;
        let place = |field: &Field| Some(located.iter().find(|it| it.0 == *field)?.1);
        if self.fields.is_empty() {
            // Any object may have an optional field, whether or not the first does.
            let has = |field: &Field| place(field).is_some() || Field::OPTIONAL.contains(field);
            self.fields = Field::sought(only.as_deref()).filter(has).collect();
        }
        let differs = |field: &Field| place(field).is_some() != self.fields.contains(field);
        if let Some(field) = Field::ALL.into_iter().find(differs) {
            let problem = format!("only one of this object and the first has `{field}`");
            return Err(Fault::new(problem, "give every object the same keys"));
        }
        let cell = |field: &Field| {
            let Some(at) = place(field) else {
                return Ok(String::new());
            };
            if matches!(field, Field::Logprobs | Field::ErrorSpans) && !values[at].is_string() {
                return Ok(values[at].to_string());
            }
            text(&values[at]).ok_or_else(|| {
                let problem = format!("{} is not text", quote(&names[at]));
                Fault::new(problem, "give a string, a number, or a list of strings")
            })
        };
        let cells = self.fields.iter().map(cell).collect();
        self.last = (names, values);
        cells
    }
}

fn parse(line: &str) -> Result<Map<String, Value>, Fault> {
    serde_json::from_str(line).map_err(|error| {
        // The parser's own line number is always 1.
        let cause = error.to_string().replace(" at line 1 column", " at column");
        let problem = format!("the line is not a JSON object: {cause}");
        Fault::new(
            problem,
            "put one whole object on each line, as `jq -c` does; \
             give string catalogues as `--src en.json --mt de.json`",
        )
    })
}

fn flatten(path: &str, object: Map<String, Value>, names: &mut Vec<String>, to: &mut Vec<Value>) {
    for (key, value) in object {
        match value {
            Value::Null => {}
            Value::Object(inner) if key != "logprobs" => {
                flatten(&format!("{path}{key}."), inner, names, to);
            }
            _ => {
                names.push(format!("{path}{key}"));
                to.push(value);
            }
        }
    }
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        Value::Array(words) => {
            let words: Option<Vec<_>> = words.iter().map(Value::as_str).collect();
            Some(words?.join(" "))
        }
        _ => None,
    }
}
