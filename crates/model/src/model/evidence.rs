//! Gathering each segment's evidence, and choosing the tuning that goes with it.

use std::sync::Arc;

use postedit_core::{Error, Pair, Result, Translator};
use postedit_corpus::Form;

use super::{Model, Options};
use crate::evidence::uncalibrated::ByLogprobs;
use crate::{Input, Lexicon, PretrainedEngine, Roles, Sources, Tuning, Variant};

/// An engine that is asked for the second opinions that segments do not bring.
#[derive(Clone)]
pub(super) struct SecondOpinions {
    engine: Arc<dyn Translator>,
    above: Option<f32>,
}

impl Model {
    /// An estimator that needs no labels. It judges by a translation model's forced decoding, or
    /// else by each segment's own log-probabilities; every word of a segment with neither is `BAD`.
    pub fn uncalibrated(translator: Option<PretrainedEngine>) -> Result<Self> {
        let mut tuning = Tuning {
            uncalibrated: true,
            ..Tuning::default()
        };
        tuning.tagger.words = Some(0.5);
        let sets = Sources::all().filter(|it| !it.alt && (translator.is_some() || !it.translator));
        tuning.variants = Vec::from_iter(sets.skip(1).map(|sources| Variant {
            label: None,
            sources,
            tuning: tuning.clone(),
        }));
        let mut lexicon = Lexicon::default();
        lexicon.translator = translator.map(Into::into).unwrap_or_default();
        Self::new(
            Roles::new(None, Arc::new(ByLogprobs)),
            lexicon,
            Form::Raw,
            tuning,
        )
    }

    /// The same model, which asks `engine` for the second opinion of each segment that brings none:
    /// of all, or only of those to which its tagger gives an HTER `above` some value.
    pub fn asking(&self, engine: Arc<dyn Translator>, above: Option<f32>) -> Result<Self> {
        if !self.tuning.sources().alt {
            return Err(Error::refused(
                "this model was not trained with second opinions",
                "train one with `--set evidence.alt=true`, or with `evidence.alt_engine`",
            ));
        }
        Ok(Self {
            second_opinions: Some(SecondOpinions { engine, above }),
            ..self.clone()
        })
    }

    /// For each segment, the second opinion that was asked for; empty if none was.
    pub(super) fn ask(&self, segments: &[impl Input], options: &Options) -> Result<Vec<String>> {
        let mut opinions = vec![String::new(); segments.len()];
        let Some(SecondOpinions { engine, above }) = &self.second_opinions else {
            return Ok(opinions);
        };
        let mut wanted =
            Vec::from_iter((0..segments.len()).filter(|&at| segments[at].alt().is_none()));
        if let Some(above) = above {
            let tagger = Options {
                samples: Some(0),
                ..*options
            };
            let judged = self.estimates(&self.split(segments, options), &[], &tagger)?;
            wanted.retain(|&at| judged[at].hter > *above);
        }
        let lines = |&at: &usize| (segments[at].src().to_owned(), segments[at].mt().to_owned());
        let answers = engine.second_opinions(&Vec::from_iter(wanted.iter().map(lines)))?;
        wanted
            .into_iter()
            .zip(answers)
            .for_each(|(at, it)| opinions[at] = it);
        Ok(opinions)
    }

    /// The segments with their own evidence, and with what was `asked` for them.
    pub(crate) fn with_evidence<'a>(
        &self,
        segments: &'a [impl Input],
        asked: &'a [String],
        options: &Options,
    ) -> Vec<Pair<'a>> {
        let mut pairs = self.split(segments, options);
        for (at, (pair, segment)) in pairs.iter_mut().zip(segments).enumerate() {
            pair.logprobs = segment.logprobs();
            if let Some(alt) = segment.alt().or(asked.get(at).map(String::as_str)) {
                *pair = pair.clone().with_alt(Some(alt));
            }
        }
        pairs
    }

    /// Adds the translation model's view, unless the tagger is to decide alone.
    pub(super) fn forced<'a>(
        &self,
        mut pairs: Vec<Pair<'a>>,
        options: &Options,
    ) -> Result<Vec<Pair<'a>>> {
        let is_weighed = options.samples != Some(0) || self.tuning.uncalibrated;
        if is_weighed && self.tuning.sources().translator {
            self.lexicon.translator()?.force(&mut pairs)?;
        }
        Ok(pairs)
    }

    /// Gives `work` the pairs of each variant, with just its evidence, and this model under its
    /// tuning. The results are in the order of the pairs.
    pub(crate) fn by_variant<T>(
        &self,
        mut pairs: Vec<Pair>,
        work: impl Fn(&Self, &[Pair]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        // Sorting copies each batch, and the allocator keeps pages for every size of copy.
        if self.tuning.variants.is_empty() {
            for pair in &mut pairs {
                (pair.alt, pair.logprobs, pair.forced) = (None, None, None);
            }
            return if pairs.is_empty() {
                Ok(Vec::new())
            } else {
                work(self, &pairs)
            };
        }
        let variants = Vec::from_iter(pairs.iter().map(|pair| self.tuning.variant_for(pair)));
        let sources = |at: usize| variants[at].map_or_else(Sources::default, |it| it.sources);
        let mut pairs = Vec::from_iter(pairs.into_iter().enumerate());
        let mut results = Vec::new();
        while let Some(&(first, _)) = pairs.first() {
            let own = pairs.extract_if(.., |(at, _)| sources(*at) == sources(first));
            let (places, own): (Vec<_>, Vec<_>) =
                own.map(|(at, it)| (at, sources(at).only(it))).unzip();
            let tuned = variants[first].map(|variant| Self {
                tuning: variant.tuning.clone(),
                ..self.clone()
            });
            results.extend(
                places
                    .into_iter()
                    .zip(work(tuned.as_ref().unwrap_or(self), &own)?),
            );
        }
        results.sort_by_key(|(at, _)| *at);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
