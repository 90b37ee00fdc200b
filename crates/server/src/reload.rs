//! Reading the models' folders again, on request or on a signal.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use serde_json::json;
use tokio::task::spawn_blocking;
use tokio::time::sleep;

use crate::App;
use crate::refusal::{Refusal, json};

pub(crate) const PATH: &str = "/v1/reload";

pub(crate) fn offered(app: &App) -> Result<(), Refusal> {
    if app.service.models.iter().any(|it| it.can_reload()) {
        return Ok(());
    }
    let problem = "this server has no model folder";
    Err(Refusal::new(
        StatusCode::NOT_FOUND,
        problem,
        "start it with --model",
    ))
}

/// Once begun it ends, even if its client leaves.
pub(crate) async fn reload(State(app): State<Arc<App>>) -> Result<Response, Refusal> {
    offered(&app)?;
    let turn = Arc::clone(&app.reloading).lock_owned().await;
    let reloaded = spawn_blocking(move || {
        let _turn = turn;
        reload_all(&app)
    });
    reloaded.await.map_err(|_| Refusal::panicked())?
}

pub(crate) async fn whenever(is_asked: Arc<AtomicBool>, app: Arc<App>) {
    loop {
        if is_asked.swap(false, Ordering::Relaxed) {
            // The log has the outcome.
            let _ = reload(State(Arc::clone(&app))).await;
        }
        sleep(Duration::from_millis(50)).await;
    }
}

/// One at a time, so that only one model is in memory twice.
fn reload_all(app: &App) -> Result<Response, Refusal> {
    let (mut versions, mut failed) = (Vec::new(), Vec::new());
    for model in app.service.models.iter().filter(|it| it.can_reload()) {
        let (outcome, version) = (model.reload(), model.current());
        let (name, checksum) = (
            &version.name,
            version.checksum.as_deref().unwrap_or_default(),
        );
        app.metrics.reload(name, outcome.is_ok());
        let details = json!({"model": name, "checksum": checksum});
        match outcome {
            Ok(()) => app
                .settings
                .note(format_args!("reloaded `{name}`: {checksum}"), details),
            Err(cause) => {
                let line = format_args!("`{name}` stays as it was: {cause}");
                app.settings.error(line, details);
                failed.push(format!("`{name}`"));
            }
        }
        versions.push(json!(*version));
    }
    if failed.is_empty() {
        return Ok(json(json!({ "models": versions }).to_string()));
    }
    let problem = format!(
        "{} could not be reloaded, and serves as before",
        failed.join(", ")
    );
    let help = "the server's log has the cause; mend the folder, and reload again";
    Err(Refusal::new(StatusCode::CONFLICT, problem, help))
}
