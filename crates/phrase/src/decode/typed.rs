//! Prefix decoding (Green et al., 2014). While a hypothesis owes typed words, it may use only the
//! options that write them. Temporary rules let any source word do so, at a cost beyond any real
//! rule's, so every prefix can be reached.

use super::Origin;
use super::options::{Options, PhraseOption};

/// What each score of the first table is for a typed word that no real rule writes.
pub(super) const TYPED_WORD: f32 = -12.0;
/// What a complete hypothesis pays for each typed word that it has not written.
pub(super) const UNWRITTEN: f32 = -1000.0;
/// Beyond so many pairs of a source word and a typed one, the prefix is not forced.
const MAX_PAIRS: usize = 40_000;

impl Options<'_> {
    /// Whether an option is worth keeping beyond its table's limit.
    pub(super) fn starts_as_typed(&self, option: &PhraseOption) -> bool {
        let typed = 0..self.input.typed.len();
        !typed.is_empty() && {
            let words = self.target(option);
            typed.into_iter().any(|at| self.fits(&words, at))
        }
    }

    /// Lists the options for each number of typed words that a hypothesis can owe.
    pub(super) fn add_typed(&mut self) {
        let (count, real) = (self.input.typed.len(), self.options.len());
        if count == 0 || count * self.words() > MAX_PAIRS {
            return;
        }
        let targets = Vec::from_iter(self.options.iter().map(|it| self.target(it)));
        // A word that only a temporary rule can write is a cost still to come. Without it, a stack
        // would prefer the hypotheses that have not got there yet.
        for (at, typed) in self.input.typed.iter().enumerate().rev() {
            let is_real = |word: &&str| *word == typed || self.fits(&[word], at);
            let debt = match targets.iter().flatten().any(is_real) {
                true => 0.0,
                false => self.typed_cost(),
            };
            self.debts.push(self.debts[count - at - 1] + debt);
        }
        for at in (0..count).rev() {
            let mut found = vec![Vec::new(); self.words()];
            for (number, target) in targets.iter().enumerate().take(real) {
                let option = &self.options[number];
                let (span, origin) = (option.span.clone(), option.origin);
                if self.fits(target, at) {
                    found[span.start].push(option.clone());
                }
                // An article or the like, which translates no word.
                if at + 1 < count && self.fits(target, at + 1) {
                    found[span.start].push(self.score_after(at..at + 1, span, origin));
                }
            }
            let mut spans = Vec::new();
            for (word, mut found) in found.into_iter().enumerate() {
                // With a rule for all that is owed, no pruning can leave too few words to write it.
                for end in (at + 1..=count).filter(|&end| end <= at + 2 || end == count) {
                    found.push(self.score_after(at..end, word..word + 1, Origin::Typed));
                }
                for option in &mut found {
                    option.owed = count.saturating_sub(at + option.target_length) as u32;
                    option.estimate += self.debts[option.owed as usize];
                }
                spans.push(self.grouped(found));
            }
            self.spans.push(spans);
        }
    }

    /// The weighted score of a typed word that no real rule writes.
    pub(super) fn typed_cost(&self) -> f32 {
        let weights = self.engine.tables.iter().take(1).flat_map(|it| &it.weights);
        TYPED_WORD * weights.sum::<f32>()
    }

    /// Whether these words agree with the typed ones from `at` on, as far as both go.
    fn fits(&self, words: &[&str], at: usize) -> bool {
        let typed = &self.input.typed;
        let mut pairs = words.iter().zip(&typed[at..]).zip(at + 1..);
        pairs.all(
            |((word, own), end)| match self.input.is_half_typed && end == typed.len() {
                true => word.starts_with(own.as_str()),
                false => word == own,
            },
        )
    }
}
