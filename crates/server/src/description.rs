//! What the server says about itself.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use postedit_pipeline::corpus::Form;
use serde::Serialize;
use serde_json::{Value, json};

use crate::models::Version;
use crate::refusal::json;
use crate::task::Action;
use crate::{Access, App, libre, reload, workbench};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize)]
struct Info<'a> {
    version: &'static str,
    /// What a request gets that names no model.
    #[serde(flatten)]
    offer: Offer,
    limits: Value,
    model: Option<&'a Version>,
    models: Vec<Described<'a>>,
}

#[derive(Serialize)]
struct Offer {
    paths: Vec<&'static str>,
    aids: Vec<&'static str>,
    caution: Option<f32>,
    text: Option<Form>,
}

#[derive(Serialize)]
struct Described<'a> {
    #[serde(flatten)]
    version: &'a Version,
    #[serde(flatten)]
    offer: Offer,
}

pub(crate) async fn info(State(app): State<Arc<App>>) -> Response {
    let (service, limits) = (&app.service, app.settings.limits);
    let offer = |version: Option<&Version>| {
        let (model, offered) = (version.map(|it| &it.model), Action::ALL.into_iter());
        let offered = offered.filter(|&action| service.offers(action, version).is_ok());
        let tuned = model.and_then(|model| model.tuning().caution);
        let (aids, actions): (Vec<_>, Vec<_>) = offered.partition(|it| it.is_aid());
        let concordance = model
            .filter(|it| it.learns())
            .map(|_| workbench::CONCORDANCE);
        let questions = model.filter(|it| it.knows_effort());
        let others = [workbench::READ, workbench::WRITE]
            .into_iter()
            .chain(concordance)
            .chain(questions.map(|_| workbench::QUESTIONS));
        Offer {
            paths: actions.into_iter().map(Action::path).collect(),
            aids: aids.into_iter().map(Action::path).chain(others).collect(),
            caution: service.options.caution.or(tuned),
            text: service.options.text.or(model.map(|model| model.text())),
        }
    };
    let versions = Vec::from_iter(service.models.iter().map(|it| it.current()));
    let model = versions.first().map(|it| &**it);
    let described = versions.iter().map(|version| Described {
        version,
        offer: offer(Some(version)),
    });
    let info = Info {
        version: VERSION,
        offer: offer(model),
        limits: json!({"body": limits.body, "segments": limits.segments, "words": limits.words}),
        model,
        models: described.collect(),
    };
    json(serde_json::to_string(&info).expect("it is plain data"))
}

/// The description of this very server: without the paths that it lacks, and with its own limits.
pub(crate) async fn openapi(State(app): State<Arc<App>>) -> Response {
    let mut api: Value = serde_json::from_str(include_str!("openapi.json")).expect("it is JSON");
    api["info"]["version"] = VERSION.into();
    let actions = Action::ALL.map(|it| (it.path(), app.service.offers_any(it).is_ok()));
    let of_libre = libre::PATHS.map(|path| (path, libre::offered(&app, path).is_ok()));
    let reloads = (reload::PATH, reload::offered(&app).is_ok());
    let others = [
        reloads,
        (workbench::CONCORDANCE, workbench::has_memory(&app)),
        (workbench::QUESTIONS, workbench::has_questions(&app)),
    ];
    for (path, is_offered) in actions.into_iter().chain(of_libre).chain(others) {
        if let (false, Some(paths)) = (is_offered, api["paths"].as_object_mut()) {
            paths.remove(path);
        }
    }
    let names = app
        .service
        .models
        .iter()
        .map(|it| Some(it.current().name.clone()));
    let schemas = &mut api["components"]["schemas"];
    schemas["ModelName"]["enum"] = json!(Vec::from_iter(names.chain([None])));
    if let Some([source, target]) = &app.service.languages {
        schemas["SourceLanguage"]["examples"] = json!([source]);
        schemas["TargetLanguage"]["examples"] = json!([target]);
    }
    for request in [
        "Request",
        "ApplyRequest",
        "TranslateRequest",
        "LearnRequest",
        "CompleteRequest",
        "LookupRequest",
    ] {
        let segments = &mut api["components"]["schemas"][request]["properties"]["segments"];
        segments["maxItems"] = app.settings.limits.segments.into();
    }
    if !matches!(app.settings.access, Access::Token(_)) {
        api["security"] = json!([]);
    }
    json(api.to_string())
}
