//! The workbench's paths that stay out of the queue: reading a document, writing it back, a job's
//! questions, and the concordance. The server keeps nothing of a job.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use base64::prelude::{BASE64_STANDARD, Engine};
use postedit_pipeline::corpus::{self, Corpus, Format, Output, Purpose, ReadOptions, Record};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;

use crate::refusal::{Refusal, json};
use crate::{App, Limits, models, request};

pub(crate) const READ: &str = "/v1/documents/read";
pub(crate) const WRITE: &str = "/v1/documents/write";
pub(crate) const CONCORDANCE: &str = "/v1/concordance";
pub(crate) const QUESTIONS: &str = "/v1/questions";

/// A document may be so many times as large as any other body.
pub(crate) const DOCUMENT_BODIES: usize = 16;
const OCCURRENCES: usize = 20;
const MOST_QUESTIONS: usize = 20;
const CONTEXTS: usize = 3;
/// These requests stay out of the queue, so this bounds their memory and their threads.
static TURNS: Semaphore = Semaphore::const_new(4);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    /// In Base64, since it keeps its own encoding.
    file: String,
    #[serde(default)]
    confirmed: bool,
    targets: Option<Vec<Option<String>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Query {
    phrase: String,
    model: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Job {
    sources: Vec<String>,
    model: Option<String>,
}

pub(crate) async fn read(State(app): State<Arc<App>>, body: Body) -> Result<Response, Refusal> {
    let help = r#"send {"file": "…"}, with XLIFF or PO in Base64"#;
    answer(app, body, DOCUMENT_BODIES, help, |_, document: Document| {
        let (_folder, corpus) = document.open()?;
        let segment = |it: Record| json!({"unit": it.unit, "src": it.src, "mt": it.mt + &it.eos});
        let segments = corpus.load().map_err(refusal)?.into_iter().map(segment);
        Ok(json!({"segments": Vec::from_iter(segments)}))
    })
    .await
}

pub(crate) async fn write(State(app): State<Arc<App>>, body: Body) -> Result<Response, Refusal> {
    let help =
        r#"send {"file": "…", "targets": [null, "…"]}, with one for each segment that was read"#;
    answer(
        app,
        body,
        DOCUMENT_BODIES,
        help,
        move |_, document: Document| {
            let (folder, corpus) = document.open()?;
            let records = corpus.load().map_err(refusal)?;
            let Some(targets) = document.targets.filter(|it| it.len() == records.len()) else {
                let problem = format!("the document has {} open segments", records.len());
                return Err(Refusal::invalid(problem, help).at("targets"));
            };
            let path = folder.path().join("finished");
            let write = || {
                let (mut writer, mut refused) =
                    (corpus.writer(Output::create(&path)?)?, Vec::new());
                for (index, (record, target)) in records.into_iter().zip(targets).enumerate() {
                    let is_taken = match target {
                        Some(text) => writer.confirm(&text)?,
                        None => writer.target(&(record.mt + &record.eos))?,
                    };
                    refused.extend((!is_taken).then_some(index));
                }
                writer.finish().map(|()| refused)
            };
            let refused = write().map_err(refusal)?;
            let file = BASE64_STANDARD.encode(std::fs::read(&path).map_err(no_room)?);
            Ok(json!({"file": file, "refused": refused}))
        },
    )
    .await
}

pub(crate) fn has_questions(app: &App) -> bool {
    let mut models = app.service.models.iter();
    models.any(|it| it.current().model.knows_effort())
}

/// From the sources alone, which takes no network and so no place in the queue.
pub(crate) async fn questions(
    State(app): State<Arc<App>>,
    body: Body,
) -> Result<Response, Refusal> {
    answer(app, body, 1, r#"send {"sources": ["…"]}"#, |app, job: Job| {
        let version = models::choose(&app.service.models, job.model.as_deref())?;
        let Some(model) = version.as_ref().map(|it| &it.model).filter(|it| it.knows_effort()) else {
            let help = "serve one that `run` has trained on post-edits, or name one as `model`";
            let problem = "this model does not know which phrases are difficult";
            return Err(Refusal::new(StatusCode::NOT_FOUND, problem, help));
        };
        let records = Vec::from_iter(job.sources.into_iter().map(|src| {
            let mut record = Record::default();
            record.src = src;
            record
        }));
        let difficulty = model.difficulty(&records, &app.service.options)?;
        let all = model.questions(&records, difficulty, MOST_QUESTIONS, &app.service.options)?;
        let brief = all.into_iter().map(|it| {
            let (count, shown) = (it.contexts.len(), &it.contexts[..it.contexts.len().min(CONTEXTS)]);
            json!({"source": it.source, "suggestions": it.suggestions, "count": count, "contexts": shown})
        });
        Ok(json!({"questions": Vec::from_iter(brief)}))
    })
    .await
}

