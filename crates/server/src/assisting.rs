//! What helps a person with one segment: its completion, and its matches, terms and glosses.

use postedit_pipeline::corpus::{self, Form};
use postedit_pipeline::{Completion, Gloss, Match, MatchOptions, Options, PhraseEngine};
use serde::Serialize;

use crate::Service;
use crate::refusal::Refusal;
use crate::task::{Segment, Task};

#[derive(Serialize)]
pub(crate) struct Lookup<'a> {
    matches: Vec<Match>,
    terms: Vec<FoundTerm<'a>>,
    glosses: Vec<Gloss>,
}

#[derive(Serialize)]
struct FoundTerm<'a> {
    start: usize,
    end: usize,
    source: &'a str,
    targets: &'a [String],
}

impl Service {
    /// By a model that corrects, if there is an MT for it; or else by the phrase-based decoder; or
    /// else by following the MT, which the engine makes if there is none.
    pub(crate) fn complete(
        &self,
        task: &Task,
        segment: &Segment,
        options: &Options,
    ) -> Result<Completion, Refusal> {
        let (model, mut segment) = (self.model_for(task).ok(), segment.clone());
        let is_blank = segment.mt.trim().is_empty();
        if let Some(engine) = self.decoder(options)
            && (is_blank || !model.as_ref().is_some_and(|it| it.corrects()))
        {
            return Ok(engine.complete(&segment.src, &segment.prefix)?);
        }
        if let Some(translator) = self.translator.as_ref().filter(|_| is_blank) {
            for batch in translator.translate(Box::new([Ok(segment.src.clone())].into_iter()))? {
                segment.mt.extend(batch?.into_iter().map(|it| it.1));
            }
        }
        let Segment {
            src, mt, prefix, ..
        } = &segment;
        Ok(match model {
            Some(model) => model.complete(&[&segment], &[prefix], options)?.remove(0),
            None => Completion::following(src, mt, prefix, options.text.unwrap_or(Form::Raw))?,
        })
    }

    pub(crate) fn look_up<'a>(
        &'a self,
        task: &'a Task,
        segment: &Segment,
        options: &Options,
    ) -> Result<Lookup<'a>, Refusal> {
        let (model, src) = (
            self.model_for(task).ok(),
            corpus::Segment::new(&segment.src, Form::Raw),
        );
        let memory = model.as_ref().filter(|it| it.learns());
        let matches = memory.map(|it| it.matches(&[segment], &MatchOptions::default()));
        let (places, terms) = (src.char_spans(), self.terms(task).map(|it| it.find(&src)));
        let terms = terms.into_iter().flatten().map(|(words, term)| FoundTerm {
            start: places[words.start].start,
            end: places[words.end - 1].end,
            source: &term.source,
            targets: &term.targets,
        });
        Ok(Lookup {
            matches: matches
                .transpose()?
                .into_iter()
                .flatten()
                .flatten()
                .collect(),
            terms: terms.collect(),
            glosses: match self.decoder(options) {
                Some(engine) => engine.glosses(&segment.src)?,
                None => model.map(|it| it.glosses(&segment.src)).unwrap_or_default(),
            },
        })
    }

    /// The phrase-based engine, if that is the one, for this form of text.
    pub(crate) fn decoder(&self, options: &Options) -> Option<PhraseEngine> {
        let mut engine = self.engine.clone().filter(|_| self.translator.is_none())?;
        engine.text = options.text.unwrap_or(engine.text);
        Some(engine)
    }
}
