//! The scores of `score ape` and `score qe`, of lists whose lengths Python has checked.

use postedit_pipeline::corpus::{Form, Record, Segment, TagReader, strip_eos};
use postedit_pipeline::labels::Labels;
use postedit_pipeline::metrics::Case;
use postedit_pipeline::scores::{Comparer, QeScores, scorer_of};
use pyo3::prelude::*;

use crate::error::{Result, at, choice};
use crate::results::json;
use crate::threads::detached;

#[pyfunction]
pub(crate) fn score_ape(
    py: Python,
    hyp: Vec<String>,
    references: Vec<Vec<String>>,
    mt: Option<Vec<String>>,
    text: Option<&str>,
    tokenize: Option<&str>,
    ignore_case: bool,
) -> Result<String> {
    detached(py, || {
        let references = Vec::from_iter(references.iter().map(|all| borrow(all)));
        let firsts = references.iter().filter_map(|all| all.first().copied());
        let text = choice("text", text)?.unwrap_or_else(|| Form::detect_all(firsts.clone()));
        let mut scorer = scorer_of(text, choice("tokenize", tokenize)?, firsts);
        if ignore_case {
            scorer.case = Case::Insensitive;
        }
        let mut comparer = Comparer::new(references, text);
        comparer.scorer = scorer;
        let mt = mt.as_deref().map(borrow);
        json(&comparer.rank(mt.as_deref(), &[("hyp", borrow(&hyp))])?)
    })
}

/// As `_Labels` in `scores.py`. A list is empty if that kind of label is not known.
#[derive(FromPyObject)]
pub(crate) struct Side {
    /// The argument that has the tags.
    name: String,
    tags: Vec<String>,
    scores: Vec<f64>,
    pe: Vec<String>,
}

#[pyfunction]
pub(crate) fn score_qe(
    py: Python,
    mt: Vec<String>,
    predicted: Side,
    gold: Side,
    text: Option<&str>,
    case: &str,
) -> Result<String> {
    detached(py, || {
        let form = choice("text", text)?.unwrap_or_else(|| Form::detect_all(&mt));
        let case = choice("case", Some(case))?.unwrap_or_default();
        let labels = |side: Side| -> Result<Vec<Labels>> {
            let mut reader = TagReader::default();
            let of_segment = |(index, mt): (usize, &String)| {
                let mut record = Record::default();
                record.mt = strip_eos(mt).to_owned();
                record.pe = side.pe.get(index).map(|pe| strip_eos(pe).to_owned());
                record.score = side.scores.get(index).copied();
                if let Some(line) = side.tags.get(index) {
                    let tags = reader.read(line, Segment::new(&record.mt, form).len());
                    record.tags = Some(tags.map_err(at(&side.name, index))?);
                }
                Ok(Labels::of(&record, form, case))
            };
            mt.iter().enumerate().map(of_segment).collect()
        };
        json(&QeScores::new(&labels(predicted)?, &labels(gold)?)?)
    })
}

fn borrow(lines: &[String]) -> Vec<&str> {
    lines.iter().map(|line| strip_eos(line)).collect()
}
