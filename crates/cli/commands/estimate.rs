use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{Field, Layout, Output, Purpose, Record, with_suffix};
use postedit_pipeline::labels::LabelFiles;
use postedit_pipeline::{Estimate, Gated, Model, Options, Pair, Policy, data};

use crate::annotating::annotate;
use crate::columns::Keeping;
use crate::compute::Compute;
use crate::documents::Documents;
use crate::engine::{Asking, Engines};
use crate::gating::{self, Gating};
use crate::input::{Evidence, Given, Input, Reading, Segments};
use crate::job::Job;
use crate::opening::Opening;
use crate::sidecar::Sidecar;
use crate::{pretty, print};

/// Tag each word of machine translation OK or BAD, and predict its HTER
///
/// Writes a line of JSON for each segment: `hter`, and its `words` and `gaps`, each with a `tag` and
/// the `probability` of being BAD. Offsets count Unicode code points in the line as it was given.
/// With --output it writes the files of the shared tasks instead.
///
/// From XLIFF, PO, JSON catalogues or a folder of them, each line names its `file` and `unit`; and
/// --annotate writes the scores into the files themselves.
///
/// The tagger, the post-edits that the model draws and bilingual evidence all have a say. With
/// --samples 0 the tagger decides alone, by thresholds of its own: less accurate, and many times
/// faster than drawing.
///
/// With no labels to train a model on, --engine or --logprobs alone give an uncalibrated estimate.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit estimate --model runs/mine/model --src new.src --mt new.mt --samples 0
  postedit estimate --model runs/mine/model --src new.src --mt new.mt --output guess --layout gaps
  postedit estimate --model runs/mine/model --input new.jsonl --risk 0.1 --tolerance 0.1 --keep id
  postedit estimate --model runs/mine/model --input job.xlf --annotate --output scored.xlf
  postedit estimate --engine hf:google-t5/t5-small --pair en-de --src new.src --mt new.mt")]
pub(crate) struct Args {
    /// A model folder
    #[arg(long, value_name = "DIR", required_unless_present_any = ["engine", "logprobs", "input"])]
    model: Option<PathBuf>,

    /// Instead: a pretrained translation model, which judges by forced decoding alone
    #[arg(long, value_name = "hf:NAME", conflicts_with_all = ["model", "logprobs"])]
    engine: Option<String>,

    #[command(flatten)]
    opening: Opening,

    /// Write PREFIX.tags and PREFIX.hter, and PREFIX.source_tags if the model learned them
    #[arg(long, value_name = "PREFIX")]
    output: Option<PathBuf>,

    /// Write a copy of each document with its scores, spans and verdicts; --output then names it
    ///
    /// For a folder, --output alone does that too.
    #[arg(long, conflicts_with_all = ["format", "layout", "doc", "keep"])]
    annotate: bool,

    /// The tags in PREFIX.tags for N words: `words` (N), `gaps` (2N+1) or `eos` (N+1)
    #[arg(long, default_value_t)]
    layout: Layout,

    /// Post-edits to draw for each segment; 0 is the tagger alone [default: as tuned]
    #[arg(long, value_name = "N", value_parser = super::correct::samples(0))]
    samples: Option<usize>,

    /// What to write for each line, without --output
    #[arg(long, value_enum, default_value_t, conflicts_with = "output")]
    format: Format,

    /// The probability from which an error span is major [default: as tuned on spans, or else 0.7]
    #[arg(long, value_name = "P", value_parser = probability)]
    major: Option<f32>,

    /// The id of each segment's document, one on each line; also writes PREFIX.doc_hter
    #[arg(
        long,
        value_name = "FILE",
        requires = "output",
        conflicts_with = "shard"
    )]
    doc: Option<PathBuf>,

    #[command(flatten)]
    gating: Gating,

    #[command(flatten)]
    keeping: Keeping,

    #[command(flatten)]
    segments: Segments,

    #[command(flatten)]
    evidence: Evidence,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    asking: Asking,

    #[command(flatten)]
    engines: Engines,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// JSON with the score, the tags and the error spans
    #[default]
    Jsonl,
    /// The score, and the MT with its doubtful words in colour
    Pretty,
}

