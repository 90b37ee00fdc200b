//! The parameters of a LibreTranslate request: in JSON, in a form, or in the URL.

use std::sync::Arc;

use axum::body::Body;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use serde_json::{Map, Value};

use crate::Limits;
use crate::refusal::Refusal;
use crate::request::{parse_json, read_body};

const HELP: &str = r#"send {"q": "…", "source": "en", "target": "de"}, as JSON or as a form"#;

/// Those that are not known are passed over, since clients send what later servers take.
#[derive(Clone)]
pub(crate) struct Params {
    values: Arc<Map<String, Value>>,
    /// The size of the body.
    pub(super) bytes: usize,
}

impl Params {
    pub(crate) async fn read(head: &Parts, body: Body, limits: Limits) -> Result<Self, Refusal> {
        let body = read_body(body, limits).await?;
        let kind = head
            .headers
            .get(CONTENT_TYPE)
            .map(|it| it.as_bytes().to_ascii_lowercase());
        let is = |name: &str| {
            kind.as_ref()
                .is_some_and(|it| it.starts_with(name.as_bytes()))
        };
        if is("multipart/") {
            let problem = "this server does not read multipart forms";
            return Err(Refusal::new(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                problem,
                HELP,
            ));
        }
        let mut values = form(head.uri.query().unwrap_or_default().as_bytes())?;
        values.append(
            &mut match is("application/json") || body.trim_ascii_start().starts_with(b"{") {
                true => parse_json(&body, HELP)?,
                false => form(&body)?,
            },
        );
        Ok(Self {
            values: values.into(),
            bytes: body.len(),
        })
    }

    pub(crate) fn optional(&self, name: &str) -> Result<Option<&str>, Refusal> {
        match self.values.get(name) {
            None | Some(Value::Null) => Ok(None),
            Some(Value::String(text)) => Ok(Some(text)),
            Some(_) => Err(Refusal::invalid(format!("`{name}` is not a string"), HELP)),
        }
    }

    pub(super) fn text(&self, name: &str) -> Result<&str, Refusal> {
        let missing = || Refusal::invalid(format!("`{name}` is missing"), HELP);
        self.optional(name)?.ok_or_else(missing)
    }

    /// The texts of `q`, and whether they came as a list.
    pub(super) fn texts(&self) -> Result<(Vec<&str>, bool), Refusal> {
        let Some(Value::Array(list)) = self.values.get("q") else {
            return Ok((vec![self.text("q")?], false));
        };
        let texts: Option<_> = list.iter().map(Value::as_str).collect();
        let wrong = || Refusal::invalid("`q` is not a list of strings", HELP);
        Ok((texts.ok_or_else(wrong)?, true))
    }
}

/// A name that comes again makes a list.
fn form(bytes: &[u8]) -> Result<Map<String, Value>, Refusal> {
    // The parser would put U+FFFD in the place of a user's letters.
    if percent_encoding::percent_decode(bytes)
        .decode_utf8()
        .is_err()
    {
        return Err(Refusal::invalid("the form is not in UTF-8", HELP));
    }
    let mut values = Map::new();
    for (name, value) in form_urlencoded::parse(bytes) {
        match values.entry(name).or_insert(Value::Null) {
            new @ Value::Null => *new = value.into(),
            Value::Array(list) => list.push(value.into()),
            first => *first = Value::Array(vec![first.take(), value.into()]),
        }
    }
    Ok(values)
}
