use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{self, Corpus, Field, Form, Output, Purpose};
use postedit_pipeline::{
    Batches, CommandEngine, Completion, Error, Guidance, GuidanceMode, Model, NBest, Options,
    PhraseEngine, Translation, Translator,
};
use rayon::prelude::*;

use super::correct::{Correcting, Format};
use crate::completing::Prefixes;
use crate::compute::Compute;
use crate::engine::{Asking, Engines, Usage, is_neural};
use crate::filling::Filling;
use crate::guide::{self, Terms};
use crate::input::{Given, Input, Reading, drive};
use crate::job::Job;
use crate::print;

/// Translate with a phrase-based engine, a pretrained model or any program, and correct the result
///
/// The engine is a folder that `run` or `train` made, a moses.ini, hf:NAME for a T5, Marian or BART
/// model on the Hugging Face hub, or the URL of an OpenAI-compatible server. Or, after `--`, name a
/// program that writes a line for each line that it reads: it is started once, without a shell, and
/// a wrong number of lines, a failure or a hang is an error.
///
/// With --model each translation is corrected too, and --format jsonl adds the MT, the edits and the
/// MT's tags.
///
/// XLIFF with --fill, PO, JSON catalogues and folders of them come back with their empty targets
/// translated, and the same in all else.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit translate --engine runs/mine/engine --model runs/mine/model --src new.src
  postedit translate --engine hf:google-t5/t5-small --pair en-de --src new.src
  postedit translate --engine http://localhost:8080/v1 --pair en-de --src new.src
  postedit translate --engine runs/mine/engine --input job.xlf --fill --output filled.xlf
  postedit translate --engine runs/mine/engine --src en.json --mt de.json --output de.json
  postedit translate --engine runs/mine/engine --src new.src --memory memory
  postedit translate --engine runs/mine/engine --src new.src --terms terms.tsv
  postedit translate --engine runs/mine/engine --src new.src --prefix typed.txt
  postedit translate --engine moses.ini --nbest 50 < new.src
  postedit translate --model runs/mine/model --src new.src -- marian-decoder -c config.yml")]
pub(crate) struct Args {
    /// An engine's model folder, a moses.ini, hf:NAME, or a URL
    #[arg(long, value_name = "PATH", required_unless_present = "command")]
    engine: Option<PathBuf>,

    /// A program to translate with, and its arguments
    #[arg(last = true, conflicts_with_all = ["engine", "nbest", "markup"])]
    command: Vec<String>,

    /// The source, a segment on each line; or a JSON catalogue, or a folder of those
    #[arg(long, value_name = "FILE", default_value = "-")]
    src: PathBuf,

    /// Instead of --src: a prefix; TSV, CSV, JSON Lines, TMX, XLIFF or PO; or a folder of the last two
    #[arg(long, value_name = "CORPUS", conflicts_with = "src")]
    input: Option<PathBuf>,

    /// A model folder, to correct the translations
    #[arg(long, value_name = "DIR")]
    model: Option<PathBuf>,

    /// Where to write; a file appears only when it is complete
    #[arg(long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    /// What to write for each line [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write XLIFF back with its empty targets translated, as PO, catalogues and folders are anyway
    #[arg(long, conflicts_with_all = ["format", "nbest"])]
    fill: bool,

    /// The translations so far of the JSON catalogue or folder in --src; only what they lack is added
    #[arg(long, value_name = "FILE", conflicts_with_all = ["input", "format", "nbest"])]
    mt: Option<PathBuf>,

    /// Write each line's N best derivations, with features and alignments, in Moses' format
    #[arg(long, value_name = "N", conflicts_with_all = ["model", "format"])]
    nbest: Option<usize>,

    /// An online model: its own translation of a source is taken, and its best match reranks the rest
    #[arg(long, value_name = "DIR", conflicts_with_all = ["nbest", "command"])]
    memory: Option<PathBuf>,

    /// What has been typed of each translation, even half a word; it is kept, and the rest is added
    #[arg(long, value_name = "FILE", conflicts_with_all = ["nbest", "fill", "mt", "memory"])]
    prefix: Option<PathBuf>,

    /// List each sequence of words only once
    #[arg(long, requires = "nbest")]
    distinct: bool,

    /// Obey <n translation="a||b" prob="0.7||0.3">words</n> in the source
    #[arg(long, value_name = "MODE")]
    markup: Option<Markup>,

    /// Give up on a program or a server that owes a translation and is silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u64,

    #[command(flatten)]
    correcting: Correcting,

    #[command(flatten)]
    terms: Terms,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    asking: Asking,

