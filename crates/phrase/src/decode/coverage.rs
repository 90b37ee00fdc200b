//! Which source words are translated, what a jump costs, and what the rest will cost.

use std::ops::Range;

use super::options::Options;
use crate::settings::MAX_DISTORTION;

/// Every word before `gap` is translated, and so is word `gap + n` if `ahead` has bit `n`. The
/// distortion limit keeps all others within those bits, however long the segment is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Coverage {
    ahead: u64,
    gap: u32,
}

impl Coverage {
    #[inline]
    pub(super) fn gap(self) -> usize {
        self.gap as usize
    }

    /// How many words in a row are untranslated from `start`, which is in reach of the gap.
    #[inline]
    pub(super) fn free_from(self, start: usize) -> usize {
        match self.ahead >> (start - self.gap()) {
            0 => usize::MAX,
            bits => bits.trailing_zeros() as usize,
        }
    }

    #[inline]
    pub(super) fn with(self, span: &Range<usize>) -> Self {
        let (offset, length) = (span.start - self.gap(), span.len() as u32);
        if offset > 0 {
            return Self {
                ahead: self.ahead | ((1 << length) - 1) << offset,
                gap: self.gap,
            };
        }
        let rest = self.ahead.unbounded_shr(length);
        let closed = rest.trailing_ones();
        Self {
            ahead: rest >> closed,
            gap: self.gap + length + closed,
        }
    }

    /// The distortion feature of translating `next` after `previous`, given this coverage before.
    #[inline]
    pub(super) fn distortion(
        self,
        previous: &Range<usize>,
        next: &Range<usize>,
        early: bool,
    ) -> f32 {
        let distance = if !early {
            previous.end.abs_diff(next.start)
        } else if next.start == self.gap() {
            0
        } else if next.end < previous.end {
            2 * next.len()
        } else {
            2 * (next.end - previous.end.max(self.gap()))
        };
        -(distance as f32)
    }
}

/// The best that untranslated words can score, out of context.
pub(super) struct FutureScores {
    /// Only a hole behind a jump, or the whole rest, is ever asked for: memory stays linear.
    holes: Vec<f32>, // [start, length]
    width: usize,
    rests: Vec<f32>, // [start]
}

impl FutureScores {
    pub(super) fn new(options: &Options, distortion_limit: usize) -> Self {
        debug_assert!(distortion_limit <= MAX_DISTORTION);
        let (words, width) = (options.words(), distortion_limit + 1);
        let mut holes = vec![f32::NEG_INFINITY; (words + 1) * width];
        let mut rests = vec![f32::NEG_INFINITY; words + 1];
        holes
            .iter_mut()
            .step_by(width)
            .for_each(|empty| *empty = 0.0);
        rests[words] = 0.0;
        for start in (0..words).rev() {
            for span in options.starting_at(start, 0) {
                let (best, end) = (
                    options.get(span.options.start).estimate,
                    start + span.length,
                );
                rests[start] = rests[start].max(best + rests[end]);
                for length in span.length..width {
                    let split = best + holes[end * width + length - span.length];
                    holes[start * width + length] = holes[start * width + length].max(split);
                }
            }
        }
        Self {
            holes,
            width,
            rests,
        }
    }

    #[inline]
    pub(super) fn of(&self, coverage: Coverage) -> f32 {
        let (mut start, mut ahead, mut score) = (coverage.gap(), coverage.ahead, 0.0);
        while ahead != 0 {
            let hole = ahead.trailing_zeros();
            let translated = (ahead >> hole).trailing_ones();
            score += self.holes[start * self.width + hole as usize];
            start += (hole + translated) as usize;
            ahead = ahead.unbounded_shr(hole + translated);
        }
        score + self.rests[start]
    }
}
