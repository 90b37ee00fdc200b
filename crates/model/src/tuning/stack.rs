//! The stack: small linear models over the tagger, the samples' votes and all other evidence.
//!
//! They are fitted on dev, which the network never trained on. That also calibrates them: of the
//! words given 30%, about three in ten are wrong.

use postedit_core::{Pair, Quality, Result};
use postedit_phrase::Aligner;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Lexicon;
use crate::evidence::features;
use crate::lexicon::Phrases;

/// Longer segments are not aligned: the time grows with the cube of their length.
const LONGEST_ALIGNED: usize = 300;

/// The last features of a segment: its length, and how many errors it is expected to have. HTER is
/// a share, and does without them; MQM and people's scores add up over a text.
const SIZES: usize = 2;

/// The weight of each feature of [`Evidence`]. Empty where dev had no such labels; the first
/// feature, which is the plain mean of tagger and votes, then stands alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    words: Vec<f32>,
    gaps: Vec<f32>,
    source: Vec<f32>,
    score: Vec<f32>,
}

type Features = Vec<f32>;

/// What is known about each word and gap of a segment.
pub(crate) struct Evidence {
    words: Vec<Features>,
    gaps: Vec<Features>,
    source: Vec<Features>,
    segment: Features,
    /// The tagger's own, which are passed on.
    major: Vec<f32>,
}

/// What the stack weighs for each pair, given the corrector's and the estimator's judgements.
/// A model that only tags has no votes, and its tags stand in for them.
pub(crate) fn evidence(
    lexicon: &Lexicon,
    pairs: &[Pair],
    voted: &[Quality],
    tagged: &[Quality],
) -> Result<Vec<Evidence>> {
    let voted = if voted.is_empty() { tagged } else { voted };
    let (aligner, phrases) = (lexicon.aligner()?, lexicon.phrases()?);
    let all = pairs.par_iter().zip(voted).zip(tagged);
    Ok(all
        .map(|((pair, voted), tagged)| {
            Evidence::new(pair, voted, tagged, aligner, phrases).with(pair)
        })
        .collect())
}

impl Evidence {
    /// `tagger` is the estimator's judgement, and `voted` the corrector's, or else the same.
    fn new(
        pair: &Pair,
        voted: &Quality,
        tagger: &Quality,
        aligner: &Aligner,
        phrases: &Phrases,
    ) -> Self {
        let (src, mt) = (pair.src.words(), pair.mt.words());
        let aligned =
            (src.len().max(mt.len()) <= LONGEST_ALIGNED).then(|| aligner.align(&src, &mt));
        let (mut of_src, mut of_mt) = (vec![0.5; src.len()], vec![0.5; mt.len()]);
        // For each word, its best translation probability, and how doubtful its counterpart is.
        let (mut src_links, mut mt_links) =
            (vec![[0.0f32; 2]; src.len()], vec![[0.0f32; 2]; mt.len()]);
        let mut covered = vec![Default::default(); mt.len()];
        if let Some(aligned) = aligned {
            covered = phrases.coverage(&src, &mt);
            (of_src, of_mt) = (aligned.source_confidence, aligned.target_confidence);
            for &(s, t) in aligned.alignment.links() {
                let lexical = aligner.probability(&src[s], &mt[t]);
                src_links[s] = [
                    src_links[s][0].max(lexical.source_given_target),
                    src_links[s][1].max(voted.words[t]),
                ];
                mt_links[t] = [
                    mt_links[t][0].max(lexical.target_given_source),
                    mt_links[t][1].max(lexical.source_given_target),
                ];
            }
        }
        let (doubt, around) = (mean(&voted.words), |word: usize| {
            voted.words.get(word).copied().unwrap_or_default()
        });
        let word = |w: usize| {
            let (both, alone) = (voted.words[w], tagger.words[w]);
            let neighbours = around(w.wrapping_sub(1)).midpoint(around(w + 1));
            let gaps = voted.gaps[w].midpoint(voted.gaps[w + 1]);
            let [forward, backward] = mt_links[w].map(f32::sqrt);
            let own = [
                logit(both),
                1.0,
                logit(alone),
                both,
                neighbours,
                gaps,
                doubt,
            ];
            [&own[..], &[of_mt[w], forward, backward], &covered[w]].concat()
        };
        let gap = |g: usize| {
            let (both, alone) = (voted.gaps[g], tagger.gaps[g]);
            vec![
                logit(both),
                1.0,
                logit(alone),
                both,
                around(g.wrapping_sub(1)),
                around(g),
                doubt,
            ]
        };
        let source = |(s, &own): (usize, &f32)| {
            vec![
                logit(own),
                1.0,
                src_links[s][0].sqrt(),
                src_links[s][1],
                of_src[s],
                doubt,
            ]
        };
        Self {
            words: (0..mt.len()).map(word).collect(),
            gaps: (0..=mt.len()).map(gap).collect(),
            source: voted
                .source
                .iter()
                .take(pair.src.len())
                .enumerate()
                .map(source)
                .collect(),
            segment: vec![
                voted.score,
                1.0,
                tagger.score,
                doubt,
                mean(&voted.gaps),
                mean(&of_mt),
                mean(&of_src),
            ],
            major: tagger.major.clone(),
        }
    }

