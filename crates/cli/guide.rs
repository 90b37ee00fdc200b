//! The guidance that `correct` can be given.

use std::path::{Path, PathBuf};

use anyhow::Result;
use postedit_pipeline::corpus::{Encoding, Field, Glossary, Record};
use postedit_pipeline::{Correction, Error, Guidance, Guided, Model, Options, Translation};

use crate::input::{Input, two_languages};
use crate::job::Job;
use crate::sidecar::Sidecar;

#[derive(clap::Args)]
#[command(next_help_heading = "Guidance")]
pub(crate) struct Guiding {
    /// A line of tags for each segment, in any layout: OK words stay, BAD ones are to change
    #[arg(long, value_name = "FILE")]
    tags: Option<PathBuf>,

    /// Let <n translation="a||b">words</n> in the MT force what those words become
    #[arg(long)]
    markup: bool,

    #[command(flatten)]
    terms: Terms,
}

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Guidance")]
pub(crate) struct Terms {
    /// A glossary (source, tab, target; or CSV, or TBX), whose terms must be used
    #[arg(long, value_name = "FILE")]
    terms: Option<PathBuf>,

    /// The two languages to take from a glossary that has more, as in en,de
    #[arg(long, value_name = "SRC,TGT", requires = "terms", value_parser = two_languages)]
    terms_languages: Option<[String; 2]>,

    /// When a term counts as already met
    #[arg(
        long,
        value_enum,
        value_name = "HOW",
        default_value_t,
        requires = "terms"
    )]
    terms_match: TermsMatch,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum TermsMatch {
    /// The MT has it as the glossary does
    #[default]
    Exact,
    /// The MT has it, perhaps with another ending
    Stem,
    /// The same; and where it has not, the model chooses the ending
    Inflected,
}

impl Terms {
    pub(crate) fn read(&self, encoding: Encoding) -> Result<Option<Glossary>> {
        let read = |path| Glossary::read_between(path, encoding, self.terms_languages.as_ref());
        Ok(self.terms.as_ref().map(read).transpose()?)
    }

    pub(crate) fn guidance<'a>(&self, glossary: Option<&'a Glossary>) -> Guidance<'a> {
        let mut guidance = Guidance::default();
        (guidance.terms, guidance.stems) = (glossary, self.terms_match == TermsMatch::Stem);
        guidance.inflect = self.terms_match == TermsMatch::Inflected;
        guidance
    }
}

/// Corrects an engine's translations, under any terms.
pub(crate) fn correct(
    model: &Model,
    batch: &[Translation],
    guidance: &Guidance,
    options: &Options,
) -> Result<Vec<Correction>> {
    if guidance.terms.is_none() {
        return Ok(model.correct(batch, options)?);
    }
    let segments = Vec::from_iter(batch.iter().map(|(src, mt)| Guided::new(src, mt, None)));
    Ok(model.correct_guided(&segments, guidance, options)?)
}

/// The guidance of one input, with its files open.
pub(crate) struct Guide<'a> {
    asked: &'a Guiding,
    tags: Option<Sidecar>,
    glossary: Option<&'a Glossary>,
    mt: &'a Path,
}

impl Guiding {
    /// Read once for all the inputs of a job.
    pub(crate) fn glossary(&self, job: &Job, encoding: Encoding) -> Result<Option<Glossary>> {
        job.check_no_sidecar("--tags", self.tags.is_some())?;
        self.terms.read(encoding)
    }

    pub(crate) fn open<'a>(
        &'a self,
        input: &'a Input,
        glossary: Option<&'a Glossary>,
        encoding: Encoding,
    ) -> Result<Guide<'a>> {
        let open = |path| Sidecar::open(path, encoding, input);
        Ok(Guide {
            asked: self,
            tags: self.tags.as_deref().map(open).transpose()?,
            glossary,
            mt: input.path(),
        })
    }
}

impl Guide<'_> {
    /// Corrects the next records of the input, [as they were given](Input::drive).
    pub(crate) fn correct(
        &mut self,
        model: &Model,
        records: &[Record],
        options: &Options,
    ) -> Result<Vec<Correction>> {
        if self.tags.is_none() && self.glossary.is_none() && !self.asked.markup {
            return Ok(model.correct(records, options)?);
        }
        let first_tags = self.tags.as_ref().map_or(0, Sidecar::number) + 1;
        let tags = records
            .iter()
            .map(|_| self.tags.as_mut().map(Sidecar::line).transpose());
        let tags: Vec<Option<String>> = tags.collect::<Result<_>>()?;
        let segments = records.iter().zip(&tags).map(|(record, tags)| {
            let mut segment = Guided::new(&record.src, &record.mt, tags.as_deref());
            segment.alt = record.alt.as_deref();
            segment
        });

        let mut guidance = self.asked.terms.guidance(self.glossary);
        guidance.markup = self.asked.markup;
        match (
            model.correct_guided(&Vec::from_iter(segments), &guidance, options),
            &self.asked.tags,
        ) {
            (
                Err(Error::Guidance {
                    index,
                    field: Field::Tags,
                    fault,
                }),
                Some(path),
            ) => Err(fault.at(path, first_tags + index as u64).into()),
            (Err(Error::Guidance { index, fault, .. }), _) => {
                Err(fault.at(self.mt, records[index].line).into())
            }
            (corrections, _) => Ok(corrections?),
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.tags.map_or(Ok(()), Sidecar::finish)
    }
}
