//! What is served: the calls that the commands make, and the same JSON.

use std::borrow::Cow;

use axum::http::StatusCode;
use postedit_pipeline::corpus::{Fault, Form, Glossary};
use postedit_pipeline::{
    Correction, Guidance, Guided, Input, Model, Options, PhraseEngine, Translator,
};
use serde::Serialize;
use serde_json::json;

use crate::metrics::Metrics;
use crate::models::{NamedModel, Version};
use crate::queue::Answers;
use crate::refusal::Refusal;
use crate::task::{Action, Segment, Task};
use crate::weight::Scale;

/// What a server has to offer. A path whose part is missing answers 404, and says why.
#[derive(Default)]
#[non_exhaustive]
pub struct Service {
    /// Corrects and estimates, under the name `default`. It has no checksum, and is never reloaded.
    pub model: Option<Model>,
    /// More models. A request that names none gets `model`, or else the first of these.
    pub models: Vec<NamedModel>,
    /// Translates; the model, if there is one, then corrects.
    pub engine: Option<PhraseEngine>,
    /// Translates in the place of `engine`.
    pub translator: Option<Box<dyn Translator>>,
    /// The codes of the engine's two languages. With them it answers as LibreTranslate does too.
    pub languages: Option<[String; 2]>,
    /// For whatever a request leaves open.
    pub options: Options,
    /// The glossary of every correction whose request brings none.
    pub terms: Option<Glossary>,
    /// Whether clients may teach the model their post-edits.
    pub learns: bool,
}

/// Takes a segment's score, and the gate's verdict if there is one.
type Judged<'a> = &'a dyn Fn(f32, Option<bool>);

impl Service {
    /// Puts `model` among the others, whose names must differ.
    pub(crate) fn name_models(&mut self) -> Result<(), Fault> {
        self.models
            .splice(..0, self.model.take().map(NamedModel::fixed));
        let names = Vec::from_iter(self.models.iter().map(|it| it.current().name.clone()));
        match (0..names.len()).find(|&at| names[..at].contains(&names[at])) {
            Some(at) => Err(Fault::new(
                format!("two models are named `{}`", names[at]),
                "give each its own name",
            )),
            None => Ok(()),
        }
    }

    /// Whether this can be done here with this model, or else why not.
    pub(crate) fn offers(&self, action: Action, model: Option<&Version>) -> Result<(), Refusal> {
        match action {
            Action::Complete | Action::Lookup => Ok(()),
            Action::Translate if self.translator.is_some() => Ok(()),
            Action::Translate => self.engine().map(drop),
            Action::Learn if !self.learns => Err(absent(
                "this server does not learn",
                "start it with --allow-learn, on an online model",
            )),
            Action::Learn if !present(model)?.learns() => Err(absent(
                "this model is not an online model",
                "name one that is as `model`; /v1/info lists them",
            )),
            Action::Correct | Action::Apply if !present(model)?.corrects() => Err(absent(
                "this server's model is a tagger: it estimates quality, but cannot correct",
                "post to /v1/estimate",
            )),
            _ => present(model).map(drop),
        }
    }

    /// Whether it can with any model.
    pub(crate) fn offers_any(&self, action: Action) -> Result<(), Refusal> {
        let each = self
            .models
            .iter()
            .map(|it| self.offers(action, Some(&it.current())));
        each.reduce(|first, next| next.or(first))
            .unwrap_or_else(|| self.offers(action, None))
    }