    #[command(flatten)]
    engines: Engines,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Markup {
    /// Only the given translations may be used
    Exclusive,
    /// They compete with the engine's own
    Inclusive,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        let given = self.given()?;
        let open = |given: &Given| given.open(&self.reading.decoding);
        let job = Job::open(&given, self.reading.shard, Some(&self.output), open)?;
        let fills = given.purpose == Purpose::Filling;
        if job.is_folder() && !fills {
            bail!("a folder's files are written back\nhelp: leave out --format and --nbest");
        }
        let skipped = job.inputs.first().map_or(0, Input::skipped);
        self.engines
            .check(self.engine.as_deref(), Some(&self.asking))?;
        let open = |folder| -> Result<_> {
            let (model, options) = self.correcting.open(folder, self.reading.text, compute)?;
            Ok((self.asking.attach(model, &self.engines, compute)?, options))
        };
        let mut corrector = self.model.as_deref().map(open).transpose()?;
        let is_neural = self.engine.as_deref().is_some_and(is_neural);
        if is_neural && (self.nbest.is_some() || self.markup.is_some()) {
            bail!("--nbest and --markup are for phrase-based engines\nhelp: leave them out");
        }
        if is_neural && self.memory.is_some() {
            bail!(
                "--memory reranks a phrase-based engine's lists\nhelp: give the memory as --model"
            );
        }
        let glossary = self.terms.read(self.reading.decoding.encoding)?;
        let guidance = self.terms.guidance(glossary.as_ref());
        let is_phrase_based = self.engine.is_some() && !is_neural;
        if glossary.is_some() && !is_phrase_based && (corrector.is_none() || self.prefix.is_some())
        {
            bail!(
                "this engine cannot be given --terms\n\
                 help: add a --model, which puts them into its translations; and leave out --prefix"
            );
        }
        let timeout = Duration::from_secs(self.timeout);
        let usage = Usage {
            compute,
            text: self.reading.text.or(fills.then_some(Form::Raw)),
            timeout,
            skipped,
        };
        let neural = self.engine.as_ref().map(|it| self.engines.open(it, usage));
        let translator: Box<dyn Translator> = match (neural.transpose()?.flatten(), &self.engine) {
            (Some(engine), _) => engine,
            (None, None) => Box::new(CommandEngine::new(&self.command, timeout)?),
            (None, Some(path)) => {
                let mut engine = self.open_engine(path, usage.text)?;
                if let Some(glossary) = &glossary {
                    engine = engine.with_terms(glossary.clone(), guidance.inflect);
                }
                if let Some(size) = self.nbest {
                    return self.write_nbest(&engine, size, &job.inputs[0]);
                }
                if let Some(path) = self.prefix.as_ref().filter(|_| corrector.is_none()) {
                    return self.decode_after(path, &engine, &job);
                }
                if let (Some((_, options)), Form::Raw) = (&mut corrector, engine.text) {
                    options.text = Some(Form::Raw);
                }
                match &self.memory {
                    Some(path) => {
                        Box::new(engine.following(Model::open(path, &compute.open_device()?)?)?)
                    }
                    None => Box::new(engine),
                }
            }
        };
        if fills {
            let filling = Filling {
                engine: &*translator,
                is_program: self.engine.is_none(),
                corrector: corrector.as_ref(),
                guidance,
                output: &self.output,
            };
            return filling.run(job);
        }
        let (input, mut output) = (&job.inputs[0], Output::create(&self.output)?);
        let translations = translator.translate(input.lines())?;
        let translations =
            translations.map(|batch| batch.map_err(|error| self.place(error, skipped)));
        let open = |path| Prefixes::open(path, &job, self.reading.decoding.encoding);
        let mut prefixes = self.prefix.as_deref().map(open).transpose()?;
        let finish = |batch: &[Translation]| match &mut prefixes {
            Some(prefixes) => self.complete(batch, prefixes, corrector.as_ref()),
            None => self.finish(batch, corrector.as_ref(), &guidance),
        };
        drive("translating", input.total, translations, finish, |lines| {
            print::lines(&mut output, lines)
        })?;
        prefixes.map(Prefixes::finish).transpose()?;
        output.finish()?;
        if input.corpus.format() == corpus::Format::Xliff {
            note!("help: --fill writes the XLIFF back, with its empty targets translated");
        }
        Ok(())
    }

    /// XLIFF gives lines unless it is to be filled; other documents and folders only if asked to.
    fn given(&self) -> Result<Given> {
        let mut given = Given {
            input: self.input.clone(),
            files: vec![(Field::Src, Some(self.src.clone()))],
            required: &[Field::Src],
            purpose: Purpose::default(),
        };
        given
            .files
            .extend(self.mt.iter().map(|mt| (Field::Mt, Some(mt.clone()))));
        let path = self.input.as_ref().unwrap_or(&self.src);
        let is_filled = |corpus: Corpus| {
            matches!(
                corpus.format(),
                corpus::Format::Po | corpus::Format::Catalogue
            )
        };
        let wants_lines = self.format.is_some() || self.nbest.is_some() || self.prefix.is_some();
        let open = || given.open(&self.reading.decoding);
        let fills_anyway = match (path.is_dir(), path.is_file() && path != "-") {
            (true, _) => self.input.is_none() || open().is_err(),
            (_, is_stored) => is_stored && is_filled(open()?),
        };
        if self.fill || self.mt.is_some() || (fills_anyway && !wants_lines) {
            given.purpose = Purpose::Filling;
        }
        Ok(given)
    }

