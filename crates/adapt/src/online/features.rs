//! What is known of a candidate edit, as the numbers that its trust is computed from. They are
//! scaled to vary by about 1, and their order is part of the stored format.

use std::cmp::Ordering;

use postedit_phrase::Result;

use super::Case;
use super::candidates::Candidate;
use super::knowledge::Knowledge;
use super::ngrams::{self, IN_MT, IN_PE, KEPT, ORDER};
use super::record::{self, HARMED, HELPED, MADE};
use super::selection::Neighbour;
use super::support::Support;
use crate::changes::{self, CONTEXTS};
use crate::text::{Text, Word};

pub(super) const FEATURES: usize = 58;

pub(super) fn describe(
    candidate: &Candidate,
    feedback: [f32; 2],
    (case, support): (&Case, &Support),
    knowledge: &Knowledge,
) -> Result<Vec<f32>> {
    let (old, new) = (case.mt.span(&candidate.span), candidate.new.hashes());
    let come = Vec::from_iter(new.iter().copied().filter(|word| !old.contains(word)));
    let go = Vec::from_iter(old.iter().copied().filter(|word| !new.contains(word)));
    let mut features = Vec::with_capacity(FEATURES);
    features.extend(feedback);
    describe_shape(candidate, [&come, &go], case, &mut features);
    describe_demand([&come, &go], case, &mut features);
    for words in [&come, &go] {
        let shares = support.of(words, &candidate.span);
        features.extend(shares.map(|share| 3.0 * share));
    }
    describe_witnesses(candidate, case, &mut features);
    describe_records(candidate, &case.mt, knowledge, &mut features)?;
    describe_fluency(candidate, &case.mt, knowledge, &mut features)?;
    assert_eq!(features.len(), FEATURES);
    Ok(features)
}

/// How many of `words` a text has, from 0 to 1.
fn share(words: &[Word], text: &[Word]) -> f32 {
    words.iter().filter(|word| text.contains(word)).count() as f32 / words.len().max(1) as f32
}

/// The size of the edit, and whether the words that come and go stand elsewhere in the segment.
fn describe_shape(
    Candidate { span, new, .. }: &Candidate,
    [come, go]: [&[Word]; 2],
    case: &Case,
    features: &mut Vec<f32>,
) {
    const BIAS: f32 = 2.0;
    let mt = case.mt.hashes();
    let rest = [&mt[..span.start], &mt[span.end..]].concat();
    let sizes = [span.len(), new.len(), come.len(), go.len()];
    features.push(BIAS);
    features.extend(sizes.map(|words| (words as f32).ln_1p()));
    features.extend([span.len() == 1 && new.len() == 1, sizes[2..] == [0, 0]].map(f32::from));
    for text in [&rest, case.src.hashes()] {
        features.extend([share(come, text), share(go, text)]);
    }
}

/// Whether the similar post-edits add the words that come and drop those that go, in any place.
fn describe_demand([come, go]: [&[Word]; 2], case: &Case, features: &mut Vec<f32>) {
    let times = |text: &Text, word| text.hashes().iter().filter(|it| **it == word).count();
    for (words, direction) in [(come, Ordering::Greater), (go, Ordering::Less)] {
        let (mut surplus, mut total, mut votes) = (0.0, 0.01, [0.0_f32; 2]);
        for Neighbour {
            similarity, mt, pe, ..
        } in &case.neighbours
        {
            let weight = similarity * similarity;
            surplus += weight * (share(words, pe.hashes()) - share(words, mt.hashes()));
            total += weight;
            for &word in words {
                // A triplet has a vote only if its MT lacked the word, or had it, as this one does.
                let (ours, theirs) = (times(&case.mt, word), times(mt, word));
                let has_vote = match direction {
                    Ordering::Greater => theirs <= ours,
                    _ => theirs >= ours.min(2),
                };
                let agrees = times(pe, word).cmp(&theirs) == direction;
                votes[usize::from(agrees)] += f32::from(has_vote) * weight / words.len() as f32;
            }
        }
        features.push(4.0 * surplus / total);
        features.extend(votes.map(|votes| (25.0 * votes).ln_1p()));
    }
}

fn describe_witnesses(candidate: &Candidate, case: &Case, features: &mut Vec<f32>) {
    for it in [candidate.made, candidate.kept] {
        let weight = (100.0 * it.weight).ln_1p();
        features.extend([
            it.count.ln_1p(),
            weight,
            2.0 * it.similarity,
            it.context / 2.0,
        ]);
    }
    features.push(2.0 * case.neighbours[0].similarity);
}

/// In each context: the edit's record, beside how often the MT had its words there.
fn describe_records(
    Candidate { span, new, .. }: &Candidate,
    mt: &Text,
    knowledge: &Knowledge,
    features: &mut Vec<f32>,
) -> Result<()> {
    let records = record::read(knowledge, changes::keys(mt, span, new.hashes()))?;
    for ([left, right], record) in CONTEXTS.into_iter().zip(records) {
        features.extend([MADE, HELPED, HARMED].map(|count| (record[count] as f32).ln_1p()));
        // Of words beyond the longest n-gram, the rarest n-gram must do.
        let words = &mt.padded[span.start + 1 - left..span.end + 1 + right];
        let mut rarest: Option<[f32; 4]> = None;
        for ngram in words.windows(words.len().clamp(1, ORDER)) {
            let counts = ngrams::counts(knowledge, ngram)?;
            rarest = rarest
                .filter(|it| it[IN_MT] <= counts[IN_MT])
                .or(Some(counts));
        }
        let counts = rarest.unwrap_or_default();
        features.extend([counts[IN_MT].ln_1p(), counts[KEPT].ln_1p()]);
    }
    Ok(())
}

/// How much likelier the edit makes the words, as a post-edit and as MT.
fn describe_fluency(
    Candidate { span, new, .. }: &Candidate,
    mt: &Text,
    knowledge: &Knowledge,
    features: &mut Vec<f32>,
) -> Result<()> {
    let before = &mt.padded[span.start.saturating_sub(ORDER - 2)..=span.start];
    let after = &mt.padded[span.end + 1..mt.padded.len().min(span.end + ORDER)];
    let [old, new] = [mt.span(span), new.hashes()].map(|words| {
        ngrams::log_probability(knowledge, &[before, words, after].concat(), before.len())
    });
    let (old, new) = (old?, new?);
    for side in [IN_PE, IN_MT] {
        let gain = (new[side] - old[side]) / 4.0;
        features.extend([gain, gain.tanh()]);
    }
    features.extend([old[IN_PE] / 10.0, (old[IN_PE] - old[IN_MT]).tanh()]);
    Ok(())
}
