//! A request once it is understood: what is to be done, and to which segments.

use std::sync::Arc;

use postedit_pipeline::corpus::{Form, Glossary, Logprobs};
use postedit_pipeline::{Change, Input};

use crate::models::Version;

/// What is done to segments. Each is posted to a path of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Action {
    #[default]
    Correct,
    Estimate,
    Apply,
    Translate,
    Learn,
    Complete,
    Lookup,
}

impl Action {
    pub(crate) const ALL: [Self; 7] = [
        Self::Correct,
        Self::Estimate,
        Self::Apply,
        Self::Translate,
        Self::Learn,
        Self::Complete,
        Self::Lookup,
    ];

    /// Whether it is for a person at work. `/v1/info` lists those apart.
    pub(crate) fn is_aid(self) -> bool {
        matches!(self, Self::Complete | Self::Lookup)
    }

    pub(crate) fn path(self) -> &'static str {
        match self {
            Self::Correct => "/v1/correct",
            Self::Estimate => "/v1/estimate",
            Self::Apply => "/v1/apply",
            Self::Translate => "/v1/translate",
            Self::Learn => "/v1/learn",
            Self::Complete => "/v1/complete",
            Self::Lookup => "/v1/lookup",
        }
    }
}

/// All that shapes a result but the segment itself. Only equal tasks share a batch.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Task {
    pub(crate) action: Action,
    /// The version that was serving when the request came.
    pub(crate) model: Option<Arc<Version>>,
    pub(crate) label: Option<String>,
    pub(crate) caution: Option<f32>,
    pub(crate) samples: Option<usize>,
    pub(crate) text: Option<Form>,
    pub(crate) major: Option<f32>,
    pub(crate) risk: Option<f64>,
    pub(crate) tolerance: Option<f32>,
    pub(crate) markup: bool,
    pub(crate) terms: Option<Terms>,
    pub(crate) stems: bool,
    pub(crate) inflect: bool,
}

#[derive(Clone)]
pub(crate) struct Terms(pub(crate) Arc<Glossary>);

impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        self.0.terms() == other.0.terms()
    }
}

/// What its action does not need is empty.
#[derive(Clone, Default)]
pub(crate) struct Segment {
    /// The client's own, as JSON.
    pub(crate) id: Option<String>,
    pub(crate) src: String,
    pub(crate) mt: String,
    pub(crate) pe: String,
    pub(crate) doc: Option<String>,
    pub(crate) prefix: String,
    pub(crate) tags: Option<String>,
    pub(crate) alt: String,
    pub(crate) logprobs: Option<Logprobs>,
    pub(crate) edits: Vec<Change>,
    /// The work that it makes, in ordinary sentences: at least 1.
    pub(crate) weight: usize,
}

impl Input for &Segment {
    fn src(&self) -> &str {
        &self.src
    }

    fn mt(&self) -> &str {
        &self.mt
    }

    fn alt(&self) -> Option<&str> {
        Some(self.alt.as_str()).filter(|alt| !alt.is_empty())
    }

    fn logprobs(&self) -> Option<&Logprobs> {
        self.logprobs.as_ref()
    }
}
