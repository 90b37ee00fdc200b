//! Consensus among whole post-edits, wherever they come from.

use std::ops::Range;

use postedit_metrics::{Case, Step, align};

use super::samples::{Counted, Samples, Stretch};
use crate::{NeuralError, Objective, Quality, Suggestion, Words};

/// The time of a consensus grows with the fourth power of its words, so longer MT is cut.
const LONGEST: usize = 160;
/// Weights are scaled to so many samples, of which an edit needs two to be tried.
const SAMPLES: f32 = 100.0;
/// The whole post-edits that stand for the samples of a segment in pieces.
const SPLICED: usize = 64;

/// Weighted post-edits of one segment, from one model or from several.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pool(Vec<Samples>);

impl Pool {
    /// Pools post-edits, each with a weight, and gives their votes on the MT's quality. Without
    /// any of positive weight, the MT stands.
    pub fn new(
        segment: &Words,
        mut post_edits: Vec<(Vec<String>, f32)>,
        objective: Objective,
    ) -> Result<(Self, Quality), NeuralError> {
        if let Some(problem) = segment.problem() {
            return Err(NeuralError::Segment { number: 1, problem });
        }
        let mt = &segment.mt[..];
        post_edits.retain(|(_, weight)| weight.is_normal() && *weight > 0.0);
        if post_edits.is_empty() {
            post_edits.push((mt.iter().map(|&word| word.to_owned()).collect(), 1.0));
        }
        let total: f32 = post_edits.iter().map(|(_, weight)| weight).sum();

        let cuts = cuts(mt);
        let mut parts = vec![Vec::new(); cuts.len() - 1];
        for (words, weight) in post_edits {
            for (part, words) in parts.iter_mut().zip(divide(mt, &cuts, words)) {
                part.push((words, weight / total * SAMPLES));
            }
        }
        let (mut guide, mut closed_gaps) = (segment.guide.clone(), segment.closed_gaps.clone());
        guide.resize(mt.len(), Default::default());
        closed_gaps.resize(mt.len() + 1, false);
        let piece = |(cut, part): (&[usize], Vec<Counted>)| {
            let stretch = Stretch {
                mt: &mt[cut[0]..cut[1]],
                guide: &guide[cut[0]..cut[1]],
                closed_gaps: &closed_gaps[cut[0]..=cut[1]],
            };
            Samples::new(stretch, part, objective)
        };
        let (pieces, votes): (_, Vec<_>) = cuts.windows(2).zip(parts).map(piece).unzip();
        let votes = Quality::join(votes).unwrap_or_else(|| Quality::of_no_mt(segment.src.len()));
        Ok((Self(pieces), votes))
    }

    /// Pools the post-edits that were drawn for one piece of a segment, each with its count.
    pub fn of_piece(
        piece: Stretch,
        counted: Vec<Counted>,
        objective: Objective,
    ) -> (Self, Quality) {
        let (samples, votes) = Samples::new(piece, counted, objective);
        (Self(vec![samples]), votes)
    }

    pub(super) fn pieces(&self) -> &[Samples] {
        &self.0
    }

    pub(super) fn pieces_mut(&mut self) -> &mut [Samples] {
        &mut self.0
    }

    /// Appends the pieces that follow.
    pub fn append(&mut self, next: Self) {
        self.0.extend(next.0);
    }

    /// The edits that the post-edits agree on, in order and without overlap, when each changed
    /// word costs `caution`.
    pub fn edits(&self, caution: f32) -> Vec<Suggestion> {
        let (mut edits, mut offset) = (Vec::new(), 0);
        for samples in &self.0 {
            edits.extend(samples.suggest(samples.choose(caution), offset));
            offset += samples.mt_words();
        }
        edits
    }

    /// The post-edits, each with its share of the weight.
    pub fn shares(&self) -> Vec<(Vec<String>, f32)> {
        let mut pieces: Vec<Vec<Counted>> = self.0.iter().map(Samples::shares).collect();
        if pieces.len() <= 1 {
            return pieces.pop().unwrap_or_default();
        }
        // The same quantile of every piece: each piece's post-edits keep their shares.
        let splice = |index: usize| {
            let quantile = |piece: &Vec<Counted>| {
                let mut left = (index as f32 + 0.5) / SPLICED as f32;
                let is_reached = |(_, share): &Counted| {
                    left -= share;
                    left < 0.0
                };
                let found = piece.iter().position(is_reached);
                piece[found.unwrap_or(piece.len() - 1)].0.clone()
            };
            let words = pieces.iter().flat_map(quantile).collect();
            (words, 1.0 / SPLICED as f32)
        };
        (0..SPLICED).map(splice).collect()
    }
}

/// Where each piece starts, and where the last one ends.
fn cuts(mt: &[&str]) -> Vec<usize> {
    let (mut cuts, mut start) = (vec![0], 0);
    while start < mt.len() {
        let furthest = start + LONGEST / 2;
        start = match mt.len() - start {
            ..=LONGEST => mt.len(),
            _ => sentence_end(mt, start + 1..furthest + 1, furthest),
        };
        cuts.push(start);
    }
    cuts
}

/// The cut among `cuts` that follows the end of a sentence and is nearest to `wanted`.
pub fn sentence_end(words: &[&str], cuts: Range<usize>, wanted: usize) -> usize {
    let ends_sentence =
        |&cut: &usize| words[cut - 1].ends_with(['.', '!', '?', '。', '！', '？', '।']);
    cuts.filter(ends_sentence)
        .min_by_key(|cut| cut.abs_diff(wanted))
        .unwrap_or(wanted)
}

