//! How likely an edit is to help. The decoder's scores have no scale, so dev gives them one.

use postedit_corpus::Edit;
use postedit_metrics::{Case, ter};
use serde::{Deserialize, Serialize};

use super::{Example, Hypothesis, Rules};
use crate::text::Text;
use crate::trust::{IDLE_WEIGHT, Trust, probability};

const FEATURES: usize = 7;

/// What speaks for an edit.
pub(super) struct Signs {
    /// By how much the decoder prefers it to leaving its words alone.
    margin: f32,
    /// How often its rule helped, harmed, and did neither.
    record: [f32; 3],
    inserts: bool,
    deletes: bool,
}

impl Signs {
    pub(super) fn new(edit: &Edit, margin: f32, record: [f32; 3]) -> Self {
        Self {
            margin,
            record,
            inserts: edit.words.len() > edit.span.len(),
            deletes: edit.words.len() < edit.span.len(),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Confidence {
    /// The mean margin on dev.
    unit: f32,
    trust: Trust,
}

impl Default for Confidence {
    fn default() -> Self {
        Self {
            unit: 1.0,
            trust: Trust::new(FEATURES),
        }
    }
}

impl Confidence {
    pub(super) fn of(&self, signs: &Signs) -> f32 {
        probability(self.trust.log_odds(&self.features(signs)))
    }

    fn features(&self, signs: &Signs) -> [f32; FEATURES] {
        let [helped, harmed, idle] = signs.record.map(f32::ln_1p);
        let margin = 3.0 * (signs.margin / self.unit).ln_1p();
        let (inserts, deletes) = (signs.inserts.into(), signs.deletes.into());
        [2.0, margin, helped, harmed, idle, inserts, deletes]
    }
}

impl Rules {
    /// Fits the confidence of edits to what they did on dev: to each triplet with its list, as
    /// [`Self::search`] found it and any reranker left it.
    pub fn calibrate(&mut self, dev: &[Example], lists: &[Vec<Hypothesis>]) {
        let mut outcomes = Vec::new();
        for (Example { query, pe }, list) in dev.iter().zip(lists) {
            let mt = Text::of(&query.mt);
            let edits = |words: &[&str]| ter(words, pe, Case::Sensitive).edits;
            for (edit, _, signs) in self.choose(query, list) {
                let edited = mt.with(&edit.span, &Text::of(&edit.words).words);
                outcomes.push((signs, edits(&edited).cmp(&edits(&mt.words))));
            }
        }
        let mut confidence = Confidence::default();
        let margins: f32 = outcomes.iter().map(|(signs, _)| signs.margin).sum();
        if margins > 0.0 {
            confidence.unit = margins / outcomes.len() as f32;
        }
        for (signs, outcome) in outcomes {
            let weight = if outcome.is_eq() { IDLE_WEIGHT } else { 1.0 };
            let features = confidence.features(&signs);
            confidence.trust.learn(&features, outcome.is_lt(), weight);
        }
        self.learned.confidence = confidence;
    }
}
