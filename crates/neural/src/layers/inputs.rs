//! What encoders and decoders are fed, a row for each subword or step of a batch.

use std::ops::Range;

use super::bert::TokenRows;
use crate::ops::{Shapes, Spans, Tables};
use crate::vocabulary::input::Input;
use crate::vocabulary::program::Cursor;

/// A batch of segments, with a row for each subword: those of an MT, a mark for its end, those of
/// its source, those of any second opinion, and then the next segment. On a GPU, rows of padding
/// may follow any segment.
pub struct Inputs {
    pub(crate) spans: Spans,
    pub(crate) ids: Vec<u32>,
    pub(crate) sides: Vec<u32>,
    pub(super) marks: Vec<u32>,
    pub(super) positions: Vec<f32>,
    /// Each segment's MT words and its end, and the rows of their first subwords.
    pub(crate) words: Spans,
    pub(crate) word_rows: Vec<u32>,
    pub(crate) shapes: Shapes,
    /// A pretrained encoder's tokens, and for each subword the row of the token that it starts in.
    pub(crate) tokens: Option<(TokenRows, Vec<u32>)>,
}

impl Inputs {
    /// The id of each row's subword.
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// The rows of each segment. On a GPU, empty ones may follow.
    pub fn segments(&self) -> &[Range<usize>] {
        self.spans.ranges()
    }

    pub(crate) fn new(inputs: &[&Input], shapes: Shapes) -> Self {
        let spans = shapes.grid(inputs.iter().map(|input| input.ids.len()));
        let words = shapes.list(inputs.iter().map(|input| input.mt_starts.len()));
        let sides = inputs
            .iter()
            .flat_map(|input| (0..input.ids.len()).map(|index| u32::from(index >= input.mt_len())));
        let (positions, marks): (Vec<_>, Vec<_>) = inputs.iter().flat_map(|it| it.layout()).unzip();
        let word_rows = inputs.iter().zip(spans.ranges()).flat_map(|(input, span)| {
            input
                .mt_starts
                .iter()
                .map(|start| span.start as u32 + start)
        });
        let pairs: Option<Vec<_>> = inputs.iter().map(|input| input.pair.as_ref()).collect();
        let tokens = pairs.map(|pairs| {
            let rows = TokenRows::new(&pairs, shapes);
            let anchors = pairs.iter().zip(inputs).zip(rows.spans.ranges());
            let anchors = anchors.flat_map(|((pair, input), span)| {
                // The encoder does not read a second opinion, which gets its first token's state.
                let own = pair.anchors.iter().chain(std::iter::repeat(&0));
                own.take(input.ids.len()).map(|at| span.start as u32 + at)
            });
            let anchors = spans.place(anchors);
            (rows, anchors)
        });
        Self {
            ids: spans.place(inputs.iter().flat_map(|input| input.ids.iter().copied())),
            sides: spans.place(sides),
            positions: spans.place(positions),
            marks: spans.place(marks.into_iter().map(|mark| mark as u32)),
            word_rows: words.place(word_rows),
            words,
            spans,
            shapes,
            tokens,
        }
    }

    /// Lists what an encoder asks a GPU for.
    pub(crate) fn list(&self, tables: &mut Tables, has_gradient: bool) {
        for rows in [&self.ids, &self.sides, &self.marks, &self.word_rows] {
            tables.rows(rows, has_gradient);
        }
        tables.floats(&self.positions);
        tables.spans(&self.spans);
        if let Some((tokens, anchors)) = &self.tokens {
            tables.rows(anchors, has_gradient);
            tables.spans(&tokens.spans);
        }
    }

    /// Makes a subword unknown, and the token that would give it away. Returns what it was.
    #[cfg(feature = "train")]
    pub(crate) fn hide(&mut self, row: usize) -> u32 {
        let has_token = self.marks[row] < crate::vocabulary::input::Mark::AltShared as u32;
        if let Some((tokens, anchors)) = self.tokens.as_mut().filter(|_| has_token) {
            tokens.hide(anchors[row]);
        }
        std::mem::replace(&mut self.ids[row], crate::vocabulary::subwords::UNKNOWN)
    }
}

/// A batch of steps of edit programs, one entry for each row.
pub(crate) struct Steps {
    pub(crate) spans: Spans,
    pub(crate) last_subwords: Vec<u32>,
    pub(crate) last_operations: Vec<u32>,
    /// The words at and before the pointer, among the batch's words.
    pub(crate) here: Vec<u32>,
    pub(crate) before: Vec<u32>,
    /// A step attends to earlier steps by its number, and to the input by where its pointer is.
    pub(crate) numbers: Vec<f32>,
    pub(crate) pointers: Vec<f32>,
}

impl Steps {
    /// From the cursors of each segment of `inputs`.
    pub(crate) fn new(cursors: &[Vec<Cursor>], inputs: &Inputs, shapes: Shapes) -> Self {
        let spans = shapes.grid(cursors.iter().map(Vec::len));
        let each = || {
            let segments = cursors.iter().enumerate();
            segments.flat_map(|(segment, cursors)| cursors.iter().map(move |c| (segment, c)))
        };
        let word = |segment, word| inputs.words.row(segment, word);
        let pointer = |(segment, cursor): (usize, &Cursor)| {
            let row = inputs.word_rows[word(segment, cursor.word) as usize];
            (row - inputs.spans.row(segment, 0)) as f32
        };
        Self {
            last_subwords: spans.place(each().map(|(_, c)| c.last_subword)),
            last_operations: spans.place(each().map(|(_, c)| c.last_operation as u32)),
            here: spans.place(each().map(|(s, c)| word(s, c.word))),
            before: spans.place(each().map(|(s, c)| word(s, c.word.saturating_sub(1)))),
            numbers: spans.place(each().map(|(_, c)| c.steps as f32)),
            pointers: spans.place(each().map(pointer)),
            spans,
        }
    }

    /// Lists what the decoder asks a GPU for.
    pub(crate) fn list(&self, tables: &mut Tables, has_gradient: bool) {
        for rows in [
            &self.last_subwords,
            &self.last_operations,
            &self.here,
            &self.before,
        ] {
            tables.rows(rows, has_gradient);
        }
        tables.floats(&self.numbers);
        tables.floats(&self.pointers);
        tables.spans(&self.spans);
    }
}

/// Whole post-edits, to be scored in one pass.
pub(crate) struct Lines {
    pub(crate) spans: Spans,
    /// For each row, the subword before the one to score.
    pub(crate) fed: Vec<u32>,
    /// The segment of each span.
    pub(crate) segments: Vec<u32>,
}

impl Lines {
    /// From the segment and the subwords of each line, and what is fed before them.
    pub(crate) fn new(lines: &[(usize, &[u32])], start: u32, shapes: Shapes) -> Self {
        let spans = shapes.grid(lines.iter().map(|(_, line)| line.len()));
        let fed = lines.iter().flat_map(|(_, line)| {
            [start]
                .into_iter()
                .chain(line.iter().copied())
                .take(line.len())
        });
        Self {
            fed: spans.place(fed),
            segments: shapes.pad(lines.iter().map(|&(segment, _)| segment as u32).collect()),
            spans,
        }
    }
}
