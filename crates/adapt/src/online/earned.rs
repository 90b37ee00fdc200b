//! Our method: an edit of a similar triplet reaches the decoder only if its record has earned it.
//!
//! Every candidate is judged against the post-edit whether or not it was applied, so a rule builds
//! its record without ever being let loose on the translator.

use postedit_phrase::Result;

use super::candidates::{self, Candidate};
use super::knowledge::Knowledge;
use super::local::Choice;
use super::ngrams::{self, IN_MT, IN_PE, KEPT, ORDER};
use super::record::{self, CONTEXTS, HARMED, HELPED, IDLE, Judge, MADE};
use super::text::{Text, Word};
use super::trust::{Trust, probability};
use super::{Case, OnlineConfig};

pub(super) const FEATURES: usize = 50;

/// The weights that the decoder starts from: see [`super::local`]. Only trust has any.
pub(super) const WEIGHTS: [f32; 9] = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0];

/// An edit that leaves TER as it was still costs the translator a look, and often BLEU.
const IDLE_WEIGHT: f64 = 0.25;

/// A candidate, with all that is known of it.
pub(super) struct Offer<'a> {
    candidate: Candidate<'a>,
    features: Vec<f32>,
    feedback: [f32; 2],
    log_odds: f32,
}

pub(super) fn offers<'a>(
    knowledge: &Knowledge,
    config: &OnlineConfig,
    trust: &Trust,
    case: &Case<'a>,
) -> Result<Vec<Offer<'a>>> {
    let offer = |candidate: Candidate<'a>| {
        let (old, new) = (case.mt.span(&candidate.span), candidate.new.hashes());
        let feedback = record::feedback(knowledge, config, old, new)?;
        let mut features = Vec::with_capacity(FEATURES);
        features.extend(feedback);
        describe_shape(&candidate, case, &mut features);
        describe_witnesses(&candidate, case, &mut features);
        describe_records(&candidate, &case.mt, knowledge, &mut features)?;
        describe_fluency(&candidate, &case.mt, knowledge, &mut features)?;
        debug_assert_eq!(features.len(), FEATURES);
        Ok(Offer {
            log_odds: trust.log_odds(&features),
            candidate,
            features,
            feedback,
        })
    };
    let found = candidates::find(&case.mt, &case.neighbours);
    found.into_iter().map(offer).collect()
}

/// The offers that have earned a place in the local phrase table.
pub(super) fn choices<'a>(offers: &[Offer<'a>], config: &OnlineConfig) -> Vec<Choice<'a>> {
    let choice = |offer: &Offer<'a>| Choice {
        span: offer.candidate.span.clone(),
        new: offer.candidate.new.clone(),
        scores: [&[offer.log_odds][..], &offer.feedback].concat(),
        reordering: Vec::new(),
        confidence: probability(offer.log_odds),
    };
    let earned = |offer: &&Offer| probability(offer.log_odds) >= config.trust;
    offers.iter().filter(earned).map(choice).collect()
}

/// Adds the post-edit's verdict to the record of each offer, and opens records for its own edits.
pub(super) fn learn(
    knowledge: &mut Knowledge,
    trust: &mut Trust,
    (mt, pe): (&Text, &Text),
    offers: &[Offer],
    applied: &[&Choice],
) -> Result<()> {
    for (old, new) in candidates::changes(&mt.steps_to(pe)) {
        let is_it = |it: &Candidate| it.span == old && it.new.hashes() == pe.span(&new);
        let mut counts = record::one(MADE);
        counts[HELPED] = u32::from(!offers.iter().any(|offer| is_it(&offer.candidate)));
        for key in record::keys(mt, &old, pe.span(&new)) {
            knowledge.add(key, counts)?;
        }
    }
    let judge = Judge::new(mt, pe);
    for offer in offers {
        let Candidate { span, new, .. } = &offer.candidate;
        let outcome = judge.outcome(span, &new.words);
        for key in record::keys(mt, span, new.hashes()) {
            // Records for contexts in which nobody made the edit would treble the memory.
            if knowledge.counts(key)?[MADE] > 0 {
                knowledge.add(key, record::one(outcome))?;
            }
        }
        let is_applied = applied
            .iter()
            .any(|it| it.span == *span && it.new.words == new.words);
        record::give_feedback(knowledge, (mt, pe), (span, new.hashes()), is_applied)?;
        let weight = if outcome == IDLE { IDLE_WEIGHT } else { 1.0 };
        trust.learn(&offer.features, outcome == HELPED, weight);
    }
    Ok(())
}

fn flag(holds: bool) -> f32 {
    u8::from(holds).into()
}

/// The kind and size of the edit, and whether its words stand elsewhere in the segment.
fn describe_shape(Candidate { span, new, .. }: &Candidate, case: &Case, features: &mut Vec<f32>) {
    let (old, new) = (case.mt.span(span), new.hashes());
    let come = Vec::from_iter(new.iter().copied().filter(|word| !old.contains(word)));
    let go = Vec::from_iter(old.iter().copied().filter(|word| !new.contains(word)));
    let share = |words: &[Word], text: &[Word]| {
        words.iter().filter(|word| text.contains(word)).count() as f32 / words.len().max(1) as f32
    };
    let rest = [
        &case.mt.hashes()[..span.start],
        &case.mt.hashes()[span.end..],
    ]
    .concat();
    // How much more the similar post-edits have of some words than their MT had.
    let demand = |words: &[Word]| {
        let (mut sum, mut total) = (0.0, 0.01);
        for it in &case.neighbours {
            let weight = it.similarity * it.similarity;
            sum += weight * (share(words, it.pe.hashes()) - share(words, it.mt.hashes()));
            total += weight;
        }
        4.0 * sum / total
    };
    features.extend([
        2.0,
        flag(old.is_empty()),
        flag(new.is_empty()),
        (old.len() as f32).ln_1p(),
        (new.len() as f32).ln_1p(),
        (come.len() as f32).ln_1p(),
        (go.len() as f32).ln_1p(),
        share(&come, &rest),
        share(&go, &rest),
        share(&come, case.src.hashes()),
        share(&go, case.src.hashes()),
        demand(&come),
        demand(&go),
    ]);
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
    let records = record::read(knowledge, record::keys(mt, span, new.hashes()))?;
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
