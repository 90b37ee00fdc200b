//! From the bytes of a request to its task and segments, or to the field that is wrong.

mod body;
mod json;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use postedit_pipeline::corpus::{self, Form, Glossary, Logprobs};
use postedit_pipeline::{Change, Search};
use serde::Deserialize;
use serde_json::Value;

pub(crate) use body::read_body;
pub(crate) use json::parse as parse_json;
use json::{Object, Words};

use crate::Limits;
use crate::models::{self, NamedModel};
use crate::refusal::Refusal;
use crate::task::{Action, Segment, Task, Terms};

/// A glossary is built anew for each request that brings one.
const MAX_TERMS: usize = 2000;
const MAX_TERM_CHARS: usize = 200;

/// Whatever any action takes; [`Shape`] says which takes what.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    segments: Vec<Object<Given>>,
    model: Option<String>,
    label: Option<String>,
    caution: Option<f32>,
    samples: Option<usize>,
    text: Option<Form>,
    major: Option<f32>,
    risk: Option<f64>,
    tolerance: Option<f32>,
    markup: Option<bool>,
    terms: Option<Vec<Object<Term>>>,
    terms_match: Option<TermsMatch>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Given {
    id: Option<Value>,
    src: String,
    mt: Option<String>,
    pe: Option<String>,
    doc: Option<String>,
    prefix: Option<String>,
    tags: Option<Words>,
    alt: Option<String>,
    logprobs: Option<Value>,
    edits: Option<Vec<Object<Change>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Term {
    source: String,
    target: String,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum TermsMatch {
    Exact,
    Stem,
    Inflected,
}

/// The fields that an action takes, beside `segments`, `model`, `text`, and each `src` and `id`.
struct Shape {
    required: &'static [&'static str],
    optional: &'static [&'static str],
}

impl Shape {
    fn of(action: Action) -> Self {
        let (required, optional): (&[_], &[_]) = match action {
            // The same body can be sent to both.
            Action::Correct | Action::Estimate => (
                &["mt"],
                &[
                    "tags",
                    "alt",
                    "logprobs",
                    "label",
                    "caution",
                    "samples",
                    "major",
                    "risk",
                    "tolerance",
                    "markup",
                    "terms",
                    "terms_match",
                ],
            ),
            Action::Apply => (&["mt", "edits"], &[]),
            Action::Translate => (&[], &["label", "caution", "samples", "major"]),
            Action::Learn => (&["mt", "pe"], &["doc"]),
            Action::Complete => (&["prefix"], &["mt", "alt", "label", "caution", "samples"]),
            Action::Lookup => (&[], &["mt"]),
        };
        Self { required, optional }
    }

    /// Takes each field's name, and whether it was given.
    fn check(&self, fields: &[(&str, bool)]) -> Result<(), Refusal> {
        for &(name, is_given) in fields {
            let problem = match (is_given, self.required.contains(&name)) {
                (false, true) => format!("missing field `{name}`"),
                (true, false) if !self.optional.contains(&name) => {
                    format!("`{name}` has no meaning at this path")
                }
                _ => continue,
            };
            return Err(Refusal::invalid(problem, self.help()).at(name));
        }
        Ok(())
    }

