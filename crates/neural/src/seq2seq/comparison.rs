//! Forced decoding of translations that differ from one of them in a few tokens. Each shares the
//! decoder's steps up to the first difference, and ends soon after the last.

use std::ops::Range;

use crate::error::Result;
use crate::search::decoding::{Decoding, Node, Prefix};

/// The tokens after the last difference that still count. Later ones added nothing on WMT17's dev.
const AFTER: usize = 4;

/// A translation that is being scored.
struct Line<'a> {
    ids: &'a [u32],
    /// The places of its tokens that count.
    own: Range<usize>,
    /// Where those of the first translation end that it is compared with.
    others_end: usize,
    logprobs: Vec<f32>,
    last_step: Option<Node>,
}

impl<'a> Line<'a> {
    fn new(ids: &'a [u32], first: &[u32]) -> Self {
        let is_same = |(a, b): &(&u32, &u32)| a == b;
        let start = ids.iter().zip(first).take_while(is_same).count();
        let backwards = ids[start..].iter().rev().zip(first[start..].iter().rev());
        let left_out = backwards.take_while(is_same).count().saturating_sub(AFTER);
        Self {
            own: start..ids.len() - left_out,
            others_end: first.len() - left_out,
            logprobs: Vec::new(),
            last_step: None,
            ids,
        }
    }

    /// The first translation, as far as any other needs it, and then those.
    fn all(translations: &'a [Vec<u32>]) -> Vec<Self> {
        let first = &translations[0];
        let mut lines = Vec::from_iter(translations.iter().map(|ids| Self::new(ids, first)));
        lines[0].own = 0..lines[1..].iter().map(|it| it.others_end).max().unwrap_or(0);
        lines
    }
}

/// For each segment of `decoding`, how much higher the log-probability of each translation after the
/// first is than that one's. All end in the same marker, and `start` is fed before them.
pub(super) fn gains(
    mut decoding: Decoding,
    segments: &[&[Vec<u32>]],
    start: u32,
) -> Result<Vec<Vec<f32>>> {
    let mut segments = Vec::from_iter(segments.iter().map(|it| Line::all(it)));
    for place in 0.. {
        // The segment and the line of each token at this place, and the row that predicts it.
        let (mut prefixes, mut wanted) = (Vec::new(), Vec::new());
        for (segment, lines) in segments.iter().enumerate() {
            let first_row = prefixes.len();
            for (at, line) in lines
                .iter()
                .enumerate()
                .filter(|it| it.1.own.contains(&place))
            {
                if at > 0 && place == line.own.start {
                    wanted.push((segment, at, first_row));
                    continue;
                }
                wanted.push((segment, at, prefixes.len()));
                prefixes.push(Prefix {
                    segment,
                    parent: line.last_step,
                    last: place.checked_sub(1).map_or(start, |it| line.ids[it]),
                });
            }
        }
        if prefixes.is_empty() {
            break;
        }
        let next = decoding.step(&prefixes)?;
        for (segment, at, row) in wanted {
            let line = &mut segments[segment][at];
            line.logprobs
                .push(next.log_probabilities(row)[line.ids[place] as usize]);
            line.last_step = Some(next.node(row));
        }
    }
    let of_segment = |lines: &Vec<Line>| {
        let gain = |line: &Line| {
            let others = &lines[0].logprobs[line.own.start..line.others_end];
            line.logprobs.iter().sum::<f32>() - others.iter().sum::<f32>()
        };
        lines[1..].iter().map(gain).collect()
    };
    Ok(segments.iter().map(of_segment).collect())
}
