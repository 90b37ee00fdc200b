//! Tuning any corrector and estimator on dev: caution, steering, the stack and thresholds.

use std::sync::atomic::AtomicBool;

use postedit_core::{Error, Pair, Proposal, Quality, Result, Search, Watch};
use postedit_corpus::{Form, Record};
use rayon::prelude::*;

use crate::labels::{CaseTag, Labels, likely_kind};
use crate::recalibration::empty_gate;
use crate::scores::{StrategyScores, scorer_of};
use crate::tuning::cross_fit::held_out_scores;
use crate::tuning::strategies::{self, StrategyTrials};
use crate::tuning::{caution, evidence};
use crate::{
    Lexicon, Model, Options, Review, Roles, Scale, Sources, Stack, Thresholds, TuneConfig, Tuning,
    Variant,
};

/// One for each segment.
type Proposals = Vec<Box<dyn Proposal>>;

/// The dev segments that must have a set of evidence for it to be tuned for.
const FEWEST: usize = 20;

impl Model {
    /// A model of any corrector and estimator, tuned on `dev` as a trained one is. It edits only as
    /// boldly as the post-edits there show to help, and otherwise leaves the MT alone.
    pub fn tuned(roles: Roles, dev: &[Record], text: Form, config: &TuneConfig) -> Result<Self> {
        config.validate()?;
        let Some(typical) = dev.iter().find(|record| !record.mt.trim().is_empty()) else {
            return Err(Error::refused(
                "dev has no MT",
                "give some hundreds of segments, with their post-edits",
            ));
        };
        let scores = dev.iter().filter_map(|record| record.score);
        let calibration = Calibration {
            config,
            search: Search::default(),
            dev,
            typical,
            text,
            case: CaseTag::default(),
            scale: scores.fold(Scale::default(), Scale::with),
            label: "",
            others: &[],
        };
        let never = AtomicBool::new(false);
        Ok(calibration
            .run(
                roles,
                Lexicon::default(),
                &mut Watch::new(&never, &mut |_| {}),
            )?
            .0)
    }

    /// The scores of each strategy that was tried on dev, on another set.
    #[doc(hidden)]
    pub fn compare_strategies(
        &self,
        records: &[Record],
        post_edits: &[&str],
    ) -> Result<Vec<StrategyScores>> {
        let (attempts, text, options) = (&self.tuning().attempts, self.text(), &Options::default());
        let Some(steered) = self.steered(options)?.filter(|_| !attempts.is_empty()) else {
            return Ok(Vec::new());
        };
        let pairs = &self.styled(pairs(records, text))?;
        let proposals = &self.propose(pairs, options)?;
        StrategyTrials {
            steered,
            pairs,
            proposals,
            post_edits,
            text,
            scorer: scorer_of(text, self.tuning.tokenize, post_edits.iter().copied()),
        }
        .compare(attempts)
    }
}

/// What a model is tuned on, and for.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Calibration<'a> {
    pub config: &'a TuneConfig,
    pub search: Search,
    pub dev: &'a [Record],
    /// A segment that has each kind of label that the model learned.
    pub typical: &'a Record,
    pub text: Form,
    pub case: CaseTag,
    pub scale: Scale,
    /// That of dev's corpus.
    pub label: &'a str,
    /// Other labels, each with a dev set of its own.
    pub others: &'a [(String, Vec<Record>)],
}

