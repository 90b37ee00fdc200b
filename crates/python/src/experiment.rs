//! A whole experiment, which calls back into Python for its events and its engines.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use postedit_pipeline::config::Config;
use postedit_pipeline::experiment::{Experiment, Start};
use postedit_pipeline::{Error, Event, Stream, Translation, Translations, Translator, Watch};
use pyo3::prelude::*;
use serde_json::json;

use crate::error::Result;
use crate::model::open_device;
use crate::results::json;
use crate::threads::detached;

/// The segments that a function is given at once.
const ENGINE_BATCH: usize = 256;

/// As `_Setup` in `experiment.py`.
#[derive(FromPyObject)]
pub(crate) struct Setup {
    config: PathBuf,
    assignments: Vec<String>,
    out: PathBuf,
    overwrite: bool,
    device: String,
    engine: Option<Py<PyAny>>,
    alt: Option<Py<PyAny>>,
}

/// Gives the results, the model folder and the report.
#[pyfunction]
pub(crate) fn run(
    py: Python,
    setup: Setup,
    on_event: Py<PyAny>,
) -> Result<(String, Option<PathBuf>, PathBuf)> {
    let calls = Arc::new(Calls::default());
    let outcome = detached(py, || {
        let experiment = setup.open(&calls)?;
        let mut tell = |event: Event| {
            let event = match event {
                Event::Note(text) => json!({"event": "note", "text": text}).to_string(),
                Event::Progress { task, done, total } => {
                    json!({"event": "progress", "task": task, "done": done, "total": total})
                        .to_string()
                }
                Event::Training(event) => json(event).unwrap_or_default(),
                _ => return,
            };
            // The stop flag carries a failure to the work.
            let _ = calls.call(|py| on_event.call1(py, (event,)).map(drop));
        };
        let results = experiment.run(&mut Watch::new(&calls.stop, &mut tell))?;
        let report = experiment.report_file();
        Ok((json(&results)?, experiment.product(), report))
    });
    match calls.raised.get() {
        Some(raised) => Err(raised.clone_ref(py).into()),
        None => outcome,
    }
}

impl Setup {
    fn open(self, calls: &Arc<Calls>) -> Result<Experiment> {
        let start = match self.overwrite {
            true => Start::Overwrite,
            false => Start::Resume,
        };
        let config = Config::load(&self.config, &self.assignments)?;
        let mut experiment =
            Experiment::open(config, &self.out, start, open_device(&self.device)?)?;
        let engine = |function| {
            let calls = Arc::clone(calls);
            Arc::new(Function { function, calls })
        };
        if let Some(function) = self.engine {
            experiment = experiment.with_engine(engine(function));
        }
        if let Some(function) = self.alt {
            experiment = experiment.with_second_opinions(engine(function));
        }
        Ok(experiment)
    }
}

/// The first exception, Ctrl-C's too, stops the work at its next safe point and is raised then.
#[derive(Default)]
struct Calls {
    stop: AtomicBool,
    raised: OnceLock<PyErr>,
}

impl Calls {
    fn call<T>(&self, python: impl FnOnce(Python) -> PyResult<T>) -> postedit_pipeline::Result<T> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        let result = Python::attach(|py| py.check_signals().and_then(|()| python(py)));
        result.map_err(|error| {
            self.raised.get_or_init(|| error);
            self.stop.store(true, Ordering::Relaxed);
            Error::Interrupted
        })
    }
}

/// A function from a list of sources to as many translations, which Python has checked.
struct Function {
    function: Py<PyAny>,
    calls: Arc<Calls>,
}

impl Translator for Function {
    fn translate(
        &self,
        mut sources: Stream<String>,
    ) -> postedit_pipeline::Result<Translations<'_>> {
        let next = move || -> postedit_pipeline::Result<Vec<Translation>> {
            let batch = sources.by_ref().take(ENGINE_BATCH);
            let batch: Vec<String> = batch.collect::<postedit_pipeline::Result<_>>()?;
            let call = |py: Python| self.function.call1(py, (&batch,))?.extract(py);
            let translations: Vec<String> = match batch.is_empty() {
                true => Vec::new(),
                false => self.calls.call(call)?,
            };
            Ok(batch.into_iter().zip(translations).collect())
        };
        let batches = std::iter::repeat_with(next);
        Ok(Box::new(batches.take_while(|batch| {
            !batch.as_ref().is_ok_and(Vec::is_empty)
        })))
    }
}