/// The words of a post-edit that stand for each piece of the MT.
fn divide(mt: &[&str], cuts: &[usize], words: Vec<String>) -> Vec<Vec<String>> {
    if cuts.len() <= 2 {
        return vec![words];
    }
    let steps = align(mt, &words, Case::Sensitive);
    let mut parts = vec![Vec::new(); cuts.len() - 1];
    let (mut words, mut passed, mut part) = (words.into_iter(), 0, 0);
    for step in steps {
        part += usize::from(passed == cuts[part + 1] && passed < mt.len());
        if step != Step::Delete {
            parts[part].extend(words.next());
        }
        passed += usize::from(step != Step::Insert);
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Guide;

    fn pool(segment: &Words, post_edits: &[(&str, f32)]) -> (Pool, Quality) {
        pool_for(Objective::default(), segment, post_edits)
    }

    fn pool_for(
        objective: Objective,
        segment: &Words,
        post_edits: &[(&str, f32)],
    ) -> (Pool, Quality) {
        let split = |&(text, weight): &(&str, f32)| {
            (text.split_whitespace().map(Into::into).collect(), weight)
        };
        Pool::new(segment, post_edits.iter().map(split).collect(), objective).unwrap()
    }

    fn segment(mt: &str) -> Words<'_> {
        Words::new(vec!["source"], mt.split_whitespace().collect())
    }

    fn corrected(segment: &Words, pool: &Pool, caution: f32) -> String {
        let words = crate::edited(&segment.mt, pool.edits(caution));
        words.join(" ")
    }

    #[test]
    fn the_consensus_may_be_a_text_that_no_member_wrote() {
        let segment = segment("a b c d e f g");
        let texts = ["A b c D e f g", "A b c d e f G", "a b c D e f G"];
        let (pool, votes) = pool(&segment, &texts.map(|text| (text, 1.0)));
        assert_eq!(corrected(&segment, &pool, 0.0), "A b c D e f G");
        assert_eq!(corrected(&segment, &pool, 3.0), "a b c d e f g");
        assert!((pool.edits(0.0)[0].confidence - 2.0 / 3.0).abs() < 1e-6);
        assert!((votes.words[3] - 2.0 / 3.0).abs() < 1e-6 && votes.words[1] == 0.0);
    }

    #[test]
    fn weights_decide_whatever_their_scale_and_unsound_ones_count_for_nothing() {
        let segment = segment("a b c");
        for scale in [1e-6, 1.0, 1e6] {
            let texts = [("a X c", 3.0 * scale), ("a Y c", scale), ("Z", f32::NAN)];
            assert_eq!(corrected(&segment, &pool(&segment, &texts).0, 0.0), "a X c");
        }
        assert_eq!(pool(&segment, &[("Z", 0.0)]).0.edits(0.0), []);
    }

    fn under(objective: Objective, mt: &str, post_edits: &[(&str, f32)]) -> String {
        let segment = segment(mt);
        let pool = pool_for(objective, &segment, post_edits).0;
        corrected(&segment, &pool, 0.0)
    }

    #[test]
    fn a_word_whose_replacement_is_in_doubt_is_deleted_only_for_ter() {
        let texts = [
            ("a c", 3.0),
            ("a V c", 2.0),
            ("a W c", 1.5),
            ("a X c", 1.5),
            ("a Y c", 1.0),
            ("a b c", 1.0),
        ];
        assert_eq!(under(Objective::Ter, "a b c", &texts), "a c");
        assert_eq!(under(Objective::Faithful, "a b c", &texts), "a V c");
    }

    #[test]
    fn the_faithful_search_still_deletes_by_agreement_and_moves() {
        let faithful = |mt, texts: &[_]| under(Objective::Faithful, mt, texts);
        assert_eq!(
            faithful("a b b c", &[("a b c", 4.0), ("a b b c", 1.0)]),
            "a b c"
        );
        let texts = [("b c d e long", 4.0), ("long b c d e", 1.0)];
        assert_eq!(faithful("long b c d e", &texts), "b c d e long");
    }

    #[test]
    fn a_member_that_ignores_the_guide_cannot_change_a_kept_word() {
        let mut segment = segment("a b c d");
        segment.guide = vec![Guide::Free, Guide::Keep, Guide::Free, Guide::Free];
        let (pool, _) = pool(&segment, &[("a B c D", 1.0)]);
        assert_eq!(corrected(&segment, &pool, 0.0), "a b c D");
    }

    #[test]
    fn a_long_segment_is_pooled_in_pieces_and_comes_back_whole() {
        let sentences = |words: &str| {
            let sentence = |n| format!("w{n} {words} x{n} y{n} .");
            Vec::from_iter((0..60).map(sentence)).join(" ")
        };
        let (mt, pe) = (sentences("wrong"), sentences("quite right"));
        let segment = segment(&mt);
        let (pool, votes) = pool(&segment, &[(&pe, 3.0), (&mt, 1.0)]);
        assert!(pool.0.len() > 1);
        assert_eq!(corrected(&segment, &pool, 0.0), pe);
        assert_eq!((votes.words.len(), votes.gaps.len()), (300, 301));
        let is_pe = |(words, _): &Counted| words.join(" ") == pe;
        let of_pe = pool.shares().into_iter().filter(is_pe);
        assert_eq!(of_pe.map(|(_, share)| share).sum::<f32>(), 0.75);
    }

    #[test]
    fn an_empty_mt_is_left_empty() {
        let (pool, votes) = pool(&segment(""), &[("a", 1.0)]);
        assert_eq!((pool.edits(0.0), votes.gaps), (vec![], vec![1.0]));
    }
}
