use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{Form, Output, Purpose, Record};
use postedit_pipeline::{Correction, Manifest, Model, Options, Search};

use crate::columns::Keeping;
use crate::completing::Prefixes;
use crate::compute::Compute;
use crate::engine::{Asking, Engines, beam};
use crate::gating::{self, Gating};
use crate::guide::{Guide, Guiding};
use crate::input::{Evidence, Given, Input, Reading, Segments};
use crate::job::Job;
use crate::opening::Opening;
use crate::{print, scoreboard};

/// Correct machine translation: one line out for each line in
///
/// Words that are kept, and the spacing between them, stay byte for byte as they were. A model that
/// showed no safe gain on its dev data leaves every line alone, and says so.
///
/// With --risk it routes instead: a line of JSON says whether each MT is accepted as it is, is accepted
/// once it is corrected, or goes to review.
///
/// XLIFF, PO and JSON catalogues come back the same in every byte but for their corrected targets.
/// So does each file of a folder; one with a fault is named, and stops no other.
///
/// The input streams: memory does not grow with it, and a line that is typed or piped in is
/// answered at once. A segment's correction does not depend on the other segments.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit correct --model runs/mine/model --src new.src --mt new.mt --output new.ape
  postedit correct --model runs/mine/model --src new.src --mt new.mt --format jsonl --caution 1
  postedit correct --model runs/mine/model --src new.src --mt new.mt --terms glossary.tsv
  postedit correct --model runs/mine/model --input new.jsonl --risk 0.1 --tolerance 0.1 --keep id
  postedit correct --model runs/mine/model --src new.src --mt new.mt --alt other.mt
  postedit correct --model runs/mine/model --src new.src --mt new.mt --prefix typed.txt
  postedit correct --model runs/mine/model --input job.xlf --output corrected.xlf
  postedit correct --model runs/mine/model --input jobs --output corrected
  postedit correct --model runs/mine/model --src en.json --mt de.json --output de.json")]
#[command(mut_arg("risk", |it| it.conflicts_with_all(["nbest", "caution", "beam", "protect", "tags", "markup", "terms"])))]
pub(crate) struct Args {
    /// A model folder
    #[arg(long, value_name = "DIR")]
    model: PathBuf,

    /// Where to write, for a folder a folder; a file appears only when it is complete
    #[arg(long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    /// What to write for each line [default: text; for a document, a corrected copy]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write JSON Lines with a sequence model's N best post-edits; a narrower beam is widened
    #[arg(long, value_name = "N", value_parser = beam(), conflicts_with = "format")]
    nbest: Option<usize>,

    /// What has been typed of each post-edit, even half a word; it is kept, and the rest is added
    #[arg(long, value_name = "FILE", conflicts_with_all = ["nbest", "risk", "keep", "tags", "markup", "terms"])]
    prefix: Option<PathBuf>,

    #[command(flatten)]
    segments: Segments,

    #[command(flatten)]
    evidence: Evidence,

    #[command(flatten)]
    gating: Gating,

    #[command(flatten)]
    keeping: Keeping,

    #[command(flatten)]
    correcting: Correcting,

    #[command(flatten)]
    guiding: Guiding,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    asking: Asking,

    #[command(flatten)]
    engines: Engines,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    /// The text alone
    #[default]
    Text,
    /// JSON with the text and its edits, whose offsets count Unicode code points in the MT
    Jsonl,
}

/// The choices of a model that corrects.
#[derive(clap::Args)]
#[command(next_help_heading = "Correcting")]
pub(super) struct Correcting {
    /// The price of each changed word: 0 edits freely, 3 not at all [default: tuned on dev]
    #[arg(long, value_name = "X", requires = "model", value_parser = caution, allow_negative_numbers = true)]
    caution: Option<f32>,

    /// Post-edits to draw for each segment: fewer are faster, more are better [default: as tuned]
    #[arg(long, value_name = "N", requires = "model", value_parser = samples(2))]
    samples: Option<usize>,

    /// Hypotheses in a sequence model's beam: fewer are faster [default: as tuned]
    #[arg(long, value_name = "N", requires = "model", value_parser = beam())]
    beam: Option<usize>,

    /// A regular expression whose matches must stay as they are, such as 'SKU-\d+'; may be repeated
    #[arg(long, value_name = "PATTERN", requires = "model")]
    protect: Vec<String>,

