//! Error spans with a severity, as MQM and ESA annotations have them.

use std::ops::Range;
use std::str::FromStr;

use postedit_files::quote;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Fault, Segment, Tag};

/// No text is longer, and a wild offset must not cost memory.
const MAX_OFFSET: usize = 1 << 20;

/// How much an error matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The meaning stands.
    Minor,
    /// The meaning is changed or unclear.
    Major,
    /// The translation may do harm. The shared tasks count it as major.
    Critical,
}

impl Severity {
    /// `minor` or `major`, which are all that the shared tasks take.
    pub fn in_tasks(self) -> &'static str {
        if self == Self::Minor {
            "minor"
        } else {
            "major"
        }
    }

    /// `None` for the marks that annotators leave on what is no error.
    pub(crate) fn parse(text: &str) -> Result<Option<Self>, Fault> {
        match text.trim().to_ascii_lowercase().as_str() {
            "no-error" | "undecided" | "neutral" | "hotw-test" => Ok(None),
            _ => text.parse().map(Some),
        }
    }
}

impl FromStr for Severity {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        match text.trim().to_ascii_lowercase().as_str() {
            "minor" => Ok(Self::Minor),
            "major" => Ok(Self::Major),
            "critical" => Ok(Self::Critical),
            _ => Err(Fault::new(
                format!("{} is not a severity", quote(text)),
                "use minor, major or critical",
            )),
        }
    }
}

/// One error in a translation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ErrorSpan {
    /// In Unicode code points. An empty range is the place of an omission; `None` is an omission
    /// that was given no place.
    pub place: Option<Range<usize>>,
    /// How much it matters.
    pub severity: Severity,
    /// Such as `Accuracy/Mistranslation`.
    pub category: Option<String>,
}

impl ErrorSpan {
    /// The worst score of [`mqm`](Self::mqm).
    pub const MAX_PENALTY: f64 = 25.0;

    /// An error of no category.
    pub fn new(place: Option<Range<usize>>, severity: Severity) -> Self {
        Self {
            place,
            severity,
            category: None,
        }
    }

    /// A segment's MQM score: 1 for each minor error, 5 for a major and 10 for a critical one.
    pub fn mqm(spans: &[Self]) -> f64 {
        let penalty = |span: &Self| match span.severity {
            Severity::Minor => 1.0,
            Severity::Major => 5.0,
            Severity::Critical => 10.0,
        };
        let total = spans.iter().fold(0.0, |sum, span| sum + penalty(span));
        f64::min(total, Self::MAX_PENALTY)
    }

    /// A word is `BAD` if a span touches it. An omission marks the word to its right, or the last.
    pub fn tags(spans: &[Self], mt: &Segment) -> Vec<Tag> {
        let words = mt.char_spans();
        let mut tags = vec![Tag::Ok; words.len()];
        for place in spans.iter().filter_map(|span| span.place.as_ref()) {
            let first = words.partition_point(|word| word.end <= place.start);
            let marked = match place.is_empty() {
                true => first.min(words.len().saturating_sub(1))..words.len().min(first + 1),
                false => first..words.partition_point(|word| word.start < place.end),
            };
            tags.get_mut(marked).unwrap_or_default().fill(Tag::Bad);
        }
        tags
    }

    /// Reads the tasks' three cells of starts, ends and severities. As in their scorers, a span
    /// that ends before it starts marks nothing.
    pub fn from_lists(starts: &str, ends: &str, severities: &str) -> Result<Vec<Self>, Fault> {
        let [starts, ends, severities] =
            [starts, ends, severities].map(|cell| Vec::from_iter(cell.split_whitespace()));
        if starts.len() != severities.len() || ends.len() != severities.len() {
            let counts = (starts.len(), ends.len(), severities.len());
            return Err(Fault::new(
                format!("the starts, ends and severities number {counts:?}"),
                "give each error one of each, and a segment with none `-1`, `-1` and `no-error`",
            ));
        }
        let mut spans = Vec::new();
        for ((start, end), severity) in starts.into_iter().zip(ends).zip(severities) {
            if let Some(severity) = Severity::parse(severity)? {
                let place = offset(start)?.zip(offset(end)?);
                let place = place.filter(|(start, end)| start <= end);
                spans.push(Self::new(place.map(|(start, end)| start..end), severity));
            }
        }
        Ok(spans)
    }

