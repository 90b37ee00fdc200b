//! A model folder, opened: any corrector and estimator, with the decisions tuned for them.

mod apply;
mod completion;
mod correction;
mod effort;
mod estimate;
mod evidence;
mod guided;
mod learning;
mod memory;
mod nbest;
mod routing;
#[cfg(feature = "train")]
mod teaching;

use std::sync::{Arc, OnceLock};

use postedit_core::guard::{Guard, Guarded};
use postedit_core::{Corrector, Error, Pair, Proposal, Quality, Result, Search};
use postedit_corpus::{Form, ScoreKind};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::evidence::rescoring::Rescored;
use crate::steering::SteeredCorrector;

use crate::{Input, Lexicon, Roles, Tuning};

pub use completion::Gloss;
pub use correction::{Change, Correction};
pub use estimate::{Estimate, Gap, Span, Word};
pub use nbest::Hypothesis;
pub use postedit_corpus::Severity;
pub use routing::{Gated, Route, Routed};

/// Choices for one call. The default is what the model was tuned for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The price of each changed word: 0 edits freely, and from about 3 on nothing is worth it.
    pub caution: Option<f32>,
    /// How many post-edits to draw for each segment. With 0, estimates come from the tagger alone.
    pub samples: Option<usize>,
    /// The width of a sequence model's beam.
    pub beam: Option<usize>,
    /// The most entries of its n-best list that a correction brings; a narrower beam is widened.
    /// Only a kind that [has such lists](crate::Kind::has_nbest) gives any.
    pub nbest: usize,
    /// The form of the text. By default it is that of the training data, but a segment whose source
    /// and MT are both plainly raw is taken as raw.
    pub text: Option<Form>,
    /// The probability from which an error span is major; 0.7 by default.
    pub major: Option<f32>,
}

/// One segment, corrected and judged. The estimate is of the MT, not of its correction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Review {
    /// The source.
    pub src: String,
    /// The MT.
    pub mt: String,
    /// The correction; the MT itself, from a model that only estimates.
    #[serde(flatten)]
    pub correction: Correction,
    /// The MT's tags and score.
    #[serde(flatten)]
    pub estimate: Estimate,
}

/// Corrects and judges MT. It can be shared between threads, and a segment's result depends on
/// nothing but that segment.
#[derive(Clone)]
pub struct Model {
    pub(crate) roles: Roles,
    /// The roles before a label is chosen, and the labels to choose from.
    unlabelled: Roles,
    pub(crate) labels: Vec<String>,
    pub(crate) lexicon: Arc<Lexicon>,
    /// Read when it is first needed.
    effort: Arc<OnceLock<crate::effort::Effort>>,
    /// Without the orthography, which is read when it is first needed.
    guard: Guard,
    text: Form,
    /// That of the chosen label, and that of all labels.
    pub(crate) tuning: Tuning,
    pub(crate) tunings: Arc<Tuning>,
    second_opinions: Option<evidence::SecondOpinions>,
}

impl Model {
    pub(crate) fn new(roles: Roles, lexicon: Lexicon, text: Form, tuning: Tuning) -> Result<Self> {
        Ok(Self {
            unlabelled: roles.clone(),
            roles,
            labels: Vec::new(),
            lexicon: Arc::new(lexicon),
            effort: Arc::default(),
            guard: Guard::default().protecting(&tuning.protect)?,
            text,
            tunings: Arc::new(tuning.clone()),
            tuning,
            second_opinions: None,
        })
    }

    /// The same model, which also leaves alone whatever these regular expressions match.
    pub fn protecting(&self, patterns: &[impl AsRef<str>]) -> Result<Self> {
        Ok(Self {
            guard: self.guard.protecting(patterns)?,
            ..self.clone()
        })
    }

    /// The model for text like the corpus that had this label in training; the two share their
    /// weights. As opened, a model has the label of its dev set.
    pub fn with_label(&self, label: &str) -> Result<Self> {
        if self.labels.iter().any(|known| known == label) {
            let mut model = self.under(label);
            // The gate was calibrated under the label of dev.
            model.tuning.gate.take_if(|_| self.labels[0] != label);
            return Ok(model);
        }
        let help = match &self.labels[..] {
            [] => "its corpora had none: leave the label out".to_owned(),
            known => format!("choose from {known:?}"),
        };
        Err(Error::refused(
            format!("the model has no label {label:?}"),
            help,
        ))
    }

    #[doc(hidden)]
    pub fn under(&self, label: &str) -> Self {
        Self {
            roles: self.unlabelled.labelled(label),
            tuning: self.tunings.under(label),
            ..self.clone()
        }
    }

    /// The form of the text that it learned from.
    pub fn text(&self) -> Form {
        self.text
    }