    fn open_engine(&self, path: &Path, text: Option<Form>) -> Result<PhraseEngine> {
        let mut engine = PhraseEngine::open(path)?;
        engine.text = text.unwrap_or(engine.text);
        engine.markup = match self.markup {
            Some(Markup::Exclusive) => Some(GuidanceMode::Exclusive),
            Some(Markup::Inclusive) => Some(GuidanceMode::Inclusive),
            None => engine.markup,
        };
        Ok(engine)
    }

    fn finish(
        &self,
        batch: &[Translation],
        corrector: Option<&(Model, Options)>,
        guidance: &Guidance,
    ) -> Result<Vec<String>> {
        match (corrector, self.format.unwrap_or_default()) {
            (None, Format::Text) => Ok(batch.iter().map(|(_, mt)| mt.clone()).collect()),
            (None, Format::Jsonl) => {
                let json =
                    |(src, mt): &Translation| serde_json::json!({"src": src, "mt": mt, "text": mt});
                batch
                    .iter()
                    .map(|translation| print::json_line(&json(translation)))
                    .collect()
            }
            (Some((model, options)), Format::Text) => {
                let corrections = guide::correct(model, batch, guidance, options)?;
                Ok(corrections.into_iter().map(|it| it.text).collect())
            }
            (Some((model, options)), Format::Jsonl) => {
                let mut reviews = model.review(batch, options)?;
                if guidance.terms.is_some() {
                    let guided = guide::correct(model, batch, guidance, options)?;
                    let all = reviews.iter_mut().zip(guided);
                    all.for_each(|(review, correction)| review.correction = correction);
                }
                reviews.iter().map(print::json_line).collect()
            }
        }
    }

    /// For any engine: the model goes on from the right place in its translation, or else that does.
    fn complete(
        &self,
        batch: &[Translation],
        prefixes: &mut Prefixes,
        corrector: Option<&(Model, Options)>,
    ) -> Result<Vec<String>> {
        let follow = |((src, mt), typed): (&Translation, &String)| {
            let form = self.reading.text.or(Form::detect(mt)).unwrap_or(Form::Raw);
            Completion::following(src, mt, typed, form)
        };
        prefixes.complete(batch.len(), self.format == Some(Format::Jsonl), |typed| {
            Ok(match corrector {
                Some((model, options)) => model.complete(batch, typed, options)?,
                None => batch
                    .iter()
                    .zip(typed)
                    .map(follow)
                    .collect::<Result<_, _>>()?,
            })
        })
    }

    fn decode_after(&self, path: &Path, engine: &PhraseEngine, job: &Job) -> Result<()> {
        let mut prefixes = Prefixes::open(path, job, self.reading.decoding.encoding)?;
        let (input, mut output) = (&job.inputs[0], Output::create(&self.output)?);
        let mut done = input.skipped();
        let complete = |lines: &[String]| {
            let first = done;
            done += lines.len();
            prefixes.complete(lines.len(), self.format == Some(Format::Jsonl), |typed| {
                let each = lines.par_iter().zip(typed).enumerate();
                let placed = |at, error| self.place(error, first + at);
                let each = each.map(|(at, (src, typed))| {
                    engine.complete(src, typed).map_err(|it| placed(at, it))
                });
                Ok(each.collect::<Result<_, _>>()?)
            })
        };
        let batches = Batches::new(input.lines());
        drive("completing", input.total, batches, complete, |lines| {
            print::lines(&mut output, lines)
        })?;
        prefixes.finish()?;
        Ok(output.finish()?)
    }

    fn write_nbest(&self, engine: &PhraseEngine, size: usize, input: &Input) -> Result<()> {
        let wanted = if self.distinct {
            NBest::distinct(size)
        } else {
            NBest::derivations(size)
        };
        let mut output = Output::create(&self.output)?;
        let mut first = input.skipped();
        let list = |lines: &[String]| {
            let entries = engine
                .nbest(lines, first, wanted)
                .map_err(|error| self.place(error, 0))?;
            first += lines.len();
            Ok(entries)
        };
        let batches = Batches::new(input.lines());
        drive("translating", input.total, batches, list, |lines| {
            print::lines(&mut output, lines)
        })?;
        Ok(output.finish()?)
    }

    /// An engine knows neither the name of the source nor the lines before this shard.
    fn place(&self, mut error: Error, skipped: usize) -> Error {
        if let Error::Source { line, .. } = &mut error {
            *line += skipped as u64;
        }
        error.in_source(self.input.as_ref().unwrap_or(&self.src))
    }
}
