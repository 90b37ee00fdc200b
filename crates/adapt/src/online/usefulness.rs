//! How much of a match's translation will be kept: several fuzzy scores, combined by regression
//! (Vanallemeersch and Vandeghinste, 2015). The memory's own entries are the examples: each of a
//! sample is matched against all the others.

use postedit_phrase::Result;

use super::index::{Lines, likeness, words};
use super::{Entry, Reader};
use crate::logistic::OnlineLogistic;
use crate::text::Word;

const FEATURES: usize = 13;
/// The entries that are tried as queries, at most.
const SAMPLE: u32 = 1000;
/// With fewer examples than this, the fuzzy score is the estimate.
const FEWEST: usize = 50;
/// A share varies less than a yes or no does, and so counts for more.
const WEIGHT: f64 = 4.0;
/// The nearest entries, and their lowest score, with whose translations a match is compared.
const RIVALS: (usize, f32) = (4, 0.4);

#[derive(Default)]
pub(super) struct Usefulness {
    /// The number of first entries that it was fitted on.
    entries: u32,
    /// For a query without an MT, and with one.
    models: [Option<OnlineLogistic>; 2],
}

/// A segment, and its nearest entries with their scores and numbers.
pub(super) struct Query<'a> {
    src: &'a str,
    mt: &'a str,
    sources: &'a Lines,
    among: u32,
    rivals: Vec<(f32, u32, Entry)>,
}

/// Grows in steps of a quarter at most, so that every process fits on the same entries, and seldom.
fn rounded(entries: u32) -> u32 {
    let low_bits = entries.checked_ilog2().unwrap_or(0).saturating_sub(2);
    entries >> low_bits << low_bits
}

impl Usefulness {
    pub(super) fn is_outgrown_by(&self, entries: u32) -> bool {
        rounded(entries) > self.entries
    }

    pub(super) fn fit(memory: &Reader, sources: &Lines, entries: u32) -> Result<Self> {
        let (entries, mut examples) = (rounded(entries), [Vec::new(), Vec::new()]);
        for own in (0..entries).step_by(entries.div_ceil(SAMPLE).max(1) as usize) {
            let Entry { src, mt, pe, .. } = memory.entry(own)?;
            let query = Query::new(memory, sources, [&src, &mt], entries, Some(own))?;
            for (score, number, entry) in query.rivals.iter().take(2) {
                let mut features = query.features(*score, *number, entry);
                let kept = likeness(&entry.pe, &pe);
                examples[1].extend(query.has_mt().then_some((features, kept)));
                features[FEATURES - 1] = 0.0;
                examples[0].push((features, kept));
            }
        }
        let models = examples.map(|examples| {
            let mut model = OnlineLogistic::new(FEATURES);
            examples
                .iter()
                .for_each(|(features, kept)| model.learn(features, *kept, WEIGHT));
            (examples.len() >= FEWEST).then_some(model)
        });
        Ok(Self { entries, models })
    }

    pub(super) fn of(&self, query: &Query, score: f32, number: u32, entry: &Entry) -> f32 {
        let with_mt = self.models[1].as_ref().filter(|_| query.has_mt());
        let model = with_mt.or(self.models[0].as_ref());
        model.map_or(score, |it| {
            it.expected(&query.features(score, number, entry))
        })
    }
}

impl<'a> Query<'a> {
    /// `among` so many first entries, but for its `own`.
    pub(super) fn new(
        memory: &Reader,
        sources: &'a Lines,
        [src, mt]: [&'a str; 2],
        among: u32,
        own: Option<u32>,
    ) -> Result<Self> {
        let nearest = sources
            .nearest(src, among, RIVALS.1, RIVALS.0 + 1)
            .into_iter();
        let others = nearest.filter(|it| Some(it.1) != own).take(RIVALS.0);
        let rivals = others.map(|(score, number)| Ok((score, number, memory.entry(number)?)));
        let rivals = rivals.collect::<Result<_>>()?;
        Ok(Self {
            src,
            mt,
            sources,
            among,
            rivals,
        })
    }

    fn has_mt(&self) -> bool {
        !self.mt.trim().is_empty()
    }

    /// Shares are stretched to the range of log odds. The MT's likeness comes last.
    fn features(&self, score: f32, number: u32, entry: &Entry) -> [f32; FEATURES] {
        let stretched = |share: f32| 5.0 * (share - 0.6);
        let [own, other, target] = [self.src, &entry.src, &entry.pe].map(words);
        let log_ratio = |a: &[Word], b: &[Word]| ((a.len() + 1) as f32 / (b.len() + 1) as f32).ln();
        let bigrams = own
            .windows(2)
            .filter(|it| other.windows(2).any(|theirs| theirs == *it));
        let letters = strsim::sorensen_dice(&self.src.to_lowercase(), &entry.src.to_lowercase());
        // Where similar sources were all translated alike, the next one will be too.
        let rivals = self.rivals.iter().filter(|it| it.1 != number);
        let (agreed, weight) = rivals.fold((0.1, 0.2), |(sum, all), (score, _, rival)| {
            let weight = score.powi(3);
            (sum + weight * likeness(&rival.pe, &entry.pe), all + weight)
        });
        [
            2.0,
            stretched(score),
            2.0 * f32::from(score == 1.0),
            stretched(letters as f32),
            stretched(self.covered(&own, &other)),
            stretched(self.covered(&other, &own)),
            stretched(bigrams.count() as f32 / own.len().max(2) as f32),
            ((own.len() + 1) as f32).ln() - 2.0,
            3.0 * log_ratio(&other, &own),
            3.0 * log_ratio(&target, &other).abs(),
            stretched(agreed / weight),
            weight.min(2.0),
            if self.has_mt() {
                stretched(likeness(self.mt, &entry.pe))
            } else {
                0.0
            },
        ]
    }

    /// The share of `words` that `others` have, in which a rare word counts for more.
    fn covered(&self, words: &[Word], others: &[Word]) -> f32 {
        let (found, all) = words.iter().fold((0.0, 1e-3), |(found, all), word| {
            let idf = self.sources.idf(*word, self.among);
            (found + idf * f32::from(others.contains(word)), all + idf)
        });
        found / all
    }
}
