//! Every answer that is not a result: what is wrong, in which field, and the cure.

use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use postedit_pipeline::Error;
use postedit_pipeline::corpus::{Fault, Field};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Refusal {
    #[serde(skip)]
    pub(crate) status: StatusCode,
    pub(crate) message: String,
    /// A path into the request, such as `segments[2].tags`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) field: Option<String>,
    help: String,
    /// What the log may say of it. `message` may quote the user's text, and this never does.
    #[serde(skip)]
    pub(crate) cause: Option<String>,
}

impl Refusal {
    pub(crate) fn new(status: StatusCode, message: impl ToString, help: impl ToString) -> Self {
        Self {
            status,
            message: message.to_string(),
            field: None,
            help: help.to_string(),
            cause: None,
        }
    }

    /// For JSON that is well formed, but asks for what cannot be done.
    pub(crate) fn invalid(message: impl ToString, help: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, message, help)
    }

    pub(crate) fn too_large(message: impl ToString, help: impl ToString) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, message, help)
    }

    pub(crate) fn busy(message: &str) -> Self {
        let help = "send it again after the seconds in `Retry-After`";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message, help)
    }

    pub(crate) fn panicked() -> Self {
        let message = "the model panicked";
        Self::failed(
            message,
            "this is a bug in Postedit: please report it",
            message,
        )
    }

    pub(crate) fn failed(message: &str, help: &str, cause: &str) -> Self {
        Self {
            cause: Some(cause.to_owned()),
            ..Self::new(StatusCode::INTERNAL_SERVER_ERROR, message, help)
        }
    }

    pub(crate) fn at(mut self, field: impl ToString) -> Self {
        self.field = Some(field.to_string());
        self
    }

    /// LibreTranslate's clients show one string, and know no status 422.
    pub(crate) fn reword_for_libre(&self, response: &mut Response) {
        let error = format!("{}; {}", self.message, self.help);
        *response.body_mut() = json(serde_json::json!({ "error": error }).to_string()).into_body();
        response.headers_mut().remove(CONTENT_LENGTH);
        if self.status == StatusCode::UNPROCESSABLE_ENTITY {
            *response.status_mut() = StatusCode::BAD_REQUEST;
        }
    }

    /// Takes the field to be one of this segment's, or else lays the fault on all of it.
    pub(crate) fn in_segment(mut self, index: usize) -> Self {
        let within = self.field.take().map(|field| format!(".{field}"));
        self.at(format_args!(
            "segments[{index}]{}",
            within.unwrap_or_default()
        ))
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::invalid(fault.problem, fault.help)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let is_about_a_file = error.is_about_a_file();
        match error {
            Error::Guidance { field, fault, .. } => Self::from(fault).at(field),
            Error::Source { fault, .. } => Self::from(fault).at(Field::Src),
            Error::Refused(fault) => fault.into(),
            other => {
                let Fault { problem, help, .. } = other.fault();
                let (message, help) = (problem.as_str(), help.as_str());
                if is_about_a_file {
                    let told = "the server cannot read or write its model folder";
                    Self::failed(told, "its log has the cause", message)
                } else {
                    Self::failed(
                        message,
                        help,
                        "the model failed, and the client was told why",
                    )
                }
            }
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = serde_json::json!({ "error": self }).to_string();
        let mut response = (self.status, json(body)).into_response();
        let mut add = |name, value| {
            let value = HeaderValue::from_static(value);
            response.headers_mut().insert(name, value);
        };
        match self.status {
            StatusCode::UNAUTHORIZED => add(WWW_AUTHENTICATE, "Bearer"),
            StatusCode::SERVICE_UNAVAILABLE => add(RETRY_AFTER, "1"),
            _ => {}
        }
        // It travels with its response to where that is logged.
        response.extensions_mut().insert(self);
        response
    }
}

/// An answer whose body is JSON already.
pub(crate) fn json(body: String) -> Response {
    ([(CONTENT_TYPE, "application/json")], body + "\n").into_response()
}
