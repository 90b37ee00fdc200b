//! Translating the empty targets of documents.

use std::path::Path;
use std::sync::atomic::Ordering;

use anyhow::Result;
use postedit_pipeline::corpus::{LineSplit, Output, Record};
use postedit_pipeline::{
    CriticalChecks, CriticalError, Error, Guidance, Model, Options, Stream, Translator,
};

use crate::input::Input;
use crate::job::Job;
use crate::progress::Progress;
use crate::{guide, signals};

pub(crate) struct Filling<'a> {
    pub(crate) engine: &'a dyn Translator,
    /// Whether the engine is a program, which is to be started once for all the files.
    pub(crate) is_program: bool,
    pub(crate) corrector: Option<&'a (Model, Options)>,
    pub(crate) guidance: Guidance<'a>,
    pub(crate) output: &'a Path,
}

impl Filling<'_> {
    pub(crate) fn run(&self, mut job: Job) -> Result<()> {
        job.check_copies(self.output)?;
        if !self.is_program {
            job.each("translating", |input| {
                let placed = |error| match error {
                    Error::Source { fault, .. } => fault.in_file(input.path()).into(),
                    other => other,
                };
                self.fill(input, self.translate([input]).map_err(placed)?)
            })?;
            return job.finish();
        }
        let mut all = self.translate(&job.inputs)?.into_iter();
        job.each("translating", |input| {
            let own = all.by_ref().take(sources(input).count());
            self.fill(input, own.collect())
        })?;
        job.finish()
    }

    /// The MT of each line. That a program lost or added one shows only at its end, so no file may
    /// be written before.
    fn translate<'a>(
        &self,
        inputs: impl IntoIterator<Item = &'a Input>,
    ) -> Result<Vec<String>, Error> {
        let all = Vec::from_iter(inputs.into_iter().map(sources));
        let (mut lines, mut progress) = (Vec::new(), Progress::new("translating", 0, None));
        for batch in self.engine.translate(Box::new(all.into_iter().flatten()))? {
            if signals::stop_flag().load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            lines.extend(batch?.into_iter().map(|(_, mt)| mt));
            progress.advance(lines.len() as u64);
        }
        Ok(lines)
    }

    fn fill(&self, input: &Input, lines: Vec<String>) -> Result<()> {
        let mut lines = lines.into_iter();
        let mut writer = input
            .corpus
            .writer(Output::create(input.output(self.output))?)?;
        let translate = |records: &[Record]| {
            let mut all = Vec::new();
            for record in records {
                let split = LineSplit::new(&record.src);
                let own = Vec::from_iter(lines.by_ref().take(split.lines().len()));
                let is_whole = own.iter().all(|line| !line.trim().is_empty());
                let mt = if is_whole {
                    split.join(own)
                } else {
                    String::new()
                };
                all.push((record.src.clone(), mt));
            }
            if let Some((model, options)) = self.corrector {
                let corrections =
                    guide::correct(model, &all, &self.guidance, &input.options(options))?;
                for ((_, mt), correction) in all.iter_mut().zip(corrections) {
                    *mt = if mt.is_empty() {
                        String::new()
                    } else {
                        correction.text
                    };
                }
            }
            Ok(Vec::from_iter(
                all.into_iter().zip(records.iter().map(|it| it.mt.clone())),
            ))
        };
        let (checks, mut left) = (CriticalChecks::learn([]), 0);
        input.drive("translating", translate, |all| {
            for ((src, mt), old) in all {
                let loses = checks
                    .find(&src, &mt)
                    .contains(&CriticalError::Placeholders);
                let is_sound = !mt.is_empty() && !loses;
                left +=
                    usize::from(!writer.target(if is_sound { &mt } else { &old })? || !is_sound);
            }
            Ok(())
        })?;
        if left > 0 {
            note!(
                "{}: left {left} targets empty: their MT was blank, lost a tag or a placeholder, \
                 or does not fit the file's encoding",
                input.path().display()
            );
        }
        Ok(writer.finish()?)
    }
}

/// Each line of each source: an engine would end a segment at a line break.
fn sources(input: &Input) -> Stream<String> {
    Box::new(input.lines().flat_map(|source| match source {
        Ok(source) => Vec::from_iter(LineSplit::new(&source).lines().map(|it| Ok(it.to_owned()))),
        Err(error) => vec![Err(error)],
    }))
}