    fn help(&self) -> String {
        let field = |&name: &&str| match name {
            "edits" => r#", "edits": […]"#.to_owned(),
            _ => format!(r#", "{name}": "…""#),
        };
        let fields = String::from_iter(self.required.iter().map(field));
        format!(r#"send {{"segments": [{{"src": "…"{fields}}}]}}; /openapi.json has every field"#)
    }
}

pub(crate) fn parse(
    action: Action,
    body: &[u8],
    limits: Limits,
    models: &[NamedModel],
) -> Result<(Task, Vec<Segment>), Refusal> {
    let shape = Shape::of(action);
    let request: Request = json::parse(body, &shape.help())?;
    check_count(request.segments.len(), limits)?;
    let task = request.task(action, &shape, models)?;
    let segment = |(index, Object(given)): (usize, Object<Given>)| {
        let segment = given.segment(&shape, limits.words);
        segment.map_err(|refusal| refusal.in_segment(index))
    };
    let segments = request.segments.into_iter().enumerate().map(segment);
    Ok((task, segments.collect::<Result<_, _>>()?))
}

pub(crate) fn check_count(count: usize, limits: Limits) -> Result<(), Refusal> {
    let most = limits.segments;
    if count > most {
        let problem = format!("{count} segments are more than the limit of {most}");
        let help = "divide them among several requests, or raise the server's --max-segments";
        return Err(Refusal::too_large(problem, help).at("segments"));
    }
    Ok(())
}

pub(crate) fn check_words(name: &str, text: &str, most_words: usize) -> Result<(), Refusal> {
    // Which form it is taken in is the model's choice, so it must fit in either.
    let is_too_long = |form| corpus::Segment::new(text, form).len() > most_words;
    if text.len() > most_words && [Form::Tokenized, Form::Raw].into_iter().any(is_too_long) {
        let problem = format!("`{name}` has more than the limit of {most_words} words");
        let help = "split it into sentences, or raise the server's --max-words";
        return Err(Refusal::too_large(problem, help).at(name));
    }
    Ok(())
}

impl Request {
    fn task(&self, action: Action, shape: &Shape, models: &[NamedModel]) -> Result<Task, Refusal> {
        shape.check(&[
            ("label", self.label.is_some()),
            ("caution", self.caution.is_some()),
            ("samples", self.samples.is_some()),
            ("major", self.major.is_some()),
            ("risk", self.risk.is_some()),
            ("tolerance", self.tolerance.is_some()),
            ("markup", self.markup.is_some()),
            ("terms", self.terms.is_some()),
            ("terms_match", self.terms_match.is_some()),
        ])?;
        let fewest = if action == Action::Estimate { 0 } else { 2 };
        let samples = fewest..=Search::MAX_SAMPLES;
        let out_of_range = |name, help: &str| {
            Err(Refusal::invalid(format!("`{name}` is out of range"), help).at(name))
        };
        if self
            .caution
            .is_some_and(|it| !(0.0..f32::INFINITY).contains(&it))
        {
            return out_of_range("caution", "give 0 to edit freely, or up to 3 to edit less");
        }
        if self.major.is_some_and(|it| !(0.0..=1.0).contains(&it)) {
            return out_of_range("major", "give a number from 0 to 1");
        }
        if self.risk.is_some_and(|it| it <= 0.0 || it >= 1.0) {
            return out_of_range("risk", "give a share above 0 and below 1, such as 0.1");
        }
        if self.tolerance.is_some() && self.risk.is_none() {
            let help = "add `risk`, or leave it out";
            return Err(Refusal::invalid("`tolerance` needs a risk", help).at("tolerance"));
        }
        if self.samples.is_some_and(|it| !samples.contains(&it)) {
            let help = format!("give a number from {fewest} to {}", samples.end());
            return out_of_range("samples", &help);
        }
        Ok(Task {
            action,
            model: models::choose(models, self.model.as_deref())?,
            label: self.label.clone(),
            caution: self.caution,
            samples: self.samples,
            text: self.text,
            major: self.major,
            risk: self.risk,
            tolerance: self.tolerance,
            markup: self.markup.unwrap_or_default(),
            terms: self.terms.as_deref().map(glossary).transpose()?,
            stems: self.terms_match == Some(TermsMatch::Stem),
            inflect: self.terms_match == Some(TermsMatch::Inflected),
        })
    }
}

impl Given {
    fn segment(self, shape: &Shape, most_words: usize) -> Result<Segment, Refusal> {
        shape.check(&[
            ("mt", self.mt.is_some()),
            ("pe", self.pe.is_some()),
            ("doc", self.doc.is_some()),
            ("prefix", self.prefix.is_some()),
            ("tags", self.tags.is_some()),
            ("alt", self.alt.is_some()),
            ("logprobs", self.logprobs.is_some()),
            ("edits", self.edits.is_some()),
        ])?;
        let edits = self.edits.into_iter().flatten();
        if self
            .id
            .as_ref()
            .is_some_and(|id| !(id.is_string() || id.is_i64() || id.is_u64()))
        {
            let help = "give a string, or a whole number of up to 64 bits";
            return Err(Refusal::invalid("`id` is of the wrong type", help).at("id"));
        }
        let mut segment = Segment {
            id: self.id.map(|id| id.to_string()),
            src: self.src,
            mt: self.mt.unwrap_or_default(),
            pe: self.pe.unwrap_or_default(),
            doc: self.doc,
            prefix: self.prefix.unwrap_or_default(),
            tags: self.tags.map(|tags| tags.0),
            alt: self.alt.unwrap_or_default(),
            logprobs: None,
            edits: edits.map(|edit| edit.0).collect(),
            weight: 1,
        };
        for (name, text) in [
            ("src", &segment.src),
            ("mt", &segment.mt),
            ("pe", &segment.pe),
            ("prefix", &segment.prefix),
            ("alt", &segment.alt),
        ] {
            check_words(name, text, most_words)?;
        }
        let line = match self.logprobs {
            Some(Value::String(line)) => line,
            Some(json) => json.to_string(),
            None => String::new(),
        };
        let logprobs = Logprobs::parse(&line, &segment.mt);
        segment.logprobs = logprobs.map_err(|fault| Refusal::from(fault).at("logprobs"))?;
        Ok(segment)
    }
}

fn glossary(terms: &[Object<Term>]) -> Result<Terms, Refusal> {
    if terms.len() > MAX_TERMS {
        let problem = format!(
            "{} terms are more than the limit of {MAX_TERMS}",
            terms.len()
        );
        let help = "send those that occur in these segments, or start the server with --terms";
        return Err(Refusal::too_large(problem, help).at("terms"));
    }
    let mut glossary = Glossary::default();
    for (index, Object(Term { source, target })) in terms.iter().enumerate() {
        let is_too_long = |text: &str| text.chars().count() > MAX_TERM_CHARS;
        let added = if is_too_long(source) || is_too_long(target) {
            let problem = format!("the term is longer than {MAX_TERM_CHARS} characters");
            Err(Refusal::invalid(
                problem,
                "force long passages with `markup`",
            ))
        } else {
            glossary.insert(source, target).map_err(Refusal::from)
        };
        added.map_err(|refusal| refusal.at(format_args!("terms[{index}]")))?;
    }
    Ok(Terms(Arc::new(glossary)))
}
