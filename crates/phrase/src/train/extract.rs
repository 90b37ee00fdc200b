//! Finding the phrase pairs that agree with a word alignment.

use std::ops::Range;

use crate::decode::check_length;
use crate::{Error, Result};

/// A pair of segments with its links, sorted, as [source, target].
#[derive(Clone, Copy)]
pub(super) struct AlignedPair<'a> {
    pub(super) source: &'a [u32],
    pub(super) target: &'a [u32],
    pub(super) links: &'a [[u16; 2]],
}

/// A phrase pair where it occurs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extracted {
    /// Its source words.
    pub source: Range<usize>,
    /// Its target words.
    pub target: Range<usize>,
    /// Monotone (0), swap (1) or discontinuous (2): towards the word before, and the word after.
    pub orientations: [u8; 2],
}

/// The pairs of phrases of at most `longest` words that agree with the (source, target) `links`
/// between two segments of these `lengths`.
pub fn extract_phrases(
    lengths: [usize; 2],
    links: &[(usize, usize)],
    longest: usize,
) -> Result<Vec<Extracted>> {
    lengths.into_iter().try_for_each(check_length)?;
    if let Some((s, t)) = links
        .iter()
        .find(|(s, t)| *s >= lengths[0] || *t >= lengths[1])
    {
        return Err(Error::invalid(
            format!("the link {s}-{t} lies outside its segments"),
            "links are source-target, counted from 0",
        ));
    }
    let mut links = Vec::from_iter(links.iter().map(|&(s, t)| [s as u16, t as u16]));
    links.sort_unstable();
    let [source, target] = lengths.map(|words| vec![0; words]);
    let pair = AlignedPair {
        source: &source,
        target: &target,
        links: &links,
    };
    let mut found = Vec::new();
    pair.extract(longest.min(lengths[0].max(lengths[1])), |it| found.push(it));
    Ok(found)
}

impl AlignedPair<'_> {
    /// Visits every pair of phrases of at most `longest` words that has a link, and none that
    /// leaves it.
    pub(super) fn extract(&self, longest: usize, mut visit: impl FnMut(Extracted)) {
        let (sources, targets) = (self.source.len(), self.target.len());
        let (mut of_source, mut of_target) = (vec![None; sources], vec![None; targets]);
        for &[source, target] in self.links {
            let (source, target) = (usize::from(source), usize::from(target));
            of_source[source] = hull(of_source[source], Some((target, target)));
            of_target[target] = hull(of_target[target], Some((source, source)));
        }
        for start in 0..sources {
            let mut reached = None;
            for end in start + 1..=sources.min(start + longest) {
                reached = hull(reached, of_source[end - 1]);
                let Some((first, last)) = reached else {
                    continue;
                };
                if last - first >= longest {
                    break;
                }
                if of_target[first..=last]
                    .iter()
                    .flatten()
                    .any(|&(low, high)| low < start || high >= end)
                {
                    continue;
                }
                // Unaligned words at either edge of the target may be in or out.
                let before = of_target[..first]
                    .iter()
                    .rev()
                    .take(longest)
                    .take_while(|it| it.is_none())
                    .count();
                let after = of_target[last + 1..]
                    .iter()
                    .take(longest)
                    .take_while(|it| it.is_none())
                    .count();
                for from in first - before..=first {
                    for to in last + 1..=(last + 1 + after).min(from + longest) {
                        let (left, right) = (start as isize - 1, end as isize);
                        let orientations = [
                            self.orientation(from as isize - 1, left, right),
                            self.orientation(to as isize, right, left),
                        ];
                        visit(Extracted {
                            source: start..end,
                            target: from..to,
                            orientations,
                        });
                    }
                }
            }
        }
    }

    fn orientation(&self, target: isize, monotone: isize, swapped: isize) -> u8 {
        match (self.linked(monotone, target), self.linked(swapped, target)) {
            (true, false) => 0,
            (false, true) => 1,
            _ => 2,
        }
    }

    /// The starts of the two segments count as linked, and so do their ends.
    fn linked(&self, source: isize, target: isize) -> bool {
        if source < 0 || target < 0 {
            return source == target;
        }
        (source as usize, target as usize) == (self.source.len(), self.target.len())
            || self
                .links
                .binary_search(&[source as u16, target as u16])
                .is_ok()
    }
}

fn hull(a: Option<(usize, usize)>, b: Option<(usize, usize)>) -> Option<(usize, usize)> {
    a.zip(b)
        .map(|(a, b)| (a.0.min(b.0), a.1.max(b.1)))
        .or(a)
        .or(b)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn exactly_the_consistent_pairs_are_extracted(
            links in prop::collection::btree_set([0..6_u16, 0..7_u16], 0..8),
            longest in 1..6_usize,
        ) {
            let links: Vec<_> = links.into_iter().collect();
            let pair = AlignedPair { source: &[0; 6], target: &[0; 7], links: &links };
            let mut found = Vec::new();
            pair.extract(longest, |it| found.push((it.source, it.target)));

            let spans = |words: usize| (0..words).flat_map(move |a| (a + 1..=words.min(a + longest)).map(move |b| a..b));
            let consistent = |(source, target): &(Range<usize>, Range<usize>)| {
                let mut inside = links.iter().map(|&[s, t]| (source.contains(&s.into()), target.contains(&t.into())));
                inside.clone().all(|(s, t)| s == t) && inside.any(|(s, _)| s)
            };
            let all = spans(6).flat_map(|source| spans(7).map(move |target| (source.clone(), target)));
            prop_assert_eq!(found, all.filter(consistent).collect::<Vec<_>>());
        }
    }

    #[test]
    fn orientations_follow_the_neighbouring_links() {
        let pair = AlignedPair {
            source: &[0; 3],
            target: &[0; 3],
            links: &[[0, 0], [1, 2], [2, 1]],
        };
        let mut found = Vec::new();
        pair.extract(1, |it| found.push(it.orientations));
        assert_eq!(found, [[0, 2], [1, 2], [2, 1]]);
    }
}
