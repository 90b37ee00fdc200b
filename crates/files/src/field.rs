//! The fields of a corpus, and the names of their files.

use std::fmt;
use std::path::{Path, PathBuf};

/// One of the files of a corpus, or one of its columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Field {
    /// The source: `.src` or `.source`.
    Src,
    /// The machine translation: `.mt` or `.target`.
    Mt,
    /// The post-edit, or the human translation of parallel text: `.pe` or `.ref`.
    Pe,
    /// Tags of the MT in any layout: `.tags` or `.target_tags`.
    Tags,
    /// Tags of the source's words: `.source_tags` or `.src_tags`.
    SourceTags,
    /// A sentence score: `.hter` or `.score`.
    Score,
    /// Links from source to MT words: `.align`, `.alignments` or `.src-mt.alignments`.
    Alignment,
    /// The id of the segment's document: `.doc`.
    Doc,
    /// A second opinion, such as another engine's translation: `.alt`. It is read only if
    /// asked for, by `ReadOptions::also`.
    Alt,
    /// The engine's log-probabilities of the MT: `.logprobs`. It is read only if asked for.
    Logprobs,
    /// The MT's error spans as a JSON list: `.error_spans`. They are read only if asked for, or
    /// from a published file of annotations.
    ErrorSpans,
    /// The segment's id: `.id`. It is read only if asked for.
    Id,
    /// The system that made the MT: `.system`. It is read only if asked for.
    System,
    /// The time that the post-edit took: `.seconds`. It is read only if asked for.
    Seconds,
}

impl Field {
    #[doc(hidden)]
    pub const ALL: [Self; 8] = [
        Self::Src,
        Self::Mt,
        Self::Pe,
        Self::Tags,
        Self::SourceTags,
        Self::Score,
        Self::Alignment,
        Self::Doc,
    ];

    /// Users' corpora may have such files and columns with other meanings, so these are read only
    /// if asked for. A segment may lack them.
    #[doc(hidden)]
    pub const OPTIONAL: [Self; 6] = [
        Self::Alt,
        Self::Logprobs,
        Self::ErrorSpans,
        Self::Id,
        Self::System,
        Self::Seconds,
    ];

    /// Those that are looked for: the usual ones, and the optional ones among `asked`.
    #[doc(hidden)]
    pub fn sought(asked: Option<&[Self]>) -> impl Iterator<Item = Self> {
        let is_asked = move |field: &Self| asked.is_some_and(|asked| asked.contains(field));
        let optional = Self::OPTIONAL.into_iter().filter(is_asked);
        Self::ALL.into_iter().chain(optional)
    }

    /// The names of its column, without case or punctuation, the plainest first. A `target` is the MT
    /// unless another column is; then it is the human translation.
    #[doc(hidden)]
    pub fn usual_names(self) -> &'static str {
        match self {
            Self::Src => "src source sourcetext sourcesegment original",
            Self::Mt => {
                "mt machinetranslation mttext mtoutput hyp hypothesis target tgt targettext translation"
            }
            Self::Pe => "pe postedit postedited postedition petext ref reference target tgt",
            Self::Tags => "tags mttags targettags wordtags",
            Self::SourceTags => "sourcetags srctags",
            Self::Score => "hter score zmean zscore",
            Self::Alignment => "align alignment alignments",
            Self::Doc => "doc docid document",
            Self::Alt => "alt",
            Self::Logprobs => "logprobs",
            Self::ErrorSpans => "errorspans esaspans",
            Self::Id => "id segmentid segid",
            Self::System => "system systemid",
            Self::Seconds => "seconds",
        }
    }

    /// The endings of its file's name, the usual one first.
    #[doc(hidden)]
    pub fn suffixes(self) -> &'static [&'static str] {
        match self {
            Self::Src => &["src", "source"],
            Self::Mt => &["mt", "target"],
            Self::Pe => &["pe", "ref"],
            Self::Tags => &["tags", "target_tags"],
            Self::SourceTags => &["source_tags", "src_tags"],
            Self::Score => &["hter", "score"],
            Self::Alignment => &["align", "src-mt.alignments", "alignments"],
            Self::Doc => &["doc"],
            Self::Alt => &["alt"],
            Self::Logprobs => &["logprobs"],
            Self::ErrorSpans => &["error_spans"],
            Self::Id => &["id"],
            Self::System => &["system"],
            Self::Seconds => &["seconds"],
        }
    }
}

impl fmt::Display for Field {
    /// The usual ending of its file's name, without the dot.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.suffixes()[0])
    }
}

/// The prefix of a file that is named as part of a corpus.
#[doc(hidden)]
pub fn prefix_of(path: &Path) -> Option<PathBuf> {
    let name = path.to_str()?;
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let mut suffixes = Field::ALL.iter().flat_map(|field| field.suffixes());
    let prefix = suffixes.find_map(|suffix| name.strip_suffix(suffix)?.strip_suffix('.'));
    prefix.map(PathBuf::from)
}
