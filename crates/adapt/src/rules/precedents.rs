//! How often translators made an edit where they could have, alone and beside each neighbour. A
//! rule's own record is of one context, and mostly of very few places.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Example;
use crate::changes::{LONGEST, changes, keys};
use crate::text::{Key, Text, Word};

/// No word has this hash, so it stands for whatever becomes of a span.
const ANYTHING: [Word; 1] = [1];

#[derive(Serialize, Deserialize)]
pub(super) struct Precedents(BTreeMap<u64, u32>);

impl Precedents {
    pub(super) fn count(examples: &[&Example]) -> Self {
        let mut counts = FxHashMap::<Key, u32>::default();
        for Example { query, pe } in examples {
            let (mt, pe) = (Text::of(&query.mt), Text::of(pe));
            for (old, new) in changes(&mt.steps_to(&pe)) {
                for key in keys(&mt, &old, pe.span(&new)) {
                    *counts.entry(key).or_default() += 1;
                }
                counts.extend(keys(&mt, &old, &ANYTHING).map(|key| (key, 0)));
            }
        }
        // Only the places that some edit has are counted.
        for mt in examples.iter().map(|example| Text::of(&example.query.mt)) {
            for start in 0..=mt.len() {
                let ends = start..=mt.len().min(start + LONGEST);
                for key in ends.flat_map(|end| keys(&mt, &(start..end), &ANYTHING)) {
                    counts.entry(key).and_modify(|count| *count += 1);
                }
            }
        }
        Self(counts.into_iter().map(|(key, n)| (key.0, n)).collect())
    }

    /// For each context: whether the edit was ever made, and on a log scale how often it was made,
    /// and how often it was not.
    pub(super) fn of(&self, mt: &Text, span: &Range<usize>, new: &Text) -> [[f32; 3]; 4] {
        let [made, places] = [new.hashes(), &ANYTHING]
            .map(|new| keys(mt, span, new).map(|key| self.0.get(&key.0).copied().unwrap_or(0)));
        std::array::from_fn(|context| {
            let (made, passed) = (made[context], places[context].saturating_sub(made[context]));
            [
                (made > 0).into(),
                (made as f32).ln_1p(),
                (passed as f32).ln_1p(),
            ]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::example;
    use super::*;

    #[test]
    fn an_edit_is_counted_against_every_place_where_it_could_have_been_made() {
        let lines = [("a b c", "a X c"), ("a b d", "a b d"), ("e b c", "e X c")];
        let examples = lines.map(|(mt, pe)| example("", mt, pe));
        let precedents = Precedents::count(&examples.each_ref());
        let found = precedents.of(&Text::new(["a", "b", "c"]), &(1..2), &Text::new(["X"]));
        let counts = found.map(|[_, made, passed]| [made, passed].map(|it| it.exp_m1().round()));
        assert_eq!(counts, [[2.0, 1.0], [1.0, 1.0], [2.0, 0.0], [1.0, 0.0]]);
    }
}
