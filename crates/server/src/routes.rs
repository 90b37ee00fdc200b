//! The paths, and what each answers.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};

use crate::dispatch::{answers, signed, understand};
use crate::refusal::{Refusal, json};
use crate::task::Action;
use crate::{App, description, gate, health, libre, page, reload, request, workbench};

pub(crate) fn router(app: &Arc<App>) -> Router {
    let mut router = page::routes()
        .route("/health", get(health::health))
        .route("/ready", get(health::ready))
        .route("/metrics", get(metrics))
        .route("/openapi.json", get(description::openapi))
        .route("/v1/info", get(description::info))
        .route(reload::PATH, post(reload::reload))
        .route(workbench::READ, post(workbench::read))
        .route(workbench::WRITE, post(workbench::write))
        .route(workbench::CONCORDANCE, post(workbench::concordance))
        .route(workbench::QUESTIONS, post(workbench::questions))
        .route(libre::LANGUAGES, get(libre::languages))
        .route(libre::TRANSLATE, post(libre::translate))
        .route(libre::SUGGEST, post(libre::suggest));
    for action in Action::ALL {
        router = router.route(action.path(), post(move |app, body| act(action, app, body)));
    }
    router
        .fallback(async || lost(StatusCode::NOT_FOUND, "there is nothing at this path"))
        .method_not_allowed_fallback(async || {
            lost(
                StatusCode::METHOD_NOT_ALLOWED,
                "this path takes only the methods in `Allow`",
            )
        })
        .layer(middleware::from_fn_with_state(Arc::clone(app), gate::pass))
        .with_state(Arc::clone(app))
}

async fn act(action: Action, State(app): State<Arc<App>>, body: Body) -> Result<Response, Refusal> {
    app.service.offers_any(action)?;
    // It is read even if the queue is full, so that the connection can be used again.
    let body = request::read_body(body, app.settings.limits).await?;
    if action != Action::Learn {
        app.queue.check_room()?;
    }
    let (task, mut segments) = understand(&app, body.len(), move |app| {
        request::parse(action, &body, app.settings.limits, &app.service.models)
    })
    .await?;
    let ids = Vec::from_iter(segments.iter_mut().map(|segment| segment.id.take()));
    let (model, count) = (task.model.clone(), ids.len());
    let answers = answers(&app, task, segments).await?;
    app.metrics.answered(action.path(), count);
    let answer = if action == Action::Learn {
        answers.concat()
    } else {
        let all = answers.into_iter().zip(ids);
        let all = Vec::from_iter(all.map(|(answer, id)| with_key("id", id, answer)));
        let named = model.as_deref().map(|it| serde_json::json!(it).to_string());
        with_key(
            "model",
            named,
            format!(r#"{{"segments":[{}]}}"#, all.join(",")),
        )
    };
    Ok(signed(json(answer), model.as_deref()))
}

/// Puts a key first in an object that has others. Both are JSON already.
fn with_key(name: &str, value: Option<String>, mut object: String) -> String {
    if let Some(value) = value {
        object.insert_str(1, &format!(r#""{name}":{value},"#));
    }
    object
}

async fn metrics(State(app): State<Arc<App>>) -> impl IntoResponse {
    let text = app.metrics.text(app.queue.weight(), &app.service.models);
    ([(CONTENT_TYPE, prometheus::TEXT_FORMAT)], text)
}

fn lost(status: StatusCode, problem: &str) -> Refusal {
    Refusal::new(
        status,
        problem,
        "/openapi.json lists the paths and their methods",
    )
}
