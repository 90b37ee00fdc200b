//! Results on their way to Python: the JSON that the command line writes.
//!
//! An estimate's words and gaps are nearly all of it, and reading them as JSON would cost Python a
//! good part of the time of tagging. They are made here instead.

use postedit_pipeline::corpus::{Fault, Tag};
use postedit_pipeline::{Estimate, Gap, Word};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, ffi, intern};
use serde::Serialize;

use crate::error::Result;

/// A result that holds an estimate. Python gets `(json, words, gaps, source)`.
pub(crate) struct Tagged {
    /// Without the three below.
    json: String,
    words: Option<Vec<Word>>,
    gaps: Option<Vec<Gap>>,
    source: Option<Vec<Word>>,
}

pub(crate) fn json(value: &impl Serialize) -> Result<String> {
    let unwritable = |error: serde_json::Error| Fault::new(error.to_string(), "use UTF-8 paths");
    Ok(serde_json::to_string(value).map_err(unwritable)?)
}

pub(crate) fn tagged<T: Serialize>(
    results: Vec<T>,
    estimate: impl Fn(&mut T) -> &mut Estimate,
) -> Result<Vec<Tagged>> {
    let split = |mut result: T| {
        let estimate = estimate(&mut result);
        Ok(Tagged {
            words: estimate.words.take(),
            gaps: estimate.gaps.take(),
            source: estimate.source.take(),
            json: json(&result)?,
        })
    };
    results.into_iter().map(split).collect()
}

pub(crate) fn into_python(py: Python, results: Vec<Tagged>) -> Result<Vec<Py<PyAny>>> {
    let module = py.import("postedit.results")?;
    let [word, gap] = [module.getattr("Word")?, module.getattr("Gap")?];
    let new = py.get_type::<PyTuple>().getattr("__new__")?;
    let named_tuple = |made: PyResult<_>| {
        let made: Bound<PyAny> = made?;
        // SAFETY: a tuple is an object of the garbage collector's. This one holds only strings and
        // numbers, so it can be in no cycle, and walking over millions of them would be wasted.
        unsafe { ffi::PyObject_GC_UnTrack(made.as_ptr().cast()) };
        Ok(made)
    };
    let words = |all: Vec<Word>| {
        let row = |it: Word| {
            (
                it.text,
                it.start,
                it.end,
                name(py, it.tag),
                widen(it.probability),
            )
        };
        let all = all.into_iter().map(|it| new.call1((&word, row(it))));
        PyList::new(py, all.map(named_tuple).collect::<PyResult<Vec<_>>>()?)
    };
    let gaps = |all: Vec<Gap>| {
        let row = |it: Gap| (it.offset, name(py, it.tag), widen(it.probability));
        let all = all.into_iter().map(|it| new.call1((&gap, row(it))));
        PyList::new(py, all.map(named_tuple).collect::<PyResult<Vec<_>>>()?)
    };
    let convert = |it: Tagged| {
        let [mt, source] = [it.words, it.source].map(|all| all.map(words).transpose());
        Ok((it.json, mt?, it.gaps.map(gaps).transpose()?, source?).into_py_any(py)?)
    };
    results.into_iter().map(convert).collect()
}

fn name(py: Python<'_>, tag: Tag) -> &Bound<'_, PyString> {
    match tag.is_bad() {
        true => intern!(py, "BAD"),
        false => intern!(py, "OK"),
    }
}

/// The number that JSON shows: 0.1, where a cast would give 0.10000000149.
fn widen(number: f32) -> f64 {
    let shown = serde_json::to_string(&number).unwrap_or_default();
    shown.parse().unwrap_or(number.into())
}