pub(crate) fn has_memory(app: &App) -> bool {
    app.service
        .models
        .iter()
        .any(|it| it.current().model.learns())
}

pub(crate) async fn concordance(
    State(app): State<Arc<App>>,
    body: Body,
) -> Result<Response, Refusal> {
    answer(
        app,
        body,
        1,
        r#"send {"phrase": "…"}"#,
        |app, query: Query| {
            let version = models::choose(&app.service.models, query.model.as_deref())?;
            let Some(version) = version.filter(|it| it.model.learns()) else {
                let help = "serve an online model, or name one as `model`; /v1/info lists them";
                return Err(Refusal::new(
                    StatusCode::NOT_FOUND,
                    "this model has no memory",
                    help,
                ));
            };
            Ok(json!({"entries": version.model.concordance(&query.phrase, OCCURRENCES)?}))
        },
    )
    .await
}

/// Reads a body of up to so many `bodies`, and works on it away from the connections.
async fn answer<T: DeserializeOwned>(
    app: Arc<App>,
    body: Body,
    bodies: usize,
    help: &'static str,
    work: impl FnOnce(&App, T) -> Result<Value, Refusal> + Send + 'static,
) -> Result<Response, Refusal> {
    let turn = TURNS
        .try_acquire()
        .map_err(|_| Refusal::busy("too many such requests are under way"))?;
    let limits = Limits {
        body: app.settings.limits.body.saturating_mul(bodies),
        ..app.settings.limits
    };
    let body = request::read_body(body, limits).await?;
    let work = move || {
        let _turn = turn;
        work(&app, request::parse_json(&body, help)?).map(|it| json(it.to_string()))
    };
    spawn_blocking(work)
        .await
        .map_err(|_| Refusal::panicked())?
}

impl Document {
    /// The readers take paths, so it lies in a private folder for as long as that is held.
    fn open(&self) -> Result<(TempDir, Corpus), Refusal> {
        let other = || {
            Refusal::invalid(
                "the file is neither XLIFF nor PO",
                "send one of those, in Base64 and unpacked",
            )
            .at("file")
        };
        let bytes = BASE64_STANDARD.decode(&self.file).map_err(|_| other())?;
        // The limit of size would not hold for what gzip unpacks.
        if bytes.starts_with(&[0x1f, 0x8b]) {
            return Err(other());
        }
        let folder = TempDir::new().map_err(no_room)?;
        let (path, mut options) = (folder.path().join("job"), ReadOptions::default());
        std::fs::write(&path, bytes).map_err(no_room)?;
        (options.purpose, options.confirmed) = (Purpose::Editing, self.confirmed);
        let corpus = Corpus::from_file(&path, &options).map_err(refusal)?;
        match corpus.format() {
            Format::Xliff | Format::Po => Ok((folder, corpus)),
            _ => Err(other()),
        }
    }
}

/// Names the line, and not the server's own path.
fn refusal(error: corpus::Error) -> Refusal {
    match error {
        corpus::Error::Invalid { line, fault, .. } => {
            let place = line
                .map(|line| format!("line {line}: "))
                .unwrap_or_default();
            Refusal::invalid(place + &fault.problem, fault.help).at("file")
        }
        corpus::Error::Write { cause, .. } => no_room(cause),
        _ => Refusal::invalid("the file cannot be read", "send XLIFF or PO, in Base64").at("file"),
    }
}

fn no_room(cause: std::io::Error) -> Refusal {
    let help = "give the server a TMPDIR that it can write";
    Refusal::failed(
        "the server cannot hold the document",
        help,
        &cause.to_string(),
    )
}
