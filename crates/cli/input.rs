//! Streaming lines through a command: checked first, then in batches, in constant memory.

use std::iter;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::atomic::Ordering;

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{
    Columns, Corpus, Encoding, Field, Form, Format, Purpose, ReadOptions, Record,
};
use postedit_pipeline::{Batches, Error, Options, Sources, Stream};

use crate::progress::Progress;
use crate::signals;

const PIPED_BATCH: usize = 64;

/// The files that a command is given: `--input`, or else one for each field.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) input: Option<PathBuf>,
    pub(crate) files: Vec<(Field, Option<PathBuf>)>,
    pub(crate) required: &'static [Field],
    pub(crate) purpose: Purpose,
}

impl Given {
    pub(crate) fn open(&self, decoding: &Decoding) -> Result<Corpus> {
        let mut options = decoding.options();
        options.purpose = self.purpose;
        let files = Vec::from_iter(self.files.iter().map(|(field, path)| (*field, path)));
        open(options, self.input.as_deref(), &files, self.required, &[])
    }
}

/// The source and its MT.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Segments {
    /// The source, a segment on each line; or its JSON catalogue, or a folder of those
    #[arg(long, value_name = "FILE", required_unless_present = "input")]
    src: Option<PathBuf>,

    /// Its machine translation
    #[arg(long, value_name = "FILE", required_unless_present = "input")]
    mt: Option<PathBuf>,

    /// Instead of those two: a prefix; TSV, CSV, JSON Lines, XLIFF or PO; or a folder of the last two
    #[arg(long, value_name = "CORPUS", conflicts_with_all = ["src", "mt"])]
    input: Option<PathBuf>,
}

impl Segments {
    /// A model is opened first, as it says which fields to read. But if both fail, the input's error
    /// is the one that scripts have always been given.
    pub(crate) fn fault_first<T>(&self, reading: &Reading, model: Result<T>) -> Result<T> {
        if self.input.iter().chain(&self.mt).any(|path| path.is_dir()) {
            return model;
        }
        model.or_else(|error| reading.check(self.open(&reading.decoding)?).and(Err(error)))
    }

    pub(crate) fn open(&self, decoding: &Decoding) -> Result<Corpus> {
        self.given(Purpose::default()).open(decoding)
    }

    pub(crate) fn given(&self, purpose: Purpose) -> Given {
        Given {
            input: self.input.clone(),
            files: vec![(Field::Src, self.src.clone()), (Field::Mt, self.mt.clone())],
            required: &[Field::Src, Field::Mt],
            purpose,
        }
    }
}

/// The files of evidence that go with `--src` and `--mt`.
#[derive(clap::Args)]
#[command(next_help_heading = "Evidence")]
pub(crate) struct Evidence {
    /// A second opinion on each segment, such as another engine's translation; blank for none
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    alt: Option<PathBuf>,

    /// The engine's log-probabilities: for each word, or for each of its own pieces
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    logprobs: Option<PathBuf>,
}

impl Evidence {
    /// The segments, with the evidence that a model can use: that of these files, or of `--input`
    /// as far as it has any.
    pub(crate) fn add_to(&self, mut given: Given, usable: Sources) -> Result<Given> {
        for (field, path) in [(Field::Alt, &self.alt), (Field::Logprobs, &self.logprobs)] {
            if usable.fields().contains(&field) {
                given.files.push((field, path.clone()));
            } else if path.is_some() {
                bail!(
                    "this model has no use for --{field}\n\
                     help: leave it out, or train a model with `--set evidence.{field}=true`"
                );
            }
        }
        Ok(given)
    }
}

/// What files do not say about themselves.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Decoding {
    /// The encoding of files that are neither UTF-8 nor marked, such as windows-1252
    #[arg(long, value_name = "NAME", default_value_t, hide_default_value = true)]
    pub(crate) encoding: Encoding,

    /// Which columns, keys or languages of a single file are meant, as in src=English,mt=Engine
    #[arg(
        long,
        value_name = "FIELD=NAME,…",
        default_value_t,
        hide_default_value = true
    )]
    columns: Columns,

    /// Also take the segments that a person has confirmed: in PO, those that are not fuzzy
    #[arg(long)]
    confirmed: bool,
}

impl Decoding {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.encoding, options.columns) = (self.encoding, self.columns.clone());
        options.confirmed = self.confirmed;
        options
    }

    /// The corpus of `--input`, or else of the `files` that are given. Of a prefix or a table, only
    /// those same fields are read.
    pub(crate) fn open(
        &self,
        input: Option<&Path>,
        files: &[(Field, &Option<PathBuf>)],
        required: &[Field],
    ) -> Result<Corpus> {
        self.open_with(input, files, required, &[])
    }

    /// The same, and of a table also these `labels`.
    pub(crate) fn open_with(
        &self,
        input: Option<&Path>,
        files: &[(Field, &Option<PathBuf>)],
        required: &[Field],
        labels: &[Field],
    ) -> Result<Corpus> {
        open(self.options(), input, files, required, labels)
    }
}

