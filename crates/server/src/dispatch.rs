//! From a request that is understood to its answers, whichever protocol it came by.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use axum::http::HeaderValue;
use axum::response::Response;
use tokio::task::spawn_blocking;

use crate::App;
use crate::models::Version;
use crate::queue::Answers;
use crate::refusal::Refusal;
use crate::task::{Action, Segment, Task};

/// A longer body is parsed on another thread than those that serve the connections.
const LONG_BODY: usize = 8 << 10;

pub(crate) const MODEL_HEADER: &str = "postedit-model";
const CHECKSUM_HEADER: &str = "postedit-checksum";

/// Calls `parse` on a body of so many bytes, and weighs the segments that it finds.
pub(crate) async fn understand(
    app: &Arc<App>,
    bytes: usize,
    parse: impl FnOnce(&App) -> Result<(Task, Vec<Segment>), Refusal> + Send + 'static,
) -> Result<(Task, Vec<Segment>), Refusal> {
    let app = Arc::clone(app);
    let understand = move || {
        let (task, mut segments) = parse(&app)?;
        app.service.offers(task.action, task.model.as_deref())?;
        if task.label.is_some() {
            app.service.model_for(&task)?;
        }
        app.service
            .weigh(&task, &mut segments, app.settings.limits.words)?;
        Ok((task, segments))
    };
    match bytes > LONG_BODY {
        true => spawn_blocking(understand)
            .await
            .map_err(|_| Refusal::panicked())?,
        false => understand(),
    }
}

/// When the client leaves, this future is dropped, and with it the request's place in the queue.
pub(crate) async fn answers(app: &Arc<App>, task: Task, segments: Vec<Segment>) -> Answers {
    if task.action != Action::Learn {
        return app.queue.submit(task, segments)?.answers().await;
    }
    let shared = Arc::clone(app);
    let learn = move || {
        let answers = shared
            .service
            .run(&task, &Vec::from_iter(&segments), &shared.metrics);
        let has_failed = answers
            .as_ref()
            .is_err_and(|it| it.status.is_server_error());
        shared.cannot_learn.store(has_failed, Relaxed);
        answers
    };
    app.lessons.in_turn(learn).await
}

/// Names the model that made an answer.
pub(crate) fn signed(mut response: Response, model: Option<&Version>) -> Response {
    let headers = model.iter().flat_map(|it| {
        [
            (MODEL_HEADER, Some(&it.name)),
            (CHECKSUM_HEADER, it.checksum.as_ref()),
        ]
    });
    for (name, value) in headers {
        if let Some(value) = value.and_then(|it| HeaderValue::from_str(it).ok()) {
            response.headers_mut().insert(name, value);
        }
    }
    response
}
