//! The edits that a translator made, and the contexts that they are counted in.

use std::ops::Range;

use postedit_metrics::Step;

use crate::text::{Key, Text, Topic, Word};

/// The most words on either side of an edit.
pub(crate) const LONGEST: usize = 6;
/// Two changes with at most this many kept words between them are also one edit.
const BRIDGE: usize = 2;

/// An edit has four records, by how many words before and after it must be the same.
pub(crate) const CONTEXTS: [[usize; 2]; 4] = [[0, 0], [1, 0], [0, 1], [1, 1]];

/// Words of an MT, and the words of its post-edit that took their place.
pub(crate) type Change = (Range<usize>, Range<usize>);

/// Each run of changed words, each substitution within one, and runs that lie close together.
pub(crate) fn changes(steps: &[Step]) -> Vec<Change> {
    let (mut runs, mut all) = (Vec::<Change>::new(), Vec::new());
    let (mut i, mut j) = (0, 0);
    for run in steps.chunk_by(|a, b| (*a == Step::Keep) == (*b == Step::Keep)) {
        let start = (i, j);
        for &step in run {
            if step == Step::Substitute && run.len() > 1 {
                all.push((i..i + 1, j..j + 1));
            }
            i += usize::from(step != Step::Insert);
            j += usize::from(step != Step::Delete);
        }
        if run[0] != Step::Keep {
            runs.push((start.0..i, start.1..j));
        }
    }
    let close = runs.windows(2);
    let close = close.filter(|two| two[1].0.start - two[0].0.end <= BRIDGE);
    all.extend(close.map(|two| (two[0].0.start..two[1].0.end, two[0].1.start..two[1].1.end)));
    all.extend(runs);
    all.retain(|(old, new)| old.len().max(new.len()) <= LONGEST);
    all
}

/// The keys of an edit's records, in the order of [`CONTEXTS`].
pub(crate) fn keys(mt: &Text, span: &Range<usize>, new: &[Word]) -> [Key; 4] {
    let [before, after] = mt.around(span).map(|word| [word]);
    CONTEXTS.map(|[left, right]| {
        let phrases = [&before[..left], mt.span(span), new, &after[..right]];
        Key::of(Topic::Record, &phrases)
    })
}
