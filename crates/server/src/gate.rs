//! What happens to every request, whatever its path: it is checked, counted and logged.

use std::sync::Arc;
use std::time::Instant;

use axum::body::Body;
use axum::extract::{MatchedPath, Request, State};
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, REFERRER_POLICY, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde_json::json;

use crate::dispatch::MODEL_HEADER;
use crate::libre::{self, Params};
use crate::refusal::Refusal;
use crate::{App, page};

/// Marks the requests of a connection beyond the limit.
#[derive(Clone, Copy)]
pub(crate) struct Surplus;

const HEADERS: [(HeaderName, &str); 4] = [
    (
        CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'",
    ),
    (X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (REFERRER_POLICY, "same-origin"),
    (CACHE_CONTROL, "no-store"),
];

/// Beside the page's files, the only paths that need no token. They tell nothing about a model or
/// its use, and clients ask for the languages before they have a key to send.
const OPEN: [&str; 4] = ["/health", "/ready", "/openapi.json", libre::LANGUAGES];

/// What proxies log for a client that left before its answer.
const CLIENT_LEFT: u16 = 499;

pub(crate) async fn pass(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    // The path as it was sent could hold anything, so only ours are named.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let mut visit = Visit {
        app: &app,
        route: route.as_ref().map_or("other", MatchedPath::as_str),
        start: Instant::now(),
        status: CLIENT_LEFT,
        model: None,
        cause: None,
    };
    let mut response = match admit(&app, request, visit.route).await {
        Ok(request) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    for (name, value) in HEADERS {
        let value = HeaderValue::from_static(value);
        response.headers_mut().insert(name, value);
    }
    if let Some(refusal) = response.extensions_mut().remove::<Refusal>() {
        if libre::PATHS.contains(&visit.route) {
            refusal.reword_for_libre(&mut response);
        }
        visit.cause = refusal.cause;
    }
    visit.status = response.status().as_u16();
    visit.model = response.headers().get(MODEL_HEADER).cloned();
    response
}

async fn admit(app: &App, request: Request, route: &str) -> Result<Request, Refusal> {
    let (access, (mut head, body)) = (&app.settings.access, request.into_parts());
    access.check_site(&head.headers)?;
    if OPEN.contains(&route) || page::has(route) {
        return Ok(Request::from_parts(head, body));
    }
    let has_key_in_body = libre::PATHS.contains(&route);
    if !has_key_in_body {
        access.check_token(&head.headers, None)?;
    }
    // A crowded server is still healthy, and is most worth watching.
    if route != "/metrics" && head.extensions.get::<Surplus>().is_some() {
        return Err(Refusal::busy("there are too many connections"));
    }
    if !has_key_in_body {
        return Ok(Request::from_parts(head, body));
    }
    let params = match Params::read(&head, body, app.settings.limits).await {
        // The key may well be in the part that could not be read.
        Err(refusal)
            if ![StatusCode::BAD_REQUEST, StatusCode::UNPROCESSABLE_ENTITY]
                .contains(&refusal.status) =>
        {
            return Err(refusal);
        }
        params => params,
    };
    let api_key = params
        .as_ref()
        .ok()
        .and_then(|it| it.optional("api_key").ok()?);
    access.check_token(&head.headers, api_key)?;
    head.extensions.insert(params?);
    Ok(Request::from_parts(head, Body::empty()))
}

/// Recorded when it is dropped, which also happens if the client leaves.
struct Visit<'a> {
    app: &'a App,
    route: &'a str,
    start: Instant,
    status: u16,
    model: Option<HeaderValue>,
    cause: Option<String>,
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        let (route, status, settings) = (self.route, self.status, &self.app.settings);
        let seconds = self.start.elapsed().as_secs_f64();
        self.app.metrics.request(route, status, seconds);
        let line = format_args!("{route} {status} {:.1} ms", seconds * 1e3);
        let details = || {
            let model = self.model.as_ref().and_then(|it| it.to_str().ok());
            let seconds = (seconds * 1e6).round() / 1e6;
            json!({"path": route, "status": status, "seconds": seconds, "model": model})
        };
        match &self.cause {
            Some(cause) => settings.error(format_args!("{line}: {cause}"), details()),
            None if settings.log_requests => settings.note(line, details()),
            None => {}
        }
    }
}
