//! The segments of a document, as MT or as post-edits.

use std::collections::{HashMap, VecDeque};

use postedit_files::Result;

use crate::passage::Segment;
use crate::{Document, Kind, UnitId};

/// A segment's ids and its source: what is the same in a job before and after its work.
type Key = (Option<String>, String, Option<String>, String);

/// What the targets are read as.
pub enum Targets {
    /// MT: those that the document's [`Selection`](crate::Selection) takes.
    Mt,
    /// Human translations.
    Translations,
    /// Post-edits of the proposals beside them.
    PostEdits,
    /// Post-edits of this MT.
    PostEditsOf(HashMap<Key, VecDeque<String>>),
}

impl Targets {
    /// Post-edits of the targets of the file that was sent out.
    pub fn post_edits_of(sent: Document) -> Result<Self> {
        let mut mt = HashMap::<Key, VecDeque<String>>::new();
        for passage in sent.passages {
            let segments = passage?.segments().into_iter();
            for segment in segments.filter(|it| sent.selection.takes(it)) {
                let same = mt.entry(key(&segment)).or_default();
                same.push_back(segment.target.accepted);
            }
        }
        Ok(Self::PostEditsOf(mt))
    }
}

fn key(Segment { id, source, .. }: &Segment) -> Key {
    let id = id.clone();
    (id.context, id.unit, id.segment, source.accepted.clone())
}

/// One segment. The text that its [`Targets`] do not give is empty.
pub struct Unit {
    /// The line of its target, from 1.
    pub line: u64,
    /// What tells it from the others.
    pub id: UnitId,
    /// The source.
    pub src: String,
    /// The MT.
    pub mt: String,
    /// The post-edit, or the human translation.
    pub pe: String,
}

/// Streams the segments of a document.
pub struct Reader {
    document: Document,
    targets: Targets,
    ready: VecDeque<Unit>,
}

impl Reader {
    /// Reads nothing yet.
    pub fn new(document: Document, targets: Targets) -> Self {
        Self {
            document,
            targets,
            ready: VecDeque::new(),
        }
    }

    /// Whether any is left.
    pub fn has_units(&mut self) -> Result<bool> {
        while self.ready.is_empty()
            && let Some(passage) = self.document.passages.next()
        {
            for segment in passage?.segments() {
                let unit = self.unit(segment);
                self.ready.extend(unit);
            }
        }
        Ok(!self.ready.is_empty())
    }

    /// The next one.
    pub fn next_unit(&mut self) -> Result<Option<Unit>> {
        self.has_units()?;
        Ok(self.ready.pop_front())
    }

    fn unit(&mut self, mut segment: Segment) -> Option<Unit> {
        let status = segment.status;
        let is_finished = status.is_locked || status.is_confirmed || !status.is_draft;
        let (mt, is_wanted) = match &mut self.targets {
            Targets::Mt => {
                return self.document.selection.takes(&segment).then(|| Unit {
                    line: segment.line,
                    id: segment.id,
                    src: segment.source.shown,
                    mt: segment.target.shown,
                    pe: String::new(),
                });
            }
            _ if status.is_excluded || !segment.target.has_words => return None,
            // A fuzzy entry is often the translation of another source.
            Targets::Translations => (
                String::new(),
                is_finished || self.document.kind() != Kind::Po,
            ),
            Targets::PostEdits => (segment.proposal.take()?, is_finished),
            Targets::PostEditsOf(sent) => (sent.get_mut(&key(&segment))?.pop_front()?, is_finished),
        };
        is_wanted.then_some(Unit {
            line: segment.line,
            id: segment.id,
            src: segment.source.accepted,
            mt,
            pe: segment.target.accepted,
        })
    }
}