    /// Its caution and thresholds, for its label.
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Those for all labels, as a manifest has them.
    #[doc(hidden)]
    pub fn tunings(&self) -> &Tuning {
        &self.tunings
    }

    /// Whether it is more than a tagger.
    pub fn corrects(&self) -> bool {
        self.roles.corrector.is_some()
    }

    /// Corrects each (source, MT). A model that was not shown to help gives the MT back, unless
    /// `options` has a caution.
    pub fn correct(&self, segments: &[impl Input], options: &Options) -> Result<Vec<Correction>> {
        self.check_corrects(options)?;
        let asked = self.ask(segments, options)?;
        let pairs = self.styled(self.with_evidence(segments, &asked, options))?;
        self.by_variant(pairs, |model, pairs| {
            model.corrections(pairs, None, options)
        })
    }

    /// Tags the words of each (source, MT), and predicts its HTER.
    pub fn estimate(&self, segments: &[impl Input], options: &Options) -> Result<Vec<Estimate>> {
        let asked = self.ask(segments, options)?;
        let pairs = self.forced(self.with_evidence(segments, &asked, options), options)?;
        self.by_variant(pairs, |model, pairs| {
            let proposals = match model.tuning.sampled {
                Some(_) => model.propose_by(pairs, &model.search(options)?.without_rescoring())?,
                None => Vec::new(),
            };
            model.estimates(pairs, &proposals, options)
        })
    }

    /// Corrects and estimates from one search, in about the time of either.
    pub fn review(&self, segments: &[impl Input], options: &Options) -> Result<Vec<Review>> {
        let asked = self.ask(segments, options)?;
        let pairs = self.styled(self.with_evidence(segments, &asked, options))?;
        self.by_variant(self.forced(pairs, options)?, |model, pairs| {
            model.reviews(pairs, &model.propose(pairs, options)?, options)
        })
    }

    fn check_corrects(&self, options: &Options) -> Result<()> {
        if !self.corrects() {
            return Err(Error::refused(
                "this model is a tagger: it estimates quality, but cannot correct",
                "train one on post-edits, with `model.decoder_layers` above 0",
            ));
        }
        if options.samples == Some(0) {
            return Err(Error::refused(
                "corrections need samples",
                "ask for 2 or more",
            ));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn split<'a>(&self, segments: &'a [impl Input], options: &Options) -> Vec<Pair<'a>> {
        let lines = segments.iter().map(|it| (it.src(), it.mt()));
        let is_raw = |line| Form::detect(line) == Some(Form::Raw);
        let form = |src, mt| match options.text {
            Some(form) => form,
            None if is_raw(src) && is_raw(mt) => Form::Raw,
            None => self.text,
        };
        lines
            .map(|(src, mt)| Pair::new(src, mt, form(src, mt)))
            .collect()
    }