    /// Appends the features of the evidence that a pair comes with.
    fn with(mut self, pair: &Pair) -> Self {
        for more in features::of(pair) {
            let rows = self.words.iter_mut().zip(more.words);
            for (row, more) in rows.chain(self.gaps.iter_mut().zip(more.gaps)) {
                row.extend(more);
            }
            self.segment.extend(more.segment);
        }
        let errors: f32 = self.words.iter().map(|word| sigmoid(word[0])).sum();
        let size: [f32; SIZES] = [pair.src.text().chars().count() as f32, errors];
        self.segment.extend(size.map(f32::ln_1p));
        self
    }
}

impl Stack {
    pub(crate) fn judge(&self, evidence: &Evidence) -> Quality {
        let all = |weights: &[f32], rows: &[Features]| {
            rows.iter()
                .map(|row| sigmoid(apply(weights, row)))
                .collect()
        };
        let score = if evidence.words.is_empty() {
            evidence.segment[0]
        } else {
            apply(&self.score, &evidence.segment)
        };
        let mut quality = Quality::new(
            all(&self.words, &evidence.words),
            all(&self.gaps, &evidence.gaps),
            all(&self.source, &evidence.source),
            score.clamp(0.0, 1.0),
        );
        quality.major.clone_from(&evidence.major);
        quality
    }

    #[cfg(feature = "train")]
    pub(crate) fn fit(evidence: &[Evidence], gold: &[crate::labels::Labels]) -> Self {
        use postedit_corpus::Tag;

        use super::regression::{Link, fit};
        use crate::labels::Labels;

        let tags = |rows: fn(&Evidence) -> &[Features], tags: fn(&Labels) -> Option<Vec<Tag>>| {
            let segments = evidence
                .iter()
                .zip(gold)
                .filter_map(|(e, gold)| Some(rows(e).iter().zip(tags(gold)?)));
            let rows: Vec<_> = segments
                .flatten()
                .map(|(row, tag)| (&row[..], f64::from(tag.is_bad())))
                .collect();
            fit(&rows, Link::Logistic)
        };
        let scored = evidence
            .iter()
            .zip(gold)
            .filter(|(evidence, _)| !evidence.words.is_empty());
        let scores = Vec::from_iter(scored.filter_map(|(e, gold)| {
            let is_share = gold.kind == Some(postedit_corpus::ScoreKind::Hter);
            let used = e.segment.len() - SIZES * usize::from(is_share);
            Some((&e.segment[..used], gold.score?))
        }));
        Self {
            words: tags(|e| &e.words, |gold| Some(gold.tags.as_ref()?.words.clone())),
            gaps: tags(|e| &e.gaps, Labels::gaps),
            source: tags(|e| &e.source, |gold| gold.source.clone()),
            score: fit(&scores, Link::Linear),
        }
    }
}

fn apply(weights: &[f32], features: &[f32]) -> f32 {
    if weights.is_empty() {
        features[0]
    } else {
        weights.iter().zip(features).map(|(w, x)| w * x).sum()
    }
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}

fn logit(probability: f32) -> f32 {
    let probability = probability.clamp(1e-4, 1.0 - 1e-4);
    (probability / (1.0 - probability)).ln()
}

fn sigmoid(score: f32) -> f32 {
    1.0 / (1.0 + (-score).exp())
}