fn probability(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|p| (0.0..=1.0).contains(p))
        .ok_or("give a number from 0 to 1")
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        let opened = self.open(compute);
        let model = self.segments.fault_first(&self.reading, opened)?;
        let (decoding, usable) = (&self.reading.decoding, model.tuning().sources());
        let given = self.segments.given(Purpose::Estimating);
        let given = self.evidence.add_to(given, usable)?;
        let open = |given: &Given| Ok(self.keeping.apply(given.open(decoding)?));
        let mut job = Job::open(&given, self.reading.shard, self.output.as_deref(), open)?;
        let has_logprobs = job.inputs.iter().any(|it| it.corpus.has(Field::Logprobs));
        if self.model.is_none() && self.engine.is_none() && !has_logprobs {
            bail!(
                "there is nothing to judge by\nhelp: add --model, --engine, or the field `logprobs`"
            );
        }
        if model.tuning().uncalibrated {
            note!(
                "uncalibrated: these scores rank words and segments, and are no HTER and no probabilities"
            );
        }
        let mut options = Options::default();
        (options.samples, options.text, options.major) =
            (self.samples, self.reading.text, self.major);
        let prefix = self.output.as_deref().filter(|&prefix| prefix != "-");
        if self.keeping.is_asked() && (prefix.is_some() || matches!(self.format, Format::Pretty)) {
            bail!("--keep is for JSON Lines\nhelp: leave out --output and --format");
        }
        job.check_no_sidecar("--doc", self.doc.is_some())?;
        let annotates = self.annotate || (job.is_folder() && prefix.is_some());
        let output = prefix.unwrap_or(Path::new("-"));
        if annotates {
            job.check_copies(output)?;
        }
        let policy = self.gating.policy(&model, &options)?;
        let policy = policy.as_ref();
        job.each("estimating", |input| match prefix {
            _ if annotates => annotate(input, output, &model, &options, policy),
            Some(prefix) => self.write_files(prefix, input, &model, options, policy),
            None => self.write_lines(input, &model, input.options(&options), policy),
        })?;
        job.finish()
    }

    fn open(&self, compute: &Compute) -> Result<Model> {
        self.engines
            .check(self.engine.as_deref().map(Path::new), Some(&self.asking))?;
        let Some(folder) = &self.model else {
            let open = |name| self.engines.pretrained(name, None, compute);
            return Ok(Model::uncalibrated(
                self.engine.as_deref().map(open).transpose()?,
            )?);
        };
        self.asking
            .attach(self.opening.open(folder, compute)?, &self.engines, compute)
    }

    fn write_files(
        &self,
        prefix: &Path,
        input: &Input,
        model: &Model,
        mut options: Options,
        policy: Option<&Policy>,
    ) -> Result<()> {
        // These files have no offsets, so every line must be split in the same, known way.
        let text = match options.text {
            Some(text) => text,
            // It learned no form of text, and a pipe cannot be read twice to find one.
            None if self.model.is_none() && input.segments.is_some() => {
                data::judge_form(&input.corpus)?
            }
            None => model.text(),
        };
        options.text = Some(text);
        let learned = model.tuning().tagger;
        if learned.words.is_none() {
            note!("this model learned from sentence scores alone, so it writes no tags");
        } else if learned.gaps.is_none() && self.layout != Layout::Words {
            note!("this model never learned about gaps, so it calls them all OK");
        }
        let (tags, source_tags) = (learned.words.is_some(), learned.source.is_some());
        let mut files = LabelFiles::create(prefix, self.layout, tags, source_tags)?;
        let ids = self
            .doc
            .as_ref()
            .map(|path| Sidecar::open(path, self.reading.decoding.encoding, input));
        let mut documents = ids.transpose()?.map(Documents::new);
        let verdicts = policy.map(|_| Output::create(with_suffix(prefix, "accept")));
        let mut verdicts = verdicts.transpose()?;
        let estimate = |segments: &[Record]| {
            let estimates = match policy.zip(verdicts.as_mut()) {
                Some((policy, file)) => {
                    let all = model.estimate_gated(&gating::texts(segments), policy, &options)?;
                    all.iter()
                        .try_for_each(|it| file.line(gating::word(&it.verdict)))?;
                    all.into_iter().map(|it| it.estimate).collect()
                }
                None => model.estimate(segments, &options)?,
            };
            if let Some(documents) = &mut documents {
                for (Record { src, mt, .. }, estimate) in segments.iter().zip(&estimates) {
                    documents.add(estimate.hter, Pair::new(src, mt, text).mt.len())?;
                }
            }
            Ok(estimates)
        };
        let write =
            |all: Vec<Estimate>| Ok(all.iter().try_for_each(|one| files.write(&one.labels()))?);
        input.drive("estimating", estimate, write)?;
        let documents = documents.map(|it| it.write(&with_suffix(prefix, "doc_hter")));
        Ok(files.finish_with(documents.transpose()?.into_iter().chain(verdicts))?)
    }

    fn write_lines(
        &self,
        input: &Input,
        model: &Model,
        options: Options,
        policy: Option<&Policy>,
    ) -> Result<()> {
        let mut output = Output::create("-")?;
        let estimate = |segments: &[Record]| -> Result<Vec<String>> {
            if let Some(policy) = policy {
                let all = model.estimate_gated(&gating::texts(segments), policy, &options)?;
                let line = |(record, it): (&Record, Gated)| match self.format {
                    Format::Jsonl => self.keeping.json_line(input, record, &it),
                    Format::Pretty => {
                        let line = pretty::line(&record.mt, &it.estimate);
                        Ok(format!("{}  {line}", gating::word(&it.verdict)))
                    }
                };
                return segments.iter().zip(all).map(line).collect();
            }
            let line = |(record, estimate): (&Record, Estimate)| match self.format {
                Format::Jsonl => self.keeping.json_line(input, record, &estimate),
                Format::Pretty => Ok(pretty::line(&record.mt, &estimate)),
            };
            let estimates = model.estimate(segments, &options)?;
            segments.iter().zip(estimates).map(line).collect()
        };
        let write = |lines| print::lines(&mut output, lines);
        input.drive("estimating", estimate, write)?;
        Ok(output.finish()?)
    }
}