    /// The JSON of each segment's result; but from learning, one answer for them all.
    pub(crate) fn run(&self, task: &Task, segments: &[&Segment], metrics: &Metrics) -> Answers {
        let (options, name) = (
            self.options(task),
            task.model.as_ref().map_or("", |it| &it.name),
        );
        let judged = &|score, accept| metrics.judged(name, score, accept);
        if let Some(risk) = task.risk {
            return self.gate(task, risk, segments, judged);
        }
        match task.action {
            Action::Correct => to_json(self.correct(task, segments, &options)?),
            Action::Estimate => {
                let all = self.model_for(task)?.estimate(segments, &options)?;
                all.iter().for_each(|it| judged(it.hter, None));
                to_json(all)
            }
            Action::Apply => {
                let model = self.model_for(task)?;
                let apply = |it: &&Segment| match model.apply(&it.src, &it.mt, &it.edits, &options)
                {
                    Ok(text) => Ok(json!({ "text": text }).to_string()),
                    Err(error) => Err(Refusal::from(error).at("edits")),
                };
                segments.iter().map(apply).collect()
            }
            Action::Translate => self.translate(task, segments, judged),
            Action::Learn => {
                let triplets = Vec::from_iter(segments.iter().map(|it| (&it.src, &it.mt, &it.pe)));
                let docs = Vec::from_iter(segments.iter().map(|it| it.doc.as_deref()));
                to_json([self.model_for(task)?.learn_in(&triplets, &docs, &options)?])
            }
            Action::Complete => each_to_json(segments, |it| self.complete(task, it, &options)),
            Action::Lookup => each_to_json(segments, |it| self.look_up(task, it, &options)),
        }
    }

    /// Sets each segment's weight.
    pub(crate) fn weigh(
        &self,
        task: &Task,
        segments: &mut [Segment],
        most_words: usize,
    ) -> Result<(), Refusal> {
        let tuned = task
            .model
            .as_ref()
            .map(|it| it.model.tuning().search.samples);
        let scale = Scale {
            task,
            terms: self.terms(task).filter(|_| task.action == Action::Correct),
            samples: self.options(task).samples.or(tuned).unwrap_or(0),
            most_words,
        };
        for (index, segment) in segments.iter_mut().enumerate() {
            segment.weight = scale.weigh(segment).map_err(|it| it.in_segment(index))?;
        }
        Ok(())
    }

    pub(crate) fn terms<'a>(&'a self, task: &'a Task) -> Option<&'a Glossary> {
        let terms = task.terms.as_ref().map(|terms| &*terms.0);
        terms
            .or(self.terms.as_ref())
            .filter(|terms| !terms.is_empty())
    }

    fn options(&self, task: &Task) -> Options {
        let mut options = self.options;
        options.caution = task.caution.or(options.caution);
        options.samples = task.samples.or(options.samples);
        options.text = task.text.or(options.text);
        options.major = task.major.or(options.major);
        options
    }

    /// Estimates with their verdicts, or corrections with their routes.
    fn gate(&self, task: &Task, risk: f64, segments: &[&Segment], judged: Judged) -> Answers {
        let options = &self.options(task);
        let model = self.model_for(task)?;
        let policy = model.policy(risk, task.tolerance, options);
        let policy = policy.map_err(|error| Refusal::from(error).at("risk"))?;
        if segments
            .iter()
            .any(|it| it.alt().is_some() || it.logprobs.is_some())
        {
            let problem = "the gate was calibrated without `alt` and `logprobs`";
            let help = "leave them out, or leave out `risk`";
            return Err(Refusal::invalid(problem, help).at("risk"));
        }
        if task.action == Action::Estimate {
            let all = model.estimate_gated(&pairs(segments), &policy, options)?;
            all.iter()
                .for_each(|it| judged(it.estimate.hter, Some(it.verdict.accept)));
            return to_json(all);
        }
        if task.markup || self.terms(task).is_some() || segments.iter().any(|it| it.tags.is_some())
        {
            let problem = "the gate was calibrated without a glossary, markup or tags";
            return Err(
                Refusal::invalid(problem, "leave them out, or leave out `risk`").at("risk"),
            );
        }
        let all = model.route(&pairs(segments), &policy, options)?;
        all.iter()
            .for_each(|it| judged(it.hter, Some(it.verdict.accept)));
        to_json(all)
    }

