//! Knowledge distillation: what a model thinks of segments, as labelled segments for another.

use postedit_core::Result;
use postedit_corpus::{Record, Tag};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::{Model, Options, Word};

impl Model {
    /// So many `draws` of each segment that has an MT, as rows of JSON Lines. Each has one of the
    /// post-edits that the search found, and tags that are drawn by their probabilities. The draws
    /// are stratified, so their mean is close to this model's distribution (Kim and Rush, 2016).
    #[doc(hidden)]
    pub fn teach(
        &self,
        segments: &[Record],
        draws: usize,
        seed: u64,
        options: &Options,
    ) -> Result<Vec<Value>> {
        let pairs = self.styled(self.with_evidence(segments, &[], options))?;
        let taught = self.by_variant(self.forced(pairs, options)?, |model, pairs| {
            let search = model.search(options)?.exhaustive().without_rescoring();
            let proposals = model.propose_by(pairs, &search)?;
            let reviews = model.reviews(pairs, &proposals, options)?;
            let each = reviews.into_iter().zip(pairs).enumerate();
            Ok(Vec::from_iter(each.map(|(at, (review, pair))| {
                let samples = proposals.get(at).map(|it| it.samples()).unwrap_or_default();
                let samples = samples
                    .iter()
                    .map(|(words, share)| (pair.mt.rewrite(words), *share));
                (review, Vec::from_iter(samples))
            })))
        })?;
        let (mut random, mut rows) = (Xoshiro256PlusPlus::seed_from_u64(seed), Vec::new());
        for (review, samples) in taught.iter().filter(|it| !it.0.mt.trim().is_empty()) {
            for draw in 0..draws {
                // Each place starts at another stratum, or one draw would have all the errors.
                let mut number = |place: usize| {
                    (((draw + place) % draws) as f32 + random.random::<f32>()) / draws as f32
                };
                let mut row =
                    json!({"src": review.src, "mt": review.mt, "hter": review.estimate.hter});
                if self.corrects() {
                    let total: f32 = samples.iter().map(|it| it.1).sum();
                    let mut left = number(0) * total;
                    let drawn = samples.iter().find(|(_, share)| {
                        left -= share;
                        left < 0.0
                    });
                    row["pe"] = json!(drawn.map_or(&review.correction.text, |it| &it.0));
                }
                let mut tags = |all: Vec<f32>| {
                    let each = all.into_iter().enumerate();
                    let tags = each.map(|(place, it)| Tag::bad_if(number(place) < it).to_string());
                    Vec::from_iter(tags).join(" ")
                };
                let of = |words: &[Word]| Vec::from_iter(words.iter().map(|it| it.probability));
                if let Some(mut all) = review.estimate.words.as_deref().map(of) {
                    for (at, gap) in review.estimate.gaps.iter().flatten().enumerate() {
                        all.insert(2 * at, gap.probability);
                    }
                    row["tags"] = tags(all).into();
                }
                if let Some(all) = review.estimate.source.as_deref().map(of) {
                    row["source_tags"] = tags(all).into();
                }
                rows.push(row);
            }
        }
        Ok(rows)
    }
}