fn open(
    mut options: ReadOptions,
    input: Option<&Path>,
    files: &[(Field, &Option<PathBuf>)],
    required: &[Field],
    labels: &[Field],
) -> Result<Corpus> {
    let fields = Vec::from_iter(files.iter().map(|(field, _)| field).chain(labels).copied());
    options.post_edits = fields.contains(&Field::Pe);
    options.only = Some(fields);
    let Some(input) = input else {
        let given = files
            .iter()
            .filter_map(|&(field, path)| Some((field, path.clone()?)));
        return Ok(Corpus::from_given(&Vec::from_iter(given), &options)?);
    };
    let corpus = Corpus::open(input, &options)?;
    corpus.require(required)?;
    if corpus.format() != Format::Lines {
        return Ok(corpus);
    }
    let wanted = files
        .iter()
        .filter_map(|&(field, _)| Some((field, corpus.path(field)?)));
    Ok(Corpus::from_files(wanted, &options))
}

/// How lines are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// Whether the text is `raw` or `tokenized`
    ///
    /// Output has the form of the input. By default that is the form of the training data; but where
    /// the source and the MT both have punctuation attached to their words, a model takes the
    /// segment as raw.
    #[arg(long, value_name = "FORM")]
    pub(crate) text: Option<Form>,

    /// Do only the Ith of N equal parts of the input, counted from 1
    ///
    /// The parts are consecutive, so the outputs of a job array, joined in order, are the output of
    /// the whole. A folder is divided by its files.
    #[arg(long, value_name = "I/N")]
    pub(crate) shard: Option<Shard>,

    #[command(flatten)]
    pub(crate) decoding: Decoding,
}

/// A corpus whose faults, as far as they can be known in advance, have been ruled out.
pub(crate) struct Input {
    pub(crate) corpus: Corpus,
    shard: Option<Range<usize>>,
    /// In the whole corpus; unknown if all the files are pipes.
    pub(crate) segments: Option<u64>,
    /// Those that are ours.
    pub(crate) total: Option<u64>,
    /// Its path within the folder that it is a file of.
    name: Option<PathBuf>,
}

impl Reading {
    pub(crate) fn check(&self, corpus: Corpus) -> Result<Input> {
        Input::check(corpus, self.shard)
    }
}

fn is_piped(corpus: &Corpus) -> bool {
    let mut paths = [Field::Src, Field::Mt]
        .into_iter()
        .filter_map(|field| corpus.path(field));
    paths.any(|path| !path.is_file())
}

/// A pipe's batches come in every size, and the allocator would take a huge page for each size.
/// Weights that are already loaded keep theirs.
fn use_small_pages() {
    #[cfg(target_os = "linux")]
    {
        let [on, unused]: [libc::c_ulong; 2] = [1, 0];
        // SAFETY: this sets a flag of the process, and takes no pointer.
        unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, on, unused, unused, unused) };
    }
}

impl Input {
    pub(crate) fn check(corpus: Corpus, shard: Option<Shard>) -> Result<Self> {
        let lines = corpus.check()?;
        if is_piped(&corpus) {
            use_small_pages();
        }
        let shard = match (shard, lines) {
            (Some(shard), Some(lines)) => Some(shard.lines(lines)),
            (Some(_), None) => bail!(
                "--shard cannot divide a pipe, whose length is not known\nhelp: give it a file"
            ),
            (None, _) => None,
        };
        // From here on there may be an unfinished output, which a signal must not leave behind.
        signals::stop_flag();
        Ok(Self {
            corpus,
            segments: lines,
            total: shard.as_ref().map(|shard| shard.len() as u64).or(lines),
            shard,
            name: None,
        })
    }

    pub(crate) fn named(self, name: &Path) -> Self {
        let name = Some(name.to_owned());
        Self { name, ..self }
    }

    /// The file of its translations, or else of its sources.
    pub(crate) fn path(&self) -> &Path {
        let paths = [Field::Pe, Field::Mt, Field::Src].map(|field| self.corpus.path(field));
        paths.into_iter().flatten().next().unwrap_or(Path::new("-"))
    }

    /// Where its copy goes, if `--output` is this.
    pub(crate) fn output(&self, output: &Path) -> PathBuf {
        let within = |name| output.join(name);
        self.name.as_ref().map_or(output.to_owned(), within)
    }