    /// Tags on one segment of a call fix the form of text for all of them. So those with tags and
    /// those without are corrected apart, and each gets what it would get alone.
    fn correct(
        &self,
        task: &Task,
        segments: &[&Segment],
        options: &Options,
    ) -> Result<Vec<Correction>, Refusal> {
        let model = self.model_for(task)?;
        let mut guidance = Guidance::default();
        guidance.terms = self.terms(task);
        (guidance.markup, guidance.stems) = (task.markup, task.stems);
        guidance.inflect = task.inflect;

        let correct = |has_tags: bool| {
            let mut part = segments.to_vec();
            part.retain(|segment| segment.tags.is_some() == has_tags);
            if part.is_empty() {
                Ok(Vec::new())
            } else if has_tags || guidance.markup || guidance.terms.is_some() {
                let guided = part.iter().map(|it| {
                    let mut guided = Guided::new(&it.src, &it.mt, it.tags.as_deref());
                    guided.alt = it.alt();
                    guided
                });
                model.correct_guided(&Vec::from_iter(guided), &guidance, options)
            } else {
                model.correct(&part, options)
            }
        };
        let (mut tagged, mut plain) = (correct(true)?.into_iter(), correct(false)?.into_iter());
        let next = |segment: &&Segment| match segment.tags {
            Some(_) => tagged.next(),
            None => plain.next(),
        };
        Ok(segments.iter().filter_map(next).collect())
    }

    fn translate(&self, task: &Task, segments: &[&Segment], judged: Judged) -> Answers {
        let mut options = self.options(task);
        let mut phrase_based;
        let engine: &dyn Translator = match &self.translator {
            Some(translator) => &**translator,
            None => {
                phrase_based = self.engine()?.clone();
                phrase_based.text = options.text.unwrap_or(phrase_based.text);
                if phrase_based.text == Form::Raw {
                    options.text = Some(Form::Raw);
                }
                &phrase_based
            }
        };
        let sources = Vec::from_iter(segments.iter().map(|segment| Ok(segment.src.clone())));
        let mut translations = Vec::new();
        for batch in engine.translate(Box::new(sources.into_iter()))? {
            translations.extend(batch?);
        }
        if task.model.is_none() {
            let alone = |(src, mt)| json!({"src": src, "mt": mt, "text": mt});
            return to_json(translations.into_iter().map(alone));
        }
        let all = self.model_for(task)?.review(&translations, &options)?;
        all.iter().for_each(|it| judged(it.estimate.hter, None));
        to_json(all)
    }

    /// The model under the task's label.
    pub(crate) fn model_for<'a>(&self, task: &'a Task) -> Result<Cow<'a, Model>, Refusal> {
        let model = present(task.model.as_deref())?;
        let Some(label) = &task.label else {
            return Ok(Cow::Borrowed(model));
        };
        let labelled = model.with_label(label).map(Cow::Owned);
        labelled.map_err(|error| Refusal::from(error).at("label"))
    }

    fn engine(&self) -> Result<&PhraseEngine, Refusal> {
        let absent = || absent("this server has no engine", "start it with --engine");
        self.engine.as_ref().ok_or_else(absent)
    }
}

fn present(version: Option<&Version>) -> Result<&Model, Refusal> {
    let absent = || absent("this server has no model", "start it with --model");
    version.map(|it| &it.model).ok_or_else(absent)
}

fn absent(problem: &str, help: &str) -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, problem, help)
}

fn pairs<'a>(segments: &[&'a Segment]) -> Vec<(&'a str, &'a str)> {
    segments.iter().map(|it| (&*it.src, &*it.mt)).collect()
}

fn each_to_json<T: Serialize>(
    segments: &[&Segment],
    work: impl Fn(&Segment) -> Result<T, Refusal>,
) -> Answers {
    to_json(
        segments
            .iter()
            .map(|it| work(it))
            .collect::<Result<Vec<_>, _>>()?,
    )
}

/// Straight to text: by way of a `Value`, each `f32` would gain digits that the commands' lack.
fn to_json(results: impl IntoIterator<Item = impl Serialize>) -> Answers {
    let text = |result| serde_json::to_string(&result).expect("results are plain data");
    Ok(results.into_iter().map(text).collect())
}
