//! A copy of a document, with new targets or with assessments.

use std::collections::VecDeque;
use std::io::Write;
use std::mem;
use std::path::Path;

use postedit_files::{Encoding, Error, Fault, Output, Result};

use crate::passage::Passage;
use crate::{Assessment, Document, Selection};

/// Copies XLIFF, PO or a JSON catalogue byte for byte, in its own encoding, but for what changes.
///
/// Give it a [`target`](Self::target) or an [assessment](Self::assess) for each record that a
/// `Corpus` reads from the same file.
#[must_use = "the file appears only on `finish`"]
pub struct DocumentWriter {
    document: Document,
    output: Output,
    passage: Box<dyn Passage>,
    /// The segments of that passage that are still to come: the index and the old target of each.
    waiting: VecDeque<(usize, String)>,
}

impl DocumentWriter {
    /// Starts a corrected copy of XLIFF or PO, which is read a second time and so cannot be a pipe.
    pub fn new(input: impl AsRef<Path>, encoding: Encoding, output: Output) -> Result<Self> {
        let document = Document::open(input.as_ref(), encoding, Selection::default())?;
        Self::of(document, output)
    }

    #[doc(hidden)]
    pub fn of(document: Document, output: Output) -> Result<Self> {
        let mark = if document.is_marked { "\u{feff}" } else { "" };
        Ok(Self {
            passage: Box::new(mark.to_owned()),
            document,
            output,
            waiting: VecDeque::new(),
        })
    }

    /// Sets the next segment's target, and says whether it was taken. Text that loses, doubles or
    /// crosses the inline tags, or that the file cannot hold, is not: the old one stays.
    pub fn target(&mut self, text: &str) -> Result<bool> {
        let (index, old) = self.next_segment()?.ok_or_else(|| self.changed())?;
        Ok(old == text || self.passage.set_target(index, text))
    }

    /// As [`target`](Self::target), and marks the segment as translated by a person. A unit whose
    /// segments share one state gets it once they all are.
    pub fn confirm(&mut self, text: &str) -> Result<bool> {
        let (index, old) = self.next_segment()?.ok_or_else(|| self.changed())?;
        let is_taken =
            !text.trim().is_empty() && (old == text || self.passage.set_target(index, text));
        if is_taken {
            self.passage.confirm(index);
        }
        Ok(is_taken)
    }

    /// Writes an assessment beside the next segment, in the place of any earlier one.
    pub fn assess(&mut self, assessment: &Assessment) -> Result<()> {
        let (index, _) = self.next_segment()?.ok_or_else(|| self.changed())?;
        self.passage.assess(index, assessment);
        Ok(())
    }

    /// Copies the rest and finishes the output. Fails if a segment has been given nothing.
    pub fn finish(mut self) -> Result<()> {
        if self.next_segment()?.is_some() {
            return Err(self.changed());
        }
        self.output.finish()
    }

    /// Copies all that lies before the passage of the next segment.
    fn next_segment(&mut self) -> Result<Option<(usize, String)>> {
        while self.waiting.is_empty() {
            let text = mem::replace(&mut self.passage, Box::new(String::new())).into_text();
            let written = self.output.write_all(&self.document.encoding.encode(&text));
            written.map_err(|cause| self.output.error(cause))?;
            let Some(passage) = self.document.passages.next() else {
                break;
            };
            self.passage = passage?;
            let segments = self.passage.segments().into_iter().enumerate();
            let taken = segments.filter(|(_, it)| self.document.selection.takes(it));
            self.waiting = taken.map(|(index, it)| (index, it.target.shown)).collect();
        }
        Ok(self.waiting.pop_front())
    }

    fn changed(&self) -> Error {
        let problem = "the file's segments are not those that were read";
        Fault::new(problem, "leave it unchanged until the run ends").in_file(self.document.path())
    }
}