    #[command(flatten)]
    opening: Opening,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        self.engines.check(None, Some(&self.asking))?;
        let opened = self
            .correcting
            .open(&self.model, self.reading.text, compute);
        let (model, mut options) = self.segments.fault_first(&self.reading, opened)?;
        let (decoding, usable) = (&self.reading.decoding, model.tuning().sources());
        let given = self.segments.given(Purpose::Correcting);
        let given = self.evidence.add_to(given, usable)?;
        let open = |given: &Given| Ok(self.keeping.apply(given.open(decoding)?));
        let mut job = Job::open(&given, self.reading.shard, Some(&self.output), open)?;
        let glossary = self.guiding.glossary(&job, decoding.encoding)?;
        if self.nbest.is_some() && !Manifest::open(&self.model)?.kind.has_nbest() {
            bail!(
                "{}: this model has no n-best lists\n\
                 help: GRU and transformer models have them, and so do their log-linear ensembles",
                self.model.display()
            );
        }
        let model = self.asking.attach(model, &self.engines, compute)?;
        if let Some(path) = &self.prefix {
            return self.complete(path, &job, &model, &options);
        }
        options.nbest = self.nbest.unwrap_or_default();
        let needs_json = self.nbest.is_some() || self.gating.is_asked() || self.keeping.is_asked();
        if needs_json && self.format == Some(Format::Text) {
            bail!("--risk and --keep write JSON Lines\nhelp: leave out `--format text`");
        }
        let format = self.format.or(needs_json.then_some(Format::Jsonl));
        let policy = self.gating.policy(&model, &options)?;
        if policy.as_ref().is_some_and(|it| !it.accepts_corrections()) {
            note!("the gate can accept no correction, so they all go to review");
            note!(
                "help: `postedit calibrate` on fresh post-edits gives corrections their own guarantee"
            );
        }
        let mut lines = None;
        match job.has_documents() && format.is_none() {
            true => job.check_copies(&self.output)?,
            false => lines = Some(Output::create(&self.output)?),
        }
        job.each("correcting", |input| {
            let options = input.options(&options);
            let mut guide = self
                .guiding
                .open(input, glossary.as_ref(), decoding.encoding)?;
            let Some(output) = &mut lines else {
                return self.write_copy(input, guide, &model, &options);
            };
            let correct = |records: &[Record]| {
                if let Some(policy) = &policy {
                    let routed = model.route(&gating::texts(records), policy, &options)?;
                    let all = records.iter().zip(routed);
                    return all
                        .map(|(record, it)| self.keeping.json_line(input, record, &it))
                        .collect();
                }
                let corrections = guide.correct(&model, records, &options)?.into_iter();
                match format.unwrap_or_default() {
                    Format::Text => Ok(corrections.map(|correction| correction.text).collect()),
                    Format::Jsonl => corrections
                        .zip(records)
                        .map(|(it, record)| self.keeping.json_line(input, record, &it))
                        .collect(),
                }
            };
            let write = |lines| print::lines(output, lines);
            input.drive("correcting", correct, write)?;
            guide.finish()
        })?;
        Output::finish_all(lines)?;
        job.finish()
    }

    fn complete(&self, path: &Path, job: &Job, model: &Model, options: &Options) -> Result<()> {
        let mut prefixes = Prefixes::open(path, job, self.reading.decoding.encoding)?;
        let (input, mut output) = (&job.inputs[0], Output::create(&self.output)?);
        let (options, is_json) = (input.options(options), self.format == Some(Format::Jsonl));
        let complete = |records: &[Record]| {
            prefixes.complete(records.len(), is_json, |typed| {
                Ok(model.complete(records, typed, &options)?)
            })
        };
        input.drive("completing", complete, |lines| {
            print::lines(&mut output, lines)
        })?;
        prefixes.finish()?;
        Ok(output.finish()?)
    }

    fn write_copy(
        &self,
        input: &Input,
        mut guide: Guide,
        model: &Model,
        options: &Options,
    ) -> Result<()> {
        let output = Output::create(input.output(&self.output))?;
        let (mut writer, mut refused) = (input.corpus.writer(output)?, 0);
        let correct = |records: &[Record]| guide.correct(model, records, options);
        let write = |all: Vec<Correction>| {
            for correction in all {
                refused += usize::from(!writer.target(&correction.text)?);
            }
            Ok(())
        };
        input.drive("correcting", correct, write)?;
        guide.finish()?;
        if refused > 0 {
            note!(
                "{}: left {refused} targets as they were: correcting would have broken their \
                 inline tags, or does not fit the file's encoding",
                input.path().display()
            );
        }
        Ok(writer.finish()?)
    }
}

impl Correcting {
    /// Loads the model, and warns if it is going to change nothing.
    pub(super) fn open(
        &self,
        folder: &Path,
        text: Option<Form>,
        compute: &Compute,
    ) -> Result<(Model, Options)> {
        let model = self
            .opening
            .open(folder, compute)?
            .protecting(&self.protect)?;
        let variants = model.tuning().variants.iter();
        let with_evidence = variants.filter_map(|it| it.tuning.caution).next();
        if model.corrects()
            && self
                .caution
                .or(model.tuning().caution)
                .or(with_evidence)
                .is_none()
        {
            note!(
                "{}: {}",
                folder.display(),
                scoreboard::verdict(model.tuning())
            );
            note!(
                "help: `--caution X` makes it edit all the same; `postedit info` shows what each X did"
            );
        }
        Ok((model, self.options(text)))
    }

    pub(super) fn options(&self, text: Option<Form>) -> Options {
        let mut options = Options::default();
        (options.caution, options.samples, options.text) = (self.caution, self.samples, text);
        options.beam = self.beam;
        options
    }
}

pub(super) fn samples(fewest: u64) -> clap::builder::RangedU64ValueParser<usize> {
    (fewest..=Search::MAX_SAMPLES as u64).into()
}

fn caution(text: &str) -> Result<f32, &'static str> {
    let caution = text
        .parse()
        .ok()
        .filter(|caution: &f32| caution.is_finite() && *caution >= 0.0);
    caution.ok_or("give a number, 0 or more")
}
