//! What all formats have in common: passages, their segments, and which of those are worked on.

use postedit_files::Result;
use serde::Serialize;

use crate::Assessment;

/// What tells a segment from the others of its file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UnitId {
    /// The `<file>` of XLIFF, of which a document may have several: its `original`, or its `id`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub original: Option<String>,
    /// The `msgctxt` of PO.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub context: Option<String>,
    /// The unit's `id` in XLIFF, the `msgid` in PO, and the keys joined by dots in JSON.
    pub unit: String,
    /// The sentence of a unit that has several, or the number of a plural form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment: Option<String>,
}

/// What a document is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Changing its MT: the targets that nobody has confirmed. In PO those are the fuzzy ones.
    #[default]
    Correcting,
    /// Judging it: the same, but in PO all that are translated.
    Estimating,
    /// Translating: the targets that are empty.
    Filling,
    /// A person's work on it: those to correct, and those to translate.
    Editing,
}

impl Purpose {
    pub(crate) fn fills(self) -> bool {
        matches!(self, Self::Filling | Self::Editing)
    }
}

/// Which segments are worked on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// What for.
    pub purpose: Purpose,
    /// Whether those that a person has confirmed are too. Locked ones never are.
    pub confirmed: bool,
}

/// What a file says about a segment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Status {
    /// It is not to be translated.
    pub(crate) is_excluded: bool,
    pub(crate) is_locked: bool,
    /// A person has confirmed or approved it.
    pub(crate) is_confirmed: bool,
    /// It is shown to users, so a person may have written it: in PO, it is not fuzzy.
    pub(crate) is_in_use: bool,
    /// It is said to be unfinished, and so is no post-edit.
    pub(crate) is_draft: bool,
}

/// A source or a target.
pub(crate) struct Text {
    /// As a model gets it.
    pub(crate) shown: String,
    /// As it reads once its tracked changes are accepted.
    pub(crate) accepted: String,
    pub(crate) has_words: bool,
}

impl Text {
    pub(crate) fn plain(text: &str) -> Self {
        Self {
            shown: text.to_owned(),
            accepted: text.to_owned(),
            has_words: !text.trim().is_empty(),
        }
    }
}

pub(crate) struct Segment {
    pub(crate) line: u64,
    pub(crate) id: UnitId,
    pub(crate) source: Text,
    pub(crate) target: Text,
    /// The MT that the target was made from, if the file has kept it.
    pub(crate) proposal: Option<String>,
    pub(crate) status: Status,
}

impl Selection {
    pub(crate) fn takes(self, segment: &Segment) -> bool {
        let Segment { status, target, .. } = segment;
        let (is_wanted, is_confirmed) = match self.purpose {
            Purpose::Editing => {
                let takes = |purpose| Self { purpose, ..self }.takes(segment);
                return takes(Purpose::Correcting) || takes(Purpose::Filling);
            }
            Purpose::Correcting => (target.has_words, status.is_confirmed || status.is_in_use),
            Purpose::Estimating => (target.has_words, status.is_confirmed),
            Purpose::Filling => {
                let is_empty = target.shown.trim().is_empty() && segment.source.has_words;
                (is_empty, status.is_confirmed)
            }
        };
        is_wanted && !status.is_excluded && !status.is_locked && (self.confirmed || !is_confirmed)
    }
}

/// A stretch of a file: a unit with its segments, or what lies between units.
pub(crate) trait Passage: Send {
    /// As they were read. The other methods take an index among these, each at most once.
    fn segments(&self) -> Vec<Segment>;

    /// False, with nothing changed, if the format cannot hold this text in this place.
    fn set_target(&mut self, index: usize, text: &str) -> bool;

    fn assess(&mut self, index: usize, assessment: &Assessment);

    /// Says that a person has translated it, as far as the format can.
    fn confirm(&mut self, _index: usize) {}

    /// As it is to be written. Once it has changed, earlier assessments are left out.
    fn into_text(self: Box<Self>) -> String;
}

pub(crate) type Passages = Box<dyn Iterator<Item = Result<Box<dyn Passage>>> + Send>;

/// Text without segments.
impl Passage for String {
    fn segments(&self) -> Vec<Segment> {
        Vec::new()
    }

    fn set_target(&mut self, _: usize, _: &str) -> bool {
        false
    }

    fn assess(&mut self, _: usize, _: &Assessment) {}

    fn into_text(self: Box<Self>) -> String {
        *self
    }
}