    /// The pairs, with the style in which this model writes.
    pub(crate) fn styled<'a>(&self, pairs: Vec<Pair<'a>>) -> Result<Vec<Pair<'a>>> {
        let style = self.style()?;
        Ok(pairs
            .into_iter()
            .map(|pair| pair.in_style(&style))
            .collect())
    }

    #[doc(hidden)]
    pub fn style(&self) -> Result<Arc<postedit_corpus::Style>> {
        match &self.roles.learner {
            Some(learner) => learner.style(),
            None => Ok(Arc::new(self.lexicon.orthography()?.style.clone())),
        }
    }

    /// A memory outgrows any list of words, and writes none but those of its post-edits.
    #[doc(hidden)]
    pub fn guard(&self) -> Result<Guard> {
        Ok(match self.learns() {
            true => self.guard.clone(),
            false => self.guard.knowing(Arc::clone(self.lexicon.orthography()?)),
        })
    }

    /// `None` without a corrector or without samples.
    fn corrector(&self, search: &Search) -> Result<Option<Guarded>> {
        if search.samples == 0 {
            return Ok(None);
        }
        let guarded = |corrector| self.guard().map(|guard| Guarded { corrector, guard });
        self.unguarded(search)?.map(guarded).transpose()
    }

    fn unguarded(&self, search: &Search) -> Result<Option<Arc<dyn Corrector>>> {
        Ok(match self.roles.corrector.clone() {
            Some(corrector) if search.translator_weight > 0.0 => Some(Arc::new(Rescored {
                translator: self.lexicon.translator()?.clone(),
                corrector,
            })),
            corrector => corrector,
        })
    }

    fn caution(&self, options: &Options) -> Option<f32> {
        options.caution.or(self.tuning.caution)
    }

    fn search(&self, options: &Options) -> Result<Search> {
        let samples = options.samples.unwrap_or(self.tuning.search.samples);
        if samples > Search::MAX_SAMPLES {
            let help = format!("ask for at most {}", Search::MAX_SAMPLES);
            return Err(Error::refused(
                format!("{samples} samples are too many"),
                help,
            ));
        }
        let beam = options.beam.unwrap_or(self.tuning.search.beam);
        let mut search = self.tuning.search.with_samples(samples);
        search.beam = beam.max(options.nbest);
        Ok(search)
    }

    /// One proposal for each pair; or none at all, without a corrector or without samples.
    pub(crate) fn propose(
        &self,
        pairs: &[Pair],
        options: &Options,
    ) -> Result<Vec<Box<dyn Proposal>>> {
        self.propose_by(pairs, &self.search(options)?)
    }

    fn propose_by(&self, pairs: &[Pair], search: &Search) -> Result<Vec<Box<dyn Proposal>>> {
        let corrector = self.corrector(search)?;
        corrector.map_or(Ok(Vec::new()), |it| it.propose(pairs, search))
    }

    /// `None` if there is nothing to correct with, or the MT is to be left alone.
    pub(crate) fn steered(&self, options: &Options) -> Result<Option<SteeredCorrector<'_>>> {
        let (search, estimator) = (self.search(options)?, &*self.roles.estimator);
        let corrector = self.corrector(&search)?;
        let steered = |(corrector, caution)| SteeredCorrector {
            corrector,
            estimator,
            search,
            caution,
        };
        Ok(corrector.zip(self.caution(options)).map(steered))
    }

    pub(crate) fn reviews(
        &self,
        pairs: &[Pair],
        proposals: &[Box<dyn Proposal>],
        options: &Options,
    ) -> Result<Vec<Review>> {
        let corrections = self.corrections(pairs, Some(proposals), options)?;
        let all = pairs
            .iter()
            .zip(corrections)
            .zip(self.estimates(pairs, proposals, options)?);
        let reviews = all.map(|((pair, correction), estimate)| Review {
            src: pair.src.text().to_owned(),
            mt: [pair.mt.text(), pair.ending].concat(),
            correction,
            estimate,
        });
        Ok(reviews.collect())
    }

    fn corrections(
        &self,
        pairs: &[Pair],
        searched: Option<&[Box<dyn Proposal>]>,
        options: &Options,
    ) -> Result<Vec<Correction>> {
        if options.nbest > 0 && searched.is_none() {
            return self.corrections(pairs, Some(&self.propose(pairs, options)?), options);
        }
        // Steering was tuned for the tuned caution, and for no other.
        let steering = self.tuning.steering.filter(|_| options.caution.is_none());
        let edits = match self.steered(options)? {
            Some(mut steered) => {
                steered.search.without_votes = steering.is_none();
                steered.edits(steering, pairs, searched)?
            }
            None => vec![Vec::new(); pairs.len()],
        };
        let all = pairs.par_iter().zip(edits);
        let corrections = all.map(|(pair, edits)| Correction::new(pair, edits));
        let mut corrections = self.recall(pairs, corrections.collect(), |_, _| true)?;
        let all = corrections.iter_mut().zip(pairs);
        for ((correction, pair), found) in all.zip(searched.unwrap_or_default()) {
            correction.nbest = Hypothesis::list(pair, &**found, options.nbest, |edits| edits);
        }
        Ok(corrections)
    }

    fn estimates(
        &self,
        pairs: &[Pair],
        proposals: &[Box<dyn Proposal>],
        options: &Options,
    ) -> Result<Vec<Estimate>> {
        let voted: Vec<_> = proposals
            .iter()
            .filter_map(|proposal| proposal.quality())
            .collect();
        let tuning = &self.tuning;
        let sampled = tuning.sampled.filter(|_| voted.len() == pairs.len());
        let stacked = tuning.stacked.filter(|_| options.samples != Some(0));
        let tag = || self.roles.tag(pairs, proposals);
        let (judged, thresholds) = match (sampled.or(stacked), &tuning.stack) {
            (Some(thresholds), Some(stack)) => {
                let tagged = tag()?;
                let evidence = crate::tuning::evidence(&self.lexicon, pairs, &voted, &tagged)?;
                let judged = evidence.iter().map(|evidence| stack.judge(evidence));
                (judged.collect(), thresholds)
            }
            (Some(thresholds), None) if sampled.is_some() => (voted, thresholds),
            _ => (tag()?, tuning.tagger),
        };
        let all = pairs.iter().zip(judged);
        Ok(all
            .map(|(pair, mut quality)| {
                // Whatever a model makes of it, nothing is the worst translation of something.
                if pair.mt.is_empty()
                    && !pair.src.is_empty()
                    && tuning.score_kind() == Some(ScoreKind::Hter)
                {
                    quality = Quality::new(Vec::new(), vec![1.0], vec![1.0; pair.src.len()], 1.0);
                }
                Estimate {
                    uncalibrated: tuning.uncalibrated,
                    ..Estimate::new(pair, &quality, &thresholds, tuning, options.major)
                }
            })
            .collect())
    }
}
