//! A model folder, opened. Each call is one batch.

use std::path::PathBuf;
use std::sync::Arc;

use postedit_pipeline::corpus::{self, Logprobs, Record, strip_eos};
use postedit_pipeline::device::Device;
use postedit_pipeline::{self as pipeline, Guidance, Guided, Options};
use pyo3::prelude::*;

use crate::error::{Result, at, choice};
use crate::results::{into_python, json, tagged};
use crate::threads::{detached, interruptible};

#[pyclass(frozen, module = "postedit._native")]
pub(crate) struct Model(pipeline::Model);

#[pyclass(frozen, module = "postedit._native")]
pub(crate) struct Glossary(Arc<corpus::Glossary>);

/// As `_Batch` in `model.py`.
#[derive(FromPyObject)]
struct Batch {
    /// The segments that came before it, for errors to count by.
    first: usize,
    src: Vec<String>,
    mt: Vec<String>,
    alt: Vec<String>,
    logprobs: Vec<String>,
}

/// As `_Options` in `model.py`, which has checked the numbers.
#[derive(FromPyObject)]
struct Choices {
    caution: Option<f32>,
    samples: Option<usize>,
    beam: Option<usize>,
    nbest: usize,
    text: Option<String>,
    major: Option<f32>,
}

/// A risk and a tolerance.
type Gating = (f64, Option<f32>);

#[pymethods]
impl Model {
    #[new]
    fn open(
        py: Python,
        folder: PathBuf,
        device: &str,
        label: Option<&str>,
        protect: Vec<String>,
    ) -> Result<Self> {
        detached(py, || {
            let model = pipeline::Model::open(folder, &open_device(device)?)?;
            let model = label.map_or(Ok(model.clone()), |label| model.with_label(label))?;
            Ok(Self(model.protecting(&protect)?))
        })
    }

    #[getter]
    fn corrects(&self) -> bool {
        self.0.corrects()
    }

    #[getter]
    fn learns(&self) -> bool {
        self.0.learns()
    }

    #[getter]
    fn caution(&self) -> Option<f32> {
        self.0.tuning().caution
    }

    /// The fields of evidence that it was trained with.
    #[getter]
    fn evidence(&self) -> Vec<String> {
        let fields = self.0.tuning().sources().fields();
        fields.iter().map(ToString::to_string).collect()
    }

    fn correct(
        &self,
        py: Python,
        batch: Batch,
        choices: Choices,
        terms: Option<&Glossary>,
    ) -> Result<Vec<String>> {
        let (model, options) = (self.0.clone(), choices.options()?);
        let terms = terms.map(|it| Arc::clone(&it.0));
        interruptible(py, move || {
            let records = batch.records()?;
            let corrections = match terms {
                None => model.correct(&records, &options)?,
                Some(terms) => {
                    let mut guidance = Guidance::default();
                    guidance.terms = Some(&terms);
                    let segments = Vec::from_iter(records.iter().map(guided));
                    model.correct_guided(&segments, &guidance, &options)?
                }
            };
            corrections.iter().map(json).collect()
        })
    }

    fn estimate(
        &self,
        py: Python,
        batch: Batch,
        choices: Choices,
        gating: Option<Gating>,
    ) -> Result<Vec<Py<PyAny>>> {
        let (model, options) = (self.0.clone(), choices.options()?);
        let estimates = interruptible(py, move || {
            let Some((risk, tolerance)) = gating else {
                return tagged(model.estimate(&batch.records()?, &options)?, |it| it);
            };
            let policy = model.policy(risk, tolerance, &options)?;
            let gated = model.estimate_gated(&batch.texts(), &policy, &options)?;
            tagged(gated, |it| &mut it.estimate)
        });
        into_python(py, estimates?)
    }

    fn review(&self, py: Python, batch: Batch, choices: Choices) -> Result<Vec<Py<PyAny>>> {
        let (model, options) = (self.0.clone(), choices.options()?);
        let reviews = interruptible(py, move || {
            let reviews = model.review(&batch.records()?, &options)?;
            tagged(reviews, |it| &mut it.estimate)
        });
        into_python(py, reviews?)
    }

    fn route(
        &self,
        py: Python,
        batch: Batch,
        choices: Choices,
        gating: Gating,
    ) -> Result<Vec<String>> {
        let (model, options) = (self.0.clone(), choices.options()?);
        interruptible(py, move || {
            let policy = model.policy(gating.0, gating.1, &options)?;
            let routed = model.route(&batch.texts(), &policy, &options)?;
            routed.iter().map(json).collect()
        })
    }

    fn learn(
        &self,
        py: Python,
        triplets: Vec<(String, String, String)>,
        choices: Choices,
    ) -> Result<String> {
        detached(py, || json(&self.0.learn(&triplets, &choices.options()?)?))
    }
}

#[pymethods]
impl Glossary {
    #[new]
    fn read(py: Python, path: PathBuf) -> Result<Self> {
        let glossary = detached(py, || Ok(corpus::Glossary::read(path, Default::default())?));
        Ok(Self(Arc::new(glossary?)))
    }

    #[staticmethod]
    fn of(terms: Vec<(String, String)>) -> Result<Self> {
        let mut glossary = corpus::Glossary::default();
        for (source, target) in terms {
            let inserted = glossary.insert(&source, &target);
            inserted.map_err(|fault| fault.after(format_args!("terms[{source:?}]: ")))?;
        }
        Ok(Self(Arc::new(glossary)))
    }
}

#[pyfunction]
pub(crate) fn create_online(
    py: Python,
    folder: PathBuf,
    text: Option<&str>,
    after: Option<PathBuf>,
    device: &str,
) -> Result<()> {
    detached(py, || {
        let (text, device) = (choice("text", text)?, open_device(device)?);
        let after = after.as_deref().map(|model| (model, &device));
        pipeline::Model::create_online(folder, text.unwrap_or_default(), after)?;
        Ok(())
    })
}

pub(crate) fn open_device(name: &str) -> Result<Device> {
    let choice = choice("device", Some(name))?;
    Ok(Device::open(&choice.unwrap_or_default())?)
}

fn guided(record: &Record) -> Guided<'_> {
    let mut segment = Guided::new(&record.src, &record.mt, None);
    segment.alt = record.alt.as_deref();
    segment
}

impl Batch {
    fn texts(&self) -> Vec<(&String, &String)> {
        self.src.iter().zip(&self.mt).collect()
    }

    fn records(self) -> Result<Vec<Record>> {
        let (mut alt, mut logprobs) = (self.alt.into_iter(), self.logprobs.into_iter());
        let record = |((src, mt), index): ((String, String), usize)| {
            let mut record = Record::default();
            record.alt = alt.next().filter(|it| !it.trim().is_empty());
            record.logprobs = Logprobs::parse(&logprobs.next().unwrap_or_default(), strip_eos(&mt))
                .map_err(at("logprobs", index))?;
            (record.src, record.mt) = (src, mt);
            Ok(record)
        };
        let segments = self.src.into_iter().zip(self.mt);
        segments.zip(self.first..).map(record).collect()
    }
}

impl Choices {
    fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        (options.caution, options.samples) = (self.caution, self.samples);
        (options.beam, options.nbest, options.major) = (self.beam, self.nbest, self.major);
        options.text = choice("text", self.text.as_deref())?;
        Ok(options)
    }
}
