//! Where post-editors' effort goes, and how to spend less: which source phrases are difficult, which
//! to settle before a job begins (Ive, 2017), and what a job will cost (Forcada and
//! Sánchez-Martínez, 2015).

mod diagnosis;
#[cfg(feature = "train")]
mod learning;
mod questions;
mod quote;
mod sparse;
mod units;

use postedit_corpus::{Kind, Segment};
use serde::{Deserialize, Serialize};

use self::sparse::{Features, Sparse, key};
use self::units::lowercase;

pub use diagnosis::{Blame, CostlyPhrase, Diagnosis};
pub use questions::{Context, Question};
pub(crate) use questions::{Doubts, questions};
pub use quote::{Aid, Band, Cost, Quote, Total};

/// Of a phrase that training has not seen: how often one translation suits it, and mends it.
const NEW_SHARE: f32 = 0.7;

/// What a model's training corpus says about effort. It holds hashes of phrases, and no text.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Effort {
    /// The probability that a source word's translation is edited, from the source alone.
    difficulty: Sparse,
    /// For each source phrase, the share of its post-edits that have its commonest translation.
    consistency: Sparse,
    /// And the share of its edited places that this translation would have mended. In the others
    /// it was moved, or took another form.
    mendable: Sparse,
    /// For segments of dev, one more than the real edits over one more than the expected ones.
    edit_ratios: Vec<f32>,
    seconds: Option<Timing>,
}

/// Regressions for the logarithm of the seconds that a segment takes.
#[derive(Serialize, Deserialize)]
struct Timing {
    /// On its words and lengths, from train.
    words: Sparse,
    /// On that and its expected edits, from dev.
    stack: Vec<f32>,
    /// For segments of dev, the real seconds over the expected ones.
    ratios: Vec<f32>,
}

impl Effort {
    pub(crate) const FILE: &str = "effort.json";

    pub(crate) fn difficulty(&self, src: &Segment) -> Vec<f32> {
        let each = self.word_features(src).into_iter();
        Vec::from_iter(each.map(|it| self.difficulty.predict(&it).clamp(0.0, 1.0)))
    }

    fn word_features(&self, src: &Segment) -> Vec<Features> {
        let (words, lower) = (src.words(), lowercase(src));
        let beside = |at: usize| lower.get(at).map_or("", String::as_str);
        let features = |(at, word): (usize, &String)| {
            let is_known = self.consistency.get(key(&[word])).is_some();
            let is_capital = at > 0 && words[at].starts_with(char::is_uppercase);
            let shape = format!("{:?} {is_known} {is_capital}", Kind::of(word));
            let ending = String::from_iter(word.chars().rev().take(3));
            let length = src.len().ilog2().to_string();
            let all: [&[&str]; 7] = [
                &["bias"],
                &["word", word],
                &["before", beside(at.wrapping_sub(1)), word],
                &["after", word, beside(at + 1)],
                &["shape", &shape],
                &["ending", &ending],
                &["length", &length],
            ];
            Vec::from_iter(all.map(|parts| (key(parts), 1.0)))
        };
        lower.iter().enumerate().map(features).collect()
    }

    /// Its consistency and its mendable share. A phrase that is new is no surer than its words.
    fn shares(&self, phrase: &[String]) -> [f32; 2] {
        [&self.consistency, &self.mendable].map(|all| {
            let words = phrase.iter().filter_map(|word| all.get(key(&[word])));
            let known = all.get(key(phrase));
            known.unwrap_or_else(|| words.fold(NEW_SHARE, f32::min))
        })
    }

    /// The median time, if the corpus had times.
    pub(crate) fn seconds(&self, src: &Segment, mt: &Segment, edits: f32) -> Option<f32> {
        let timing = self.seconds.as_ref()?;
        let features = Timing::stacked(&timing.words, src, mt, edits);
        let terms = features.iter().zip(&timing.stack).map(|(x, w)| x * w);
        Some(terms.sum::<f32>().exp())
    }
}

impl Timing {
    fn features(src: &Segment, mt: &Segment) -> Features {
        let mut words = Vec::new();
        for (side, line) in [("src", src), ("mt", mt)] {
            let lower = lowercase(line);
            words.extend(lower.iter().map(|word| key(&[side, word])));
            words.extend(lower.windows(2).map(|two| key(&[side, &two[0], &two[1]])));
        }
        words.sort_unstable();
        words.dedup();
        let value = (words.len() as f32).sqrt().recip();
        // Large values escape the penalty.
        let lengths = [
            1.0,
            log_length(src),
            log_length(mt),
            (src.len() as f32).ln_1p(),
        ];
        let lengths = lengths.into_iter().zip(["bias", "src", "mt", "words"]);
        let lengths = lengths.map(|(length, name)| (key(&[name]), 3.0 * length));
        lengths
            .chain(words.into_iter().map(|it| (it, value)))
            .collect()
    }

    fn stacked(words: &Sparse, src: &Segment, mt: &Segment, edits: f32) -> [f32; 4] {
        let own = words.predict(&Self::features(src, mt));
        [own, 1.0, edits.ln_1p(), log_length(src)]
    }
}

/// About zero for a sentence.
fn log_length(line: &Segment) -> f32 {
    ((line.text().chars().count() + 1) as f32 / 100.0).ln()
}