    /// For a progress bar. That of a folder counts files.
    pub(crate) fn shown_total(&self) -> Option<u64> {
        self.total.filter(|_| self.name.is_none())
    }

    /// Only as raw text are a document's inline tags and placeholders known for what they are.
    pub(crate) fn options(&self, options: &Options) -> Options {
        let (mut options, is_document) = (*options, self.corpus.format().is_document());
        options.text = options.text.or(is_document.then_some(Form::Raw));
        options
    }

    pub(crate) fn is_shard(&self) -> bool {
        self.shard.is_some()
    }

    /// How many lines come before ours.
    pub(crate) fn skipped(&self) -> usize {
        self.shard.as_ref().map_or(0, |shard| shard.start)
    }

    /// The sources.
    pub(crate) fn lines(&self) -> Stream<String> {
        Box::new(self.records().map(|record| Ok(record?.src)))
    }

    /// [`drive`]s the whole records, each with its MT as it was given.
    pub(crate) fn drive<U>(
        &self,
        task: &str,
        work: impl FnMut(&[Record]) -> Result<Vec<U>>,
        write: impl FnMut(Vec<U>) -> Result<()>,
    ) -> Result<()> {
        drive(task, self.shown_total(), self.as_given(), work, write)
    }

    fn as_given(&self) -> Batches<Record> {
        let whole = |mut record: Record| {
            record.mt += &std::mem::take(&mut record.eos);
            record
        };
        let records = Box::new(self.records().map(move |record| record.map(whole)));
        // The allocator keeps pages for each size of batch, and a pipe's come in every size.
        match is_piped(&self.corpus) {
            true => Batches::of_at_most(PIPED_BATCH, records),
            false => Batches::new(records),
        }
    }

    /// The whole records.
    pub(crate) fn batches(&self) -> Batches<Record> {
        Batches::new(self.records())
    }

    /// Full batches, for an input that never keeps its reader waiting.
    pub(crate) fn batches_of(
        &self,
        size: usize,
    ) -> impl Iterator<Item = Result<Vec<Record>, Error>> {
        let mut records = self.records();
        let next = move || Some(Result::from_iter(records.by_ref().take(size)));
        iter::from_fn(next).take_while(|batch| !batch.as_ref().is_ok_and(Vec::is_empty))
    }

    /// Opens the files only when the first record is wanted, since opening a pipe may wait.
    fn records(&self) -> Stream<Record> {
        let corpus = self.corpus.clone();
        let shard = self.shard.clone().unwrap_or(0..usize::MAX);
        let open = move || -> Stream<Record> {
            let rows = match corpus.records() {
                Ok(rows) => rows.take(shard.end).enumerate(),
                Err(error) => return Box::new(iter::once(Err(error.into()))),
            };
            let ours = rows.filter(move |(index, row)| *index >= shard.start || row.is_err());
            Box::new(ours.map(|(_, row)| Ok(row?)))
        };
        Box::new(iter::once_with(open).flatten())
    }
}

/// Works on each batch and writes its results, until the input ends or a signal comes.
pub(crate) fn drive<T, U>(
    task: &str,
    total: Option<u64>,
    batches: impl Iterator<Item = Result<Vec<T>, Error>>,
    mut work: impl FnMut(&[T]) -> Result<Vec<U>>,
    mut write: impl FnMut(Vec<U>) -> Result<()>,
) -> Result<()> {
    let stop = signals::stop_flag();
    let go_on = || {
        if stop.load(Ordering::Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    };
    let mut progress = Progress::new(task, 0, total);
    let mut done = 0;
    for batch in batches {
        go_on()?;
        let batch = batch?;
        if !batch.is_empty() {
            let results = work(&batch)?;
            progress.aside(|| write(results))?;
            done += batch.len() as u64;
            progress.advance(done);
        }
    }
    // A pipe that the same signal closed has not really ended.
    Ok(go_on()?)
}

#[derive(Clone, Copy)]
pub(crate) struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    pub(crate) fn lines(self, total: u64) -> Range<usize> {
        let edge =
            |parts: u32| (u128::from(total) * u128::from(parts) / u128::from(self.count)) as usize;
        edge(self.number - 1)..edge(self.number)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .map(|(number, count)| (number.parse(), count.parse()));
        match numbers {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err("write I/N with I from 1 to N, as in 1/4"),
        }
    }
}

pub(crate) fn two_languages(text: &str) -> Result<[String; 2], &'static str> {
    let languages = Vec::from_iter(text.split(',').map(str::to_owned));
    languages.try_into().map_err(|_| "give two, as in en,de")
}
