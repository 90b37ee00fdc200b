//! Text of several lines, for an engine that takes one line at a time.

use std::ops::Range;

/// The lines of a text, which can be replaced while all the white space around them stays.
///
/// ```
/// # use postedit_corpus::LineSplit;
/// let split = LineSplit::new("Usage:\n\n  open FILE\n");
/// assert!(split.lines().eq(["Usage:", "open FILE"]));
/// assert_eq!(split.join(["Aufruf:", "öffne DATEI "]), "Aufruf:\n\n  öffne DATEI\n");
/// ```
#[derive(Clone, Debug)]
pub struct LineSplit<'a> {
    text: &'a str,
    spans: Vec<Range<usize>>,
}

impl<'a> LineSplit<'a> {
    /// Splits at line feeds.
    pub fn new(text: &'a str) -> Self {
        let (mut spans, mut at) = (Vec::new(), 0);
        for line in text.split('\n') {
            let span = at + line.len() - line.trim_start().len()..at + line.trim_end().len();
            spans.extend(Some(span).filter(|span| !span.is_empty()));
            at += line.len() + 1;
        }
        Self { text, spans }
    }

    /// Those that are not blank, without the white space at their ends.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = &'a str> {
        self.spans.iter().map(|span| &self.text[span.clone()])
    }

    /// The text with these in the place of its lines. It takes no more of them than it has lines.
    pub fn join(&self, lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        let (mut joined, mut done) = (String::new(), 0);
        for (span, line) in self.spans.iter().zip(lines) {
            joined.extend([&self.text[done..span.start], line.as_ref().trim()]);
            done = span.end;
        }
        joined + &self.text[done..]
    }
}
