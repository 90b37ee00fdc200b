//! An edit, and the reason for it.

use postedit_corpus::Edit;
use serde::{Deserialize, Serialize};

/// An edit that the decoder chose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// The change, in words of the MT.
    pub edit: Edit,
    /// How likely it is to help rather than harm.
    pub confidence: f32,
    /// What it follows, with that rule's record.
    pub rule: Rule,
}

/// A replacement that was learned from post-edits, with its record on them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    /// The MT words that it matches, with a space between each two. Some may be only context.
    pub from: String,
    /// What it puts in their place.
    pub to: String,
    /// The source words that `from` must translate, if the rule asks for any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// How often it brought MT nearer to its post-edit.
    pub helped: u32,
    /// How often it took MT further away.
    pub harmed: u32,
}

impl Rule {
    /// A rule that looks at the MT alone.
    pub fn new(from: &[impl AsRef<str>], to: &[impl AsRef<str>], helped: u32, harmed: u32) -> Self {
        Self {
            from: Vec::from_iter(from.iter().map(AsRef::as_ref)).join(" "),
            to: Vec::from_iter(to.iter().map(AsRef::as_ref)).join(" "),
            source: None,
            helped,
            harmed,
        }
    }
}
