//! What quality estimation found in a segment, on its way into a file.

use std::ops::Range;

use serde_json::{Value, json};

/// The name under which a file holds what we added, and by which we know it again.
pub(crate) const AUTHOR: &str = "postedit";

/// A segment's score, error spans and verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Assessment {
    /// What the score measures, such as `HTER`.
    pub name: String,
    /// The score.
    pub score: f32,
    /// From 0 for the worst to 1 for the best, if the score can be put that way.
    pub confidence: Option<f32>,
    /// Each span in Unicode code points of the record's MT, and whether it is major.
    pub spans: Vec<(Range<usize>, bool)>,
    /// Whether the segment may skip review, if a gate was asked.
    pub accept: Option<bool>,
    /// The names of its critical errors.
    pub critical: Vec<String>,
}

pub(crate) fn severity(is_major: bool) -> &'static str {
    if is_major { "major" } else { "minor" }
}

impl Assessment {
    /// One line for a translator to read: `HTER 0.18; review; major: "der"`.
    pub(crate) fn summary(&self, target: &str) -> String {
        let mut parts = vec![format!("{} {:.2}", self.name, self.score)];
        let verdict = |accept| if accept { "accept" } else { "review" }.to_owned();
        parts.extend(self.accept.map(verdict));
        parts.extend(self.critical.iter().map(|it| format!("critical: {it}")));
        let letters = Vec::from_iter(target.chars().map(|c| if c.is_control() { ' ' } else { c }));
        for (span, is_major) in &self.spans {
            let words = String::from_iter(letters.get(span.clone()).unwrap_or_default());
            parts.push(format!("{}: \"{words}\"", severity(*is_major)));
        }
        parts.join("; ")
    }

    /// With the keys that `estimate` writes.
    pub(crate) fn json(&self) -> Value {
        let span = |(span, is_major): &(Range<usize>, bool)| json!({"start": span.start, "end": span.end, "severity": severity(*is_major)});
        let score = (f64::from(self.score) * 1e4).round() / 1e4;
        let spans = Vec::from_iter(self.spans.iter().map(span));
        let mut json = json!({self.name.to_lowercase(): score, "spans": spans});
        if let Some(accept) = self.accept {
            json["accept"] = accept.into();
        }
        if !self.critical.is_empty() {
            json["critical"] = self.critical.clone().into();
        }
        json
    }
}