impl Calibration<'_> {
    /// The tuned model, and its work on dev.
    pub fn run(
        &self,
        roles: Roles,
        lexicon: Lexicon,
        watch: &mut Watch,
    ) -> Result<(Model, Vec<Review>)> {
        let untuned = Tuning {
            search: self.search,
            protect: self.config.protect.clone(),
            tokenize: self.config.tokenize,
            scale: self.scale,
            score: self.config.score,
            ..Tuning::default()
        };
        let mut model = Model::new(roles, lexicon, self.text, untuned)?;
        let mut others = Vec::new();
        for (label, dev) in self.others {
            let (own, model) = (Calibration { dev, ..*self }, model.under(label));
            let (variants, _) = own.variants(&model, &own.pairs(&model, watch)?, watch)?;
            others.extend(variants.into_iter().map(|variant| Variant {
                label: Some(label.clone()),
                ..variant
            }));
        }
        let labelled = model.under(self.label);
        let pairs = self.pairs(&labelled, watch)?;
        let (mut variants, proposals) = self.variants(&labelled, &pairs, watch)?;
        let mut tuning = variants.remove(0).tuning;
        tuning.translator = model.lexicon.translator.get().map(|it| it.name.clone());
        tuning.variants = [variants, others].concat();
        tuning.gate = tuning.for_text_alone().gate.clone();
        model.tunings = tuning.into();

        let model = model.under(self.label);
        let options = Options {
            nbest: 1,
            ..Options::default()
        };
        // Dev is searched again only if its segments differ in their evidence.
        let reviews =
            model.by_variant(pairs, |model, pairs| match pairs.len() == self.dev.len() {
                true => model.reviews(pairs, &proposals, &options),
                false => model.reviews(pairs, &model.propose(pairs, &options)?, &options),
            })?;
        Ok((model, reviews))
    }

    /// Dev, with all of its evidence.
    fn pairs(&self, model: &Model, watch: &mut Watch) -> Result<Vec<Pair<'_>>> {
        let options = Options {
            text: Some(self.text),
            ..Options::default()
        };
        let pairs = model.styled(model.with_evidence(self.dev, &[], &options))?;
        let Some(translator) = model.lexicon.translator.get() else {
            return Ok(pairs);
        };
        watch.in_batches("forced decoding of dev", &pairs, |batch| {
            let mut batch = batch.to_vec();
            translator.force(&mut batch)?;
            Ok(batch)
        })
    }

    /// A tuning for each set of evidence that dev has, that for none first; and the proposals
    /// with the most that all of dev has. Only a second opinion changes the search, so two searches
    /// serve them all.
    fn variants(
        &self,
        model: &Model,
        dev: &[Pair],
        watch: &mut Watch,
    ) -> Result<(Vec<Variant>, Proposals)> {
        let (mut variants, mut of_all) = (Vec::new(), Vec::new());
        let having = |sources: Sources, pairs: &[Pair]| {
            let places = Vec::from_iter((0..pairs.len()).filter(|&at| sources.are_in(&pairs[at])));
            Some(places).filter(|it| sources == Sources::default() || it.len() >= FEWEST)
        };
        for searched in Sources::all().filter(|it| !it.logprobs && !it.translator) {
            let Some(places) = having(searched, dev) else {
                continue;
            };
            let (whole, records) = (pick(dev, &places), pick(self.dev, &places));
            let pairs = only(searched, &whole);
            let proposals = match model.corrects() {
                true => watch.in_batches("searching dev", &pairs, |batch| {
                    model.propose(batch, &Options::default())
                })?,
                false => Vec::new(),
            };
            let mut tuning = model.tuning.clone();
            Calibration {
                dev: &records,
                ..*self
            }
            .tune_edits(&mut tuning, model, &pairs, &proposals)?;
            let voted = Vec::from_iter(proposals.iter().filter_map(|proposal| proposal.quality()));
            let tagged = model.roles.estimator.estimate(&pairs)?;
            for sources in Sources::all().filter(|it| it.alt == searched.alt) {
                let Some(places) = having(sources, &whole) else {
                    continue;
                };
                let (dev, mut tuning) = (&pick(&records, &places), tuning.clone());
                let judged = [&voted, &tagged].map(|all| pick(all, &places));
                let pairs = only(sources, &pick(&whole, &places));
                Calibration { dev, ..*self }.tune_tags(&mut tuning, model, &pairs, judged)?;
                variants.push(Variant {
                    label: None,
                    sources,
                    tuning,
                });
            }
            if places.len() == dev.len() {
                of_all = proposals;
            }
        }
        Ok((variants, of_all))
    }

    fn tune_edits(
        &self,
        tuning: &mut Tuning,
        model: &Model,
        pairs: &[Pair],
        proposals: &[Box<dyn Proposal>],
    ) -> Result<()> {
        let Self {
            config,
            search,
            text,
            ..
        } = *self;
        let post_edits: Option<Vec<&str>> = self.dev.iter().map(|r| r.pe.as_deref()).collect();
        let Some(post_edits) = post_edits.as_ref().filter(|_| model.corrects()) else {
            return Ok(());
        };
        let scorer = scorer_of(text, config.tokenize, post_edits.iter().copied());
        tuning.trials = caution::try_each(
            config,
            search.objective,
            scorer,
            pairs,
            proposals,
            post_edits,
        )?;
        tuning.caution = caution::choose(&tuning.trials);
        let options = Options {
            caution: tuning.caution,
            ..Options::default()
        };
        let Some(steered) = model.steered(&options)? else {
            return Ok(());
        };
        let trials = StrategyTrials {
            steered,
            pairs,
            proposals,
            post_edits,
            text,
            scorer,
        };
        for oracle in [false].into_iter().chain(config.oracle.then_some(true)) {
            for &strategy in &config.strategies {
                tuning.attempts.push(trials.tune(strategy, oracle)?);
            }
        }
        tuning.steering = strategies::choose(&tuning.attempts);
        Ok(())
    }

    fn tune_tags(
        &self,
        tuning: &mut Tuning,
        model: &Model,
        pairs: &[Pair],
        [voted, tagged]: [Vec<Quality>; 2],
    ) -> Result<()> {
        let labels = |record| Labels::of(record, self.text, self.case);
        let mut gold: Vec<Labels> = self.dev.par_iter().map(labels).collect();
        let kind = *tuning.score.get_or_insert_with(|| likely_kind(&gold));
        let truths = Option::<Vec<f64>>::from_iter(gold.iter().map(|labels| labels.score));
        for labels in &mut gold {
            labels.score = labels.score.map(|score| self.scale.shrink(score));
            labels.kind = Some(kind);
        }
        let untuned = Thresholds::untuned(&labels(self.typical));
        let tuned = |judged: &[Quality], gold: &[Labels]| -> Result<Thresholds> {
            let thresholds = untuned.tuned(judged, gold, self.config.tags)?;
            Ok(thresholds.with_spans(self.dev, self.text, judged))
        };
        tuning.tagger = tuned(&tagged, &gold)?;
        let mut held_out = None;

        let (is_tagger, lexicon) = (!model.corrects(), &model.lexicon);
        let judged = if lexicon.folder.is_some() && (is_tagger || !voted.is_empty()) {
            let mut evidence = evidence(lexicon, pairs, &voted, &tagged)?;
            held_out = Some(held_out_scores(&mut evidence, &mut gold, untuned)?);
            let stack = tuning.stack.insert(Stack::fit(&evidence, &gold));
            evidence.iter().map(|it| stack.judge(it)).collect()
        } else {
            voted
        };
        if !judged.is_empty() {
            let thresholds = if is_tagger {
                &mut tuning.stacked
            } else {
                &mut tuning.sampled
            };
            *thresholds = Some(tuned(&judged, &gold)?);
        }
        let estimates = held_out.unwrap_or_else(|| match tuning.sampled {
            Some(thresholds) => judged.iter().map(|it| thresholds.score(it)).collect(),
            None => tagged.iter().map(|it| tuning.tagger.score(it)).collect(),
        });
        tuning.gate = truths.map(|truths| {
            let mut gate = empty_gate(self.dev, kind, None);
            for ((it, estimate), truth) in self.dev.iter().zip(estimates).zip(truths) {
                gate.add(&it.src, &it.mt, self.scale.restore(estimate), truth as f32);
            }
            gate.into()
        });
        Ok(())
    }
}

fn pairs(records: &[Record], text: Form) -> Vec<Pair<'_>> {
    Vec::from_iter(records.iter().map(|it| Pair::new(&it.src, &it.mt, text)))
}

/// The items at these places, as far as there are any.
fn pick<T: Clone>(items: &[T], places: &[usize]) -> Vec<T> {
    places
        .iter()
        .filter_map(|&at| items.get(at).cloned())
        .collect()
}

fn only<'a>(sources: Sources, pairs: &[Pair<'a>]) -> Vec<Pair<'a>> {
    pairs
        .iter()
        .map(|pair| sources.only(pair.clone()))
        .collect()
}
