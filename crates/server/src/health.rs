//! Whether the server is alive, and whether it wants more requests.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tokio::task::spawn_blocking;

use crate::App;
use crate::refusal::json;

/// A server that corrects but cannot learn is still worth keeping, so that is no 503.
pub(crate) async fn health(State(app): State<Arc<App>>) -> Response {
    match () {
        () if !works(&app).await => status(false, "failing"),
        () if app.cannot_learn.load(Relaxed) => status(true, "cannot-learn"),
        () => status(true, "ok"),
    }
}

pub(crate) async fn ready(State(app): State<Arc<App>>) -> Response {
    match () {
        () if app.is_stopping.load(Relaxed) => status(false, "stopping"),
        () if app.queue.check_room().is_err() => status(false, "full"),
        () if !works(&app).await => status(false, "failing"),
        () => status(true, "ready"),
    }
}

/// The models are tried only after a batch has failed.
async fn works(app: &Arc<App>) -> bool {
    if !app.has_failed.load(Relaxed) {
        return true;
    }
    let versions = Vec::from_iter(app.service.models.iter().map(|it| it.current()));
    let tried = spawn_blocking(move || versions.iter().all(|it| it.check().is_ok()));
    let works = tried.await.unwrap_or(false);
    app.has_failed.store(!works, Relaxed);
    works
}

fn status(is_good: bool, word: &str) -> Response {
    let status = if is_good {
        StatusCode::OK
    } else {
        StatusCode::SERVICE_UNAVAILABLE
    };
    (status, json(format!(r#"{{"status":"{word}"}}"#))).into_response()
}