    /// The tasks' three cells, of the spans that have a place.
    pub fn to_lists(spans: &[Self]) -> [String; 3] {
        let cells = spans.iter().filter_map(|span| {
            let Range { start, end } = span.place.as_ref()?;
            let severity = span.severity.in_tasks().to_owned();
            Some([start.to_string(), end.to_string(), severity])
        });
        let joined = cells.reduce(|all, next| [0, 1, 2].map(|i| format!("{} {}", all[i], next[i])));
        joined.unwrap_or_else(|| ["-1", "-1", "no-error"].map(str::to_owned))
    }

    /// Reads a list of objects with `start`, `end`, `severity` and perhaps `category`. An omission
    /// with no place starts at `null` or `"missing"`.
    pub fn from_json(list: &Value) -> Result<Vec<Self>, Fault> {
        let help = r#"write a list such as [{"start": 4, "end": 9, "severity": "minor"}]"#;
        let malformed = |value: &Value| {
            let problem = format!("{} is not an error span", quote(&value.to_string()));
            Fault::new(problem, help)
        };
        let mut spans = Vec::new();
        for span in list.as_array().ok_or_else(|| malformed(list))? {
            let at = |keys: [&str; 2]| match keys.iter().find_map(|key| span.get(key)) {
                Some(Value::Null) => Ok(None),
                Some(Value::String(text)) => offset(text),
                Some(number) => offset(&number.to_string()),
                None => Err(malformed(span)),
            };
            let place = match (at(["start", "start_i"])?, at(["end", "end_i"])?) {
                (Some(start), Some(end)) if start <= end => Some(start..end),
                (None, None) => None,
                _ => return Err(malformed(span)),
            };
            let severity = span["severity"].as_str().ok_or_else(|| malformed(span))?;
            spans.extend(Severity::parse(severity)?.map(|severity| Self {
                place,
                severity,
                category: span["category"].as_str().map(str::to_owned),
            }));
        }
        Ok(spans)
    }

    /// What [`from_json`](Self::from_json) reads.
    pub fn to_json(spans: &[Self]) -> Value {
        let object = |span: &Self| {
            let (start, end) = span.place.clone().map(|it| (it.start, it.end)).unzip();
            let mut object = json!({"start": start, "end": end, "severity": span.severity});
            if let Some(category) = &span.category {
                object["category"] = category.as_str().into();
            }
            object
        };
        spans.iter().map(object).collect()
    }

    /// Ends each span at `length` at the latest, as the tasks' scorers do.
    pub fn clip(spans: &mut [Self], length: usize) {
        for span in spans {
            let place = span.place.take().filter(|place| place.start <= length);
            span.place = place.map(|place| place.start..place.end.min(length));
        }
    }

    /// Fails if a span goes past the end of the MT.
    pub fn check(spans: &[Self], mt: &str) -> Result<(), Fault> {
        let length = mt.chars().count();
        let mut places = spans.iter().filter_map(|span| span.place.as_ref());
        match places.find(|place| place.end > length) {
            Some(place) => Err(Fault::new(
                format!(
                    "an error span ends at {}, but the MT has {length} characters",
                    place.end
                ),
                "count Unicode code points from 0, not bytes; the end is just past the span",
            )),
            None => Ok(()),
        }
    }

    /// A cell or a line of a corpus; `None` if it is blank.
    pub(crate) fn parse(text: &str, mt: &str) -> Result<Option<Vec<Self>>, Fault> {
        if text.trim().is_empty() {
            return Ok(None);
        }
        let spans = Self::from_json(&serde_json::from_str(text).unwrap_or_else(|_| text.into()))?;
        Self::check(&spans, mt)?;
        Ok(Some(spans))
    }
}

fn offset(text: &str) -> Result<Option<usize>, Fault> {
    match (text, text.parse()) {
        ("missing" | "-1", _) => Ok(None),
        (_, Ok(offset @ ..=MAX_OFFSET)) => Ok(Some(offset)),
        _ => Err(Fault::new(
            format!("{} is not an offset", quote(text)),
            "count the MT's characters from 0",
        )),
    }
}
