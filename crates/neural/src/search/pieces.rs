//! Cutting a segment into pieces that fit the model's window. Most segments are one piece.

use postedit_core::consensus::{Stretch, sentence_end};
use postedit_core::{Guide, Prefix};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::vocabulary::input::Input;
use crate::vocabulary::subwords::{LONGEST_WORD, Subword, Subwords, beginning};
use crate::vocabulary::tokens::Word;
use crate::{ModelConfig, Segment};

/// A run of MT words, with the part of the source that lies as far into its segment.
pub(crate) struct Piece<'a> {
    pub(crate) mt: &'a [&'a str],
    pub(crate) guide: Vec<Guide>,
    pub(crate) closed_gaps: Vec<bool>,
    pub(crate) input: Input,
    /// The text of each subword of `input`, for copying.
    pub(crate) texts: Vec<String>,
    /// Source words that belong to the piece but did not fit the window.
    pub(crate) unread_src: usize,
    /// What has been typed, if the piece is a whole segment and that fits the window too.
    pub(crate) prefix: Option<&'a Prefix>,
}

impl Piece<'_> {
    pub(crate) fn size(&self) -> usize {
        self.input.ids.len()
    }

    pub(crate) fn stretch(&self) -> Stretch<'_> {
        Stretch {
            mt: self.mt,
            guide: &self.guide,
            closed_gaps: &self.closed_gaps,
        }
    }
}

/// Checks the segments, and gives the pieces of each.
pub(crate) fn cut_all<'a>(
    segments: &'a [Segment],
    subwords: &Subwords,
    config: &ModelConfig,
) -> Result<Vec<Vec<Piece<'a>>>> {
    for (segment, number) in segments.iter().zip(1..) {
        if let Some(problem) = segment.problem() {
            return Err(Error::Segment { number, problem });
        }
    }
    let pieces = segments.par_iter().map(|s| cut(s, subwords, config));
    Ok(pieces.collect())
}

/// No piece at all for a segment without MT.
pub(crate) fn cut<'a>(
    segment: &'a Segment,
    subwords: &Subwords,
    config: &ModelConfig,
) -> Vec<Piece<'a>> {
    let window = config.window;
    let split = |words: &[&str], is_src| {
        Vec::from_iter(words.iter().map(|word| {
            let mut split = subwords.split_on(beginning(word), is_src);
            split.truncate(LONGEST_WORD.min(window));
            split
        }))
    };
    let (src, mt) = (split(&segment.src, true), split(&segment.mt, false));
    let alt = split(
        if config.reads_alt() {
            &segment.alt
        } else {
            &[]
        },
        false,
    );
    let [src_tokens, mt_tokens] =
        [(&segment.src, &src, 0), (&segment.mt, &mt, 1)].map(|(words, split, side)| {
            let words = Vec::from_iter(words.iter().copied().zip(split.iter().map(Vec::as_slice)));
            subwords.tokens_of_line(&words, &segment.attached[side], config)
        });
    let (src_ends, mt_ends) = (ends(&src, &src_tokens), ends(&mt, &mt_tokens));
    let (src_total, mt_total) = (src_ends[src.len()], mt_ends[mt.len()]);

    let prefix = segment.prefix.filter(|prefix| {
        let words = prefix.words.iter().chain([&prefix.partial]);
        let typed = split(&Vec::from_iter(words.map(String::as_str)), false);
        src_total
            .max(mt_total)
            .max(typed.iter().map(Vec::len).sum())
            <= window
    });

    let mut pieces = Vec::new();
    let (mut src_start, mut mt_start) = (0, 0);
    while mt_start < mt.len() {
        let (src_left, mt_left) = (
            src_total - src_ends[src_start],
            mt_total - mt_ends[mt_start],
        );
        let (mt_end, src_end) = if src_left.max(mt_left) <= window {
            (mt.len(), src.len())
        } else {
            // Half a window is nearer the length of what the model was trained on.
            let share = (window / 2) as f64 / src_left.max(mt_left) as f64;
            let reach = |ends: &[usize], start: usize, subwords: f64| {
                ends.partition_point(|&end| end <= ends[start] + subwords as usize) - 1
            };
            let furthest = reach(&mt_ends, mt_start, share * mt_left as f64).max(mt_start + 1);
            let mt_end = sentence_end(&segment.mt, mt_start + 1..furthest + 1, furthest);
            let taken = (mt_ends[mt_end] - mt_ends[mt_start]) as f64 / mt_left as f64;
            let near = reach(&src_ends, src_start, taken * src_left as f64);
            let around = near.saturating_sub(8).max(src_start + 1)..(near + 8).min(src.len());
            let is_last = mt_end == mt.len();
            (
                mt_end,
                if is_last {
                    src.len()
                } else {
                    sentence_end(&segment.src, around, near)
                },
            )
        };
        let read_end = src_ends.partition_point(|&end| end <= src_ends[src_start] + window) - 1;
        let (read, words) = (&src[src_start..src_end.min(read_end)], mt_start..mt_end);

        let [alt_start, alt_end] = [mt_start, mt_end].map(|word| word * alt.len() / mt.len());
        let alt = within(&alt[alt_start..alt_end], Vec::len, window);
        let ids = |word: &Vec<Subword>| word.iter().map(|subword| subword.id).collect::<Vec<_>>();
        let texts = |words: &[Vec<Subword>]| -> Vec<String> {
            words
                .iter()
                .flatten()
                .map(|subword| subword.text.clone())
                .collect()
        };
        let is_closed = |gap| segment.closed_gaps.get(gap).copied().unwrap_or_default();
        pieces.push(Piece {
            mt: &segment.mt[words.clone()],
            guide: words
                .clone()
                .map(|w| segment.guide.get(w).copied().unwrap_or_default())
                .collect(),
            closed_gaps: (mt_start..=mt_end).map(is_closed).collect(),
            input: Input {
                pair: subwords.pair(
                    &src_tokens[src_start..][..read.len()],
                    &mt_tokens[words.clone()],
                ),
                ..Input::new(read.iter().map(ids), mt[words.clone()].iter().map(ids))
            }
            .with_alt(alt.iter().map(ids)),
            texts: [
                texts(&mt[words]),
                vec![String::new()],
                texts(read),
                texts(alt),
            ]
            .concat(),
            unread_src: src_end - src_start - read.len(),
            prefix,
        });
        (src_start, mt_start) = (src_end, mt_end);
    }
    pieces
}

/// The first words, as far as their subwords fit a window.
pub(crate) fn within<W>(words: &[W], size: impl Fn(&W) -> usize, window: usize) -> &[W] {
    let mut total = 0;
    let fits = |word: &&W| {
        total += size(word);
        total <= window
    };
    &words[..words.iter().take_while(fits).count()]
}

/// The subwords before each word, and in all. A word that has more tokens counts by those.
fn ends(words: &[Vec<Subword>], tokens: &[Word]) -> Vec<usize> {
    let mut ends = vec![0];
    ends.extend(words.iter().zip(tokens).scan(0, |total, (word, tokens)| {
        *total += word.len().max(tokens.ids.len());
        Some(*total)
    }));
    ends
}
