//! The edits that translators made in similar triplets, and where they would fit a segment.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ngrams::Fates;
use super::selection::Neighbour;
use crate::changes::changes;
use crate::text::{Text, Word};

/// How many words of context are compared on each side.
const REACH: usize = 3;
/// Each candidate costs a TER when the post-edit comes.
const MOST: usize = 200;

/// An edit that might be made, and what the similar triplets say of it.
pub(super) struct Candidate<'a> {
    pub(super) span: Range<usize>,
    pub(super) new: Text<'a>,
    /// Those in which it was made, and those that have its words and keep them.
    pub(super) made: Witnesses,
    pub(super) kept: Witnesses,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Witnesses {
    pub(super) count: f32,
    /// Their sum, where similarity and like context count for much.
    pub(super) weight: f32,
    /// The highest similarity, and the most words of like context.
    pub(super) similarity: f32,
    pub(super) context: f32,
}

impl Witnesses {
    fn add(&mut self, similarity: f32, context: usize) {
        self.count += 1.0;
        self.weight += similarity * similarity * (1 << context) as f32;
        self.similarity = self.similarity.max(similarity);
        self.context = self.context.max(context as f32);
    }
}

pub(super) fn find<'a>(mt: &Text, neighbours: &[Neighbour<'a>]) -> Vec<Candidate<'a>> {
    let mut found = Vec::<Candidate>::new();
    let mut places = FxHashMap::<(Range<usize>, &[Word]), usize>::default();
    let mut fates = Vec::new();
    for neighbour in neighbours {
        let steps = neighbour.mt.steps_to(&neighbour.pe);
        for (old, new) in changes(&steps) {
            for (span, context) in matches(mt, &neighbour.mt, &old) {
                let key = (span.clone(), neighbour.pe.span(&new));
                let place = *places.entry(key).or_insert_with(|| {
                    found.push(Candidate {
                        span,
                        new: Text::new(neighbour.pe.words[new.clone()].iter().copied()),
                        made: Witnesses::default(),
                        kept: Witnesses::default(),
                    });
                    found.len() - 1
                });
                found[place].made.add(neighbour.similarity, context);
            }
        }
        fates.push(Fates::new(&steps));
    }
    found.sort_by(|a, b| b.made.weight.total_cmp(&a.made.weight));
    found.truncate(MOST);

    for candidate in &mut found {
        for (neighbour, fates) in neighbours.iter().zip(&fates) {
            for (span, context) in matches(&neighbour.mt, mt, &candidate.span) {
                // A gap is kept if the words around it are.
                let margin = usize::from(span.is_empty());
                if fates.keep(span.start + 1 - margin..span.end + 1 + margin) {
                    candidate.kept.add(neighbour.similarity, context);
                }
            }
        }
    }
    found
}

/// The spans of `text` with the words that `model` has in `span`, each with the number of words
/// around it that agree too. A gap must have one.
fn matches<'t>(
    text: &'t Text,
    model: &'t Text,
    span: &'t Range<usize>,
) -> impl Iterator<Item = (Range<usize>, usize)> + 't {
    let starts = 0..(text.len() + 1).saturating_sub(span.len());
    let spans = starts.map(|start| start..start + span.len());
    let same = spans.filter(|other| text.span(other).iter().eq(model.span(span)));
    same.filter_map(|other| {
        let before = text.padded[..=other.start].iter().rev();
        let before = before.zip(model.padded[..=span.start].iter().rev());
        let after = text.padded[other.end + 1..].iter();
        let after = after.zip(&model.padded[span.end + 1..]);
        let context = before.take(REACH).take_while(|(a, b)| a == b).count()
            + after.take(REACH).take_while(|(a, b)| a == b).count();
        (context > 0 || !span.is_empty()).then_some((other, context))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(line: &str) -> Text<'_> {
        Text::new(line.split(' '))
    }

    #[test]
    fn an_insertion_needs_a_like_neighbour_and_a_substitution_does_not() {
        let neighbours = [Neighbour {
            similarity: 0.5,
            src: text("s"),
            mt: text("a b c d e f g"),
            pe: text("a X c d e f Y g"),
        }];
        let mt = text("q f q b q");
        let found = find(&mt, &neighbours);
        let found = found
            .iter()
            .map(|it| (it.span.clone(), it.new.words.join(" ")));
        assert_eq!(
            Vec::from_iter(found),
            [(2..2, "Y".into()), (3..4, "X".into())]
        );
    }
}
