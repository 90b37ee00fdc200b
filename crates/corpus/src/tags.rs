//! `OK` and `BAD`, and the three ways to lay them out on a line.

use std::fmt;
use std::str::FromStr;

use postedit_files::quote;
use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::text::{is_space, split};

/// The quality of one word or gap.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Tag {
    /// Needs no change.
    Ok,
    /// A wrong word, or a gap where something is missing.
    Bad,
}

impl Tag {
    /// `Bad` if `bad`, else `Ok`.
    pub fn bad_if(bad: bool) -> Self {
        if bad { Self::Bad } else { Self::Ok }
    }

    /// Whether this is `Bad`.
    pub fn is_bad(self) -> bool {
        self == Self::Bad
    }

    /// `OK` or `BAD`.
    pub fn as_str(self) -> &'static str {
        if self.is_bad() { "BAD" } else { "OK" }
    }

    /// Reads a line of tags as it stands, whatever its layout.
    pub fn parse_line(line: &str) -> Result<Vec<Self>, Fault> {
        split(line).map(str::parse).collect()
    }

    /// Writes tags with spaces between them.
    pub fn join(tags: &[Self]) -> String {
        let names: Vec<_> = tags.iter().map(|tag| tag.as_str()).collect();
        names.join(" ")
    }
}

impl FromStr for Tag {
    type Err = Fault;

    /// Takes either letter case. `0` and `1` are refused: tools disagree on which is which.
    fn from_str(text: &str) -> Result<Self, Fault> {
        let mut both = [Self::Ok, Self::Bad].into_iter();
        both.find(|tag| text.eq_ignore_ascii_case(tag.as_str()))
            .ok_or_else(|| {
                Fault::new(
                    format!("{} is not a tag", quote(text)),
                    "tags are OK and BAD, with spaces between them",
                )
            })
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// How the tags of N words stand on a line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// N tags (WMT 2015–17).
    #[default]
    Words,
    /// 2N+1 tags: gap, word, gap, …, gap (WMT 2018–21).
    Gaps,
    /// N+1 tags, the last for `<EOS>`; an omission marks the token to its right (WMT 2022–23).
    Eos,
}

impl Layout {
    const ALL: [Self; 3] = [Self::Words, Self::Gaps, Self::Eos];

    /// The number of tags on the line of a segment of `words` words.
    pub fn tag_count(self, words: usize) -> usize {
        match self {
            Self::Words => words,
            Self::Gaps => 2 * words + 1,
            Self::Eos => words + 1,
        }
    }
}

impl FromStr for Layout {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        let mut all = Self::ALL.into_iter();
        all.find(|layout| text.eq_ignore_ascii_case(&layout.to_string()))
            .ok_or_else(|| {
                let problem = format!("{} is not a tag layout", quote(text));
                Fault::new(problem, "use words, gaps or eos")
            })
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Words => "words",
            Self::Gaps => "gaps",
            Self::Eos => "eos",
        })
    }
}

/// The tags of one MT segment, apart from any layout.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tags {
    /// One for each word.
    pub words: Vec<Tag>,
    /// One before each word and one after the last, where they are known.
    pub gaps: Option<Vec<Tag>>,
    /// The tag of `<EOS>`, where the tags came in that layout. There `words` also mark omissions,
    /// and the two cannot be told apart again.
    pub eos: Option<Tag>,
}

impl Tags {
    /// Tags for words and, optionally, for gaps.
    ///
    /// # Panics
    /// If there is not exactly one gap more than words.
    pub fn new(words: Vec<Tag>, gaps: Option<Vec<Tag>>) -> Self {
        let fits = |gaps: &Vec<Tag>| gaps.len() == words.len() + 1;
        assert!(gaps.as_ref().is_none_or(fits), "N words have N+1 gaps");
        let eos = None;
        Self { words, gaps, eos }
    }

    /// The tags in the order of a layout. Gaps that are not known are `OK`.
    pub fn to_layout(&self, layout: Layout) -> Vec<Tag> {
        let gap = |i: usize| self.gaps.as_ref().and_then(|gaps| gaps.get(i).copied());
        let last = gap(self.words.len()).or(self.eos).unwrap_or(Tag::Ok);
        let words = self.words.iter().enumerate();
        let pairs = words.map(|(i, &word)| [gap(i).unwrap_or(Tag::Ok), word]);
        match layout {
            Layout::Words => self.words.clone(),
            Layout::Gaps => pairs.flatten().chain([last]).collect(),
            Layout::Eos => pairs.map(|[a, b]| a.max(b)).chain([last]).collect(),
        }
    }

    /// The line for a `.tags` file.
    pub fn to_line(&self, layout: Layout) -> String {
        Tag::join(&self.to_layout(layout))
    }

    /// `tags` has a length that the layout allows.
    pub(crate) fn from_layout(mut tags: Vec<Tag>, layout: Layout) -> Self {
        match layout {
            Layout::Words => Self::new(tags, None),
            Layout::Gaps => {
                let every_other = |first| tags.iter().skip(first).step_by(2).copied().collect();
                Self::new(every_other(1), Some(every_other(0)))
            }
            Layout::Eos => Self {
                eos: tags.pop(),
                words: tags,
                gaps: None,
            },
        }
    }
}

/// Reads the lines of one tag file: recognises the layout from the counts, and holds every later
/// line to it.
#[derive(Debug, Clone, Default)]
pub struct TagReader {
    layout: Option<Layout>,
}

impl TagReader {
    pub(crate) fn with_layout(layout: Layout) -> Self {
        let layout = Some(layout);
        Self { layout }
    }

    /// The layout, once a segment with words has shown it.
    pub fn layout(&self) -> Option<Layout> {
        self.layout
    }

    /// Reads the tags of a segment that has `words` words, not counting `<EOS>`.
    pub fn read(&mut self, line: &str, words: usize) -> Result<Tags, Fault> {
        let tags = Tag::parse_line(line)?;
        let count = tags.len();
        let fits = |layout: &Layout| layout.tag_count(words) == count;
        let found = match self.layout {
            Some(layout) => Some(layout).filter(fits),
            None => Layout::ALL.into_iter().find(fits),
        };
        let Some(layout) = found else {
            // Tools differ on whether an empty segment has a gap.
            if count == 0 && words == 0 {
                let layout = self.layout.unwrap_or_default();
                return Ok(Tags::from_layout(vec![Tag::Ok], layout));
            }
            return Err(self.misfit(count, words));
        };
        if words > 0 {
            self.layout = Some(layout);
        }
        Ok(Tags::from_layout(tags, layout))
    }

    fn misfit(&self, tags: usize, words: usize) -> Fault {
        let expected = match self.layout {
            Some(layout) => format!(
                "this file's `{layout}` layout needs {}",
                layout.tag_count(words)
            ),
            None => format!(
                "the layouts need {words} (words), {} (gaps) or {} (eos)",
                Layout::Gaps.tag_count(words),
                Layout::Eos.tag_count(words)
            ),
        };
        Fault::new(
            format!("{tags} tags for {words} words, but {expected}"),
            "check that the tags were made for this MT, tokenised in this way",
        )
    }
}

/// A line without the `<EOS>` token that ends the MT in the data of WMT 2022–23.
pub fn strip_eos(line: &str) -> &str {
    match line.trim_end_matches(is_space).strip_suffix("<EOS>") {
        Some(rest) if rest.is_empty() || rest.ends_with(is_space) => {
            rest.trim_end_matches(is_space)
        }
        _ => line,
    }
}
