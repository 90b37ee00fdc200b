//! What the server says about itself.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use postedit_pipeline::corpus::Form;
use serde::Serialize;
use serde_json::{Value, json};

use crate::refusal::json;
use crate::task::Action;
use crate::{Access, App};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize)]
struct Info {
    version: &'static str,
    paths: Vec<&'static str>,
    caution: Option<f32>,
    text: Option<Form>,
    limits: Value,
}

pub(crate) async fn info(State(app): State<Arc<App>>) -> Response {
    let (service, limits) = (&app.service, app.settings.limits);
    let model = service.model.as_ref();
    let offered = Action::ALL.into_iter();
    let offered = offered.filter(|&action| service.offers(action).is_ok());
    let tuned = model.and_then(|model| model.tuning().caution);
    let info = Info {
        version: VERSION,
        paths: offered.map(Action::path).collect(),
        caution: service.options.caution.or(tuned),
        text: service.options.text.or(model.map(|model| model.text())),
        limits: json!({"body": limits.body, "segments": limits.segments, "words": limits.words}),
    };
    json(serde_json::to_string(&info).expect("it is plain data"))
}

/// The description of this very server: without the paths that it lacks, and with its own limits.
pub(crate) async fn openapi(State(app): State<Arc<App>>) -> Response {
    let mut api: Value = serde_json::from_str(include_str!("openapi.json")).expect("it is JSON");
    api["info"]["version"] = VERSION.into();
    for action in Action::ALL {
        if let (Err(_), Some(paths)) = (app.service.offers(action), api["paths"].as_object_mut()) {
            paths.remove(action.path());
        }
    }
    for request in [
        "Request",
        "ApplyRequest",
        "TranslateRequest",
        "LearnRequest",
    ] {
        let segments = &mut api["components"]["schemas"][request]["properties"]["segments"];
        segments["maxItems"] = app.settings.limits.segments.into();
    }
    if !matches!(app.settings.access, Access::Token(_)) {
        api["security"] = json!([]);
    }
    json(api.to_string())
}
