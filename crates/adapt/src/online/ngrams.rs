//! What became of each n-gram: the global language model, and the doubt that the MT deserves.

use std::ops::Range;

use postedit_metrics::Step;
use postedit_phrase::Result;

use super::knowledge::Knowledge;
use crate::text::{Key, Text, Topic, Word};

pub(super) const ORDER: usize = 3;

/// The counts of an n-gram: in the MT; kept whole by the translator; in the post-edits; and with
/// words inserted before it. The n-gram without words counts all words.
pub(super) const IN_MT: usize = 0;
pub(super) const KEPT: usize = 1;
pub(super) const IN_PE: usize = 2;
const AFTER_INSERTION: usize = 3;

/// How many occurrences of a context the estimate from a shorter context counts for.
const PRIOR: f32 = 4.0;
/// An unknown word is taken as one of this many.
const VOCABULARY: f32 = 10_000.0;

pub(super) fn counts(knowledge: &Knowledge, ngram: &[Word]) -> Result<[f32; 4]> {
    let counts = knowledge.counts(Key::of(Topic::Ngram, &[ngram]))?;
    Ok(counts.map(|count| count as f32))
}

/// For each place in [`Text::padded`]: whether its word is kept, and whether words are inserted
/// before it.
pub(super) struct Fates(Vec<(bool, bool)>);

impl Fates {
    pub(super) fn new(steps: &[Step]) -> Self {
        let (mut fates, mut inserted) = (vec![(true, false)], false);
        for &step in steps.iter().chain(&[Step::Keep]) {
            if step != Step::Insert {
                fates.push((step == Step::Keep, inserted));
            }
            inserted = step == Step::Insert;
        }
        Self(fates)
    }

    /// Whether the words at these places stay as they are, and together.
    pub(super) fn keep(&self, places: Range<usize>) -> bool {
        let fates = &self.0[places];
        fates.iter().all(|fate| fate.0) && !fates.iter().skip(1).any(|fate| fate.1)
    }
}

pub(super) fn learn(knowledge: &mut Knowledge, mt: &Text, pe: &Text) -> Result<()> {
    let fates = Fates::new(&mt.steps_to(pe));
    let mut add = |ngram: &[Word], counts| knowledge.add(Key::of(Topic::Ngram, &[ngram]), counts);
    for order in 1..=ORDER {
        // The edge is a word once, at the end.
        let first = usize::from(order == 1);
        for (start, ngram) in mt.padded.windows(order).enumerate().skip(first) {
            let (kept, inserted) = (fates.keep(start..start + order), fates.0[start].1);
            let counts = [1, kept.into(), 0, inserted.into()];
            add(ngram, counts)?;
            if order == 1 {
                add(&[], counts)?;
            }
        }
        for ngram in pe.padded.windows(order).skip(first) {
            add(ngram, [0, 0, 1, 0])?;
        }
    }
    add(&[], [0, 0, pe.len() as u32 + 1, 0])
}

/// The natural log probability of the words from place `first` on, under trigram models of the MT
/// and of the post-edits: [`IN_MT`] and [`IN_PE`] index the result.
pub(super) fn log_probability(
    knowledge: &Knowledge,
    words: &[Word],
    first: usize,
) -> Result<[f32; 4]> {
    let mut sums = [0.0; 4];
    for end in first..words.len() {
        let mut probabilities = [1.0 / VOCABULARY; 4];
        for start in (end.saturating_sub(ORDER - 1)..=end).rev() {
            let context = counts(knowledge, &words[start..end])?;
            let ngram = counts(knowledge, &words[start..=end])?;
            for side in [IN_MT, IN_PE] {
                // A frequent context has more kinds of word after it that were never seen.
                let prior = PRIOR * context[side].sqrt().max(1.0);
                probabilities[side] =
                    (ngram[side] + prior * probabilities[side]) / (context[side] + prior);
            }
        }
        for side in [IN_MT, IN_PE] {
            sums[side] += probabilities[side].ln();
        }
    }
    Ok(sums)
}

/// The probability that each word is changed, and that words are inserted in each gap.
pub(super) fn doubts(knowledge: &Knowledge, mt: &Text) -> Result<(Vec<f32>, Vec<f32>)> {
    let rate = |events: f32, seen: f32, prior: f32| (events + PRIOR * prior) / (seen + PRIOR);
    let all = counts(knowledge, &[])?;
    let usually_bad = rate(all[IN_MT] - all[KEPT], all[IN_MT], 0.2);
    let usually_missing = rate(all[AFTER_INSERTION], all[IN_MT], 0.03);
    let (mut words, mut gaps) = (Vec::new(), Vec::new());
    for place in 1..mt.padded.len() {
        let alone = counts(knowledge, &mt.padded[place..=place])?;
        gaps.push(rate(alone[AFTER_INSERTION], alone[IN_MT], usually_missing));
        if place > mt.len() {
            break;
        }
        let bad = rate(alone[IN_MT] - alone[KEPT], alone[IN_MT], usually_bad);
        // A word that tends to survive beside either of its neighbours is likely right.
        let mut beside = [0.0; 2];
        for (doubt, bigram) in beside.iter_mut().zip(mt.padded[place - 1..].windows(2)) {
            let bigram = counts(knowledge, bigram)?;
            let wanted = bigram[IN_PE].max(bigram[KEPT]);
            let changed = bigram[IN_MT] - bigram[KEPT];
            *doubt = rate(changed, changed + wanted, (1.5 * bad).min(1.0));
        }
        words.push((beside[0] * beside[1]).sqrt());
    }
    Ok((words, gaps))
}
