//! LibreTranslate's protocol, by which many tools can get corrected MT and send their post-edits.

mod params;

use std::sync::Arc;

use axum::Extension;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use postedit_pipeline::chat::language_name;
use postedit_pipeline::corpus::{Form, LineSplit};
use serde_json::{Value, json};

pub(crate) use params::Params;

use crate::dispatch::{answers, signed, understand};
use crate::refusal::{Refusal, json};
use crate::task::{Action, Segment, Task};
use crate::{App, models, request};

pub(crate) const LANGUAGES: &str = "/languages";
pub(crate) const TRANSLATE: &str = "/translate";
pub(crate) const SUGGEST: &str = "/suggest";
pub(crate) const PATHS: [&str; 3] = [LANGUAGES, TRANSLATE, SUGGEST];

/// The server's languages, if it offers this path.
pub(crate) fn offered<'a>(app: &'a App, path: &str) -> Result<&'a [String; 2], Refusal> {
    app.service.offers_any(Action::Translate)?;
    if path == SUGGEST {
        app.service
            .offers_any(Action::Learn)
            .map_err(|mut refusal| {
                refusal.status = StatusCode::FORBIDDEN;
                refusal
            })?;
    }
    app.service.languages.as_ref().ok_or_else(|| {
        let help = "start it with --pair, as in --pair en-de";
        Refusal::new(
            StatusCode::NOT_FOUND,
            "this server does not know its languages",
            help,
        )
    })
}

pub(crate) async fn languages(State(app): State<Arc<App>>) -> Result<Response, Refusal> {
    let [source, target] = offered(&app, LANGUAGES)?;
    let entry = |code: &str, targets: &[&String]| json!({"code": code, "name": language_name(code), "targets": targets});
    Ok(json(
        json!([entry(source, &[target]), entry(target, &[])]).to_string(),
    ))
}

pub(crate) async fn translate(
    State(app): State<Arc<App>>,
    Extension(params): Extension<Params>,
) -> Result<Response, Refusal> {
    let source = check_languages(&app, TRANSLATE, &params)?;
    if !matches!(
        params.optional("format")?,
        None | Some("" | "text" | "html")
    ) {
        return Err(Refusal::invalid(
            "`format` is not known",
            "give `text` or `html`",
        ));
    }
    let (task, segments) = sources(&app, &params).await?;
    let (model, count) = (task.model.clone(), segments.len());
    let mut lines = texts_of(answers(&app, task, segments).await?).into_iter();
    app.metrics.answered(TRANSLATE, count);

    let (texts, is_list) = params.texts()?;
    let shaped = |mut all: Vec<Value>| if is_list { all.into() } else { all.remove(0) };
    let joined = texts
        .iter()
        .map(|text| LineSplit::new(text).join(&mut lines).into());
    let mut answer = json!({"translatedText": shaped(joined.collect())});
    if params.text("source")? == "auto" {
        // Nothing was detected: the server has one source language.
        let assumed = json!({"language": source, "confidence": 0});
        answer["detectedLanguage"] = shaped(vec![assumed; texts.len()]);
    }
    if let Some(model) = &model {
        answer["model"] = json!(**model);
    }
    Ok(signed(json(answer.to_string()), model.as_deref()))
}

/// A suggestion does not say what MT it corrects, so the engine translates its source again.
pub(crate) async fn suggest(
    State(app): State<Arc<App>>,
    Extension(params): Extension<Params>,
) -> Result<Response, Refusal> {
    check_languages(&app, SUGGEST, &params)?;
    let [sources_given, suggested] = [params.text("q")?, params.text("s")?].map(LineSplit::new);
    let count = suggested.lines().len();
    if count == 0 || count != sources_given.lines().len() {
        let problem = "`s` is blank, or has another number of lines than `q`";
        return Err(Refusal::invalid(
            problem,
            "suggest a translation of each line",
        ));
    }
    for line in suggested.lines() {
        request::check_words("s", line, app.settings.limits.words)?;
    }
    let (mut task, mut segments) = sources(&app, &params).await?;
    app.service.offers(Action::Learn, task.model.as_deref())?;
    let (model, mut engine_alone) = (task.model.clone(), task.clone());
    engine_alone.model = None;
    let translations = texts_of(answers(&app, engine_alone, segments.clone()).await?);
    for ((segment, mt), pe) in segments.iter_mut().zip(translations).zip(suggested.lines()) {
        (segment.mt, segment.pe) = (mt, pe.to_owned());
    }
    task.action = Action::Learn;
    answers(&app, task, segments).await?;
    app.metrics.answered(SUGGEST, count);
    let answer = json!({"success": true, "model": model.as_deref()});
    Ok(signed(json(answer.to_string()), model.as_deref()))
}

/// The task of translating `q`, with a segment for each line.
async fn sources(app: &Arc<App>, params: &Params) -> Result<(Task, Vec<Segment>), Refusal> {
    app.queue.check_room()?;
    let (bytes, params) = (params.bytes, params.clone());
    understand(app, bytes, move |app| {
        let limits = app.settings.limits;
        let splits = Vec::from_iter(params.texts()?.0.into_iter().map(LineSplit::new));
        request::check_count(splits.iter().map(|it| it.lines().len()).sum(), limits)?;
        let segment = |line: &str| {
            request::check_words("q", line, limits.words).map(|()| Segment {
                src: line.to_owned(),
                ..Segment::default()
            })
        };
        let task = Task {
            action: Action::Translate,
            model: models::choose(&app.service.models, params.optional("model")?)?,
            text: app.service.options.text.or(Some(Form::Raw)),
            ..Task::default()
        };
        let segments = splits.iter().flat_map(LineSplit::lines).map(segment);
        Ok((task, segments.collect::<Result<_, _>>()?))
    })
    .await
}

fn texts_of(answers: Vec<String>) -> Vec<String> {
    #[derive(serde::Deserialize)]
    struct Translated {
        text: String,
    }
    let text = |json: &String| {
        serde_json::from_str::<Translated>(json)
            .expect("we wrote it")
            .text
    };
    answers.iter().map(text).collect()
}

/// Gives the source language.
fn check_languages<'a>(app: &'a App, path: &str, params: &Params) -> Result<&'a str, Refusal> {
    let [source, target] = offered(app, path)?;
    let (from, to) = (params.text("source")?, params.text("target")?);
    if (from == "auto" || is_same_language(from, source)) && is_same_language(to, target) {
        return Ok(source);
    }
    let problem = format!("this server translates only from {source} to {target}");
    Err(Refusal::invalid(
        problem,
        "ask for those as `source` and `target`",
    ))
}

/// `pt` stands for `pt-BR` and the reverse, but `pt-PT` does not.
fn is_same_language(one: &str, other: &str) -> bool {
    let mut parts = one.split(['-', '_']).zip(other.split(['-', '_']));
    parts.all(|(one, other)| one.eq_ignore_ascii_case(other))
}
