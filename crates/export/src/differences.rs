//! Where graphs answer otherwise than the model that they come from, and by how much on dev.

use postedit_core::{Result, json};
use postedit_corpus::{Lines, Record};
use postedit_model::{Estimate, Manifest, Model, Options, Review, Sources};
use postedit_neural::{Device, DeviceChoice, OnnxExport};
use serde_json::json;

use crate::examples;
use crate::source::Source;

/// Enough to show a difference of a few words in a thousand.
const MOST_SEGMENTS: usize = 1000;
const NOT_MEASURED: &str =
    "How much that matters was not measured: the model lies in no run, and was given no dev set.";

/// Takes from a model what its graphs cannot do, and says what that was.
pub(crate) fn strip(manifest: &mut Manifest) -> Vec<String> {
    let Some(tuning) = &mut manifest.tuning else {
        return Vec::new();
    };
    let (sources, mut lost) = (tuning.sources(), Vec::new());
    for (is_used, what) in [
        (sources.alt, "second opinions"),
        (sources.logprobs, "the engine's log-probabilities"),
        (sources.translator, "forced decoding by a translation model"),
    ] {
        lost.extend(is_used.then(|| format!("The export makes no use of {what}.")));
    }
    if sources.translator && manifest.gate.take().is_some() {
        lost.push("It has no gate, since the model's was calibrated with that.".to_owned());
    }
    tuning.translator = None;
    (tuning.variants).retain(|it| it.sources == Sources::default());
    let mut is_steered = tuning.steering.take().is_some();
    tuning.search = tuning.search.without_rescoring();
    for variant in &mut tuning.variants {
        variant.tuning.search = tuning.search;
        is_steered |= variant.tuning.steering.take().is_some();
    }
    if is_steered {
        lost.push("The export's estimates do not steer its corrections.".to_owned());
    }
    lost
}

/// The segments to measure on. Those of a run come with what the model made of them there.
pub(crate) struct Dev {
    records: Vec<Record>,
    stored: Vec<Review>,
}

impl Dev {
    pub(crate) fn new(source: &Source, given: &[Record]) -> Result<Self> {
        let mut dev = Self {
            records: given.iter().take(MOST_SEGMENTS).cloned().collect(),
            stored: Vec::new(),
        };
        let path = source.run().map(|run| run.join("outputs/dev.jsonl"));
        if let Some(path) = path.filter(|it| given.is_empty() && it.exists()) {
            for line in Lines::open_utf8(&path)?.take(MOST_SEGMENTS) {
                let review = serde_json::from_str(&line?);
                let review: Review = review.map_err(|error| json::damaged(&path, error))?;
                let mut record = Record::default();
                (record.src, record.mt) = (review.src.clone(), review.mt.clone());
                dev.records.push(record);
                dev.stored.push(review);
            }
        }
        Ok(dev)
    }

    /// Compares the model in `source` with the one that its graphs hold.
    pub(crate) fn compare(&self, source: &Source, exported: &Model) -> Result<String> {
        if self.records.is_empty() {
            return Ok(NOT_MEASURED.to_owned());
        }
        let original = Model::open(&source.folder, &Device::open(&DeviceChoice::Cpu)?)?;
        let mut options = Options::default();
        options.text = Some(original.text());
        // A run's outputs had the evidence of its corpus, which their texts alone lack.
        let has_evidence = !original.tuning().sources().fields().is_empty();
        let before = match has_evidence && !self.stored.is_empty() {
            true => self.stored.clone(),
            false => original.review(&self.records, &options)?,
        };
        let after = exported.review(&self.records, &options)?;

        let tags = |it: &Estimate| Vec::from_iter(it.words.iter().flatten().map(|word| word.tag));
        let (mut words, mut tagged, mut corrected, mut scores) = (0, 0, 0, 0.0);
        for (before, after) in before.iter().zip(&after) {
            let [old, new] = [before, after].map(|it| tags(&it.estimate));
            words += old.len();
            tagged += old.iter().zip(new).filter(|(old, new)| *old != new).count();
            corrected += usize::from(before.correction.text != after.correction.text);
            scores += (before.estimate.hter - after.estimate.hter).abs();
        }
        Ok(format!(
            "On {} segments of dev, that changes {tagged} of {words} word tags ({:.2}%), \
             {corrected} corrections, and the score by {:.4} on average.",
            after.len(),
            100.0 * tagged as f64 / words.max(1) as f64,
            scores / after.len() as f32,
        ))
    }

    /// For a beam search, which in Postedit is steered by attention that the graphs do not give.
    pub(crate) fn unspellable(&self, model: &Model, graphs: &OnnxExport) -> Result<String> {
        const WHAT: &str = "The export's beam search differs on an MT that has a character unknown \
            to the model, or that is read in pieces.";
        if self.records.is_empty() {
            return Ok(format!("{WHAT} {NOT_MEASURED}"));
        }
        let mut count = 0;
        for Record { src, mt, .. } in self.records.iter().filter(|it| !it.mt.trim().is_empty()) {
            let trace = json!(examples::trace(model, None, graphs, (src, mt))?);
            let [ids, sides] =
                ["input_ids", "token_type_ids"].map(|it| trace["inputs"][it].as_array());
            // The unknown subword and the MT's side are both number 0.
            let is_unknown = |(id, side): (&_, &_)| *id == json!(0) && *side == json!(0);
            let both = ids.zip(sides);
            count += usize::from(both.is_none_or(|(a, b)| a.iter().zip(b).any(is_unknown)));
        }
        let all = self.records.len();
        Ok(format!(
            "{WHAT} Of {all} segments of dev, {count} are such."
        ))
    }
}
