use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::corpus::{Corpus, Field, Form, Format, Purpose, Record};
use postedit_pipeline::data::judge_form;
use postedit_pipeline::{Learned, Model, Options};

use crate::compute::Compute;
use crate::input::{Decoding, Given, Input, drive};
use crate::job::Job;
use crate::print;

/// A commit rewrites much of the memory's file, and what it wrote is slower to look up.
const BETWEEN_COMMITS: usize = 4096;

/// Teach an online model: add post-edits to its memory
///
/// A segment that comes again gets its latest post-edit, and similar ones get the edits that have
/// proved themselves. A triplet that was learned before changes nothing, so it is safe to give a
/// file again, after a crash or at any other time. A blank post-edit is not learned.
///
/// Without an MT they are translations, as in a TMX: found by their source and as fuzzy matches, but
/// teaching no rule. With --pe alone they are text in the target language, which is found by the MT.
///
/// Files are checked whole before anything is learned. A line that is piped in is learned at once.
/// Other processes can correct with the model meanwhile, and other writers take turns.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit learn --new --model memory
  postedit learn --model memory --src today.src --mt today.mt --pe today.pe
  postedit learn --model memory --src sent.xlf --mt sent.xlf --pe finished.xlf
  postedit learn --model memory --src sent --mt sent --pe finished
  postedit learn --model memory --input old.tmx
  postedit learn --new --model both --after runs/mine/model --input edits.tsv")]
pub(crate) struct Args {
    /// The folder of an online model
    #[arg(long, value_name = "DIR")]
    model: PathBuf,

    /// Make the model first, with an empty memory; it then needs no input
    #[arg(long)]
    new: bool,

    /// With --new: a model that is to correct first; it is copied into the new folder
    #[arg(long, value_name = "DIR", requires = "new")]
    after: Option<PathBuf>,

    /// Write a line of JSON with the totals whenever more post-edits are safe on the disk
    #[arg(long)]
    json: bool,

    /// The source, a segment on each line
    #[arg(long, value_name = "FILE", help_heading = "Input", requires = "pe")]
    src: Option<PathBuf>,

    /// Its machine translation, as the engine gave it
    #[arg(long, value_name = "FILE", help_heading = "Input", requires = "src")]
    mt: Option<PathBuf>,

    /// Its post-edit. All three may be XLIFF, PO or JSON catalogues, or folders of them
    #[arg(long, value_name = "FILE", help_heading = "Input", required_unless_present_any = ["input", "new"])]
    pe: Option<PathBuf>,

    /// Instead of those three: a prefix; TSV, CSV, JSON Lines or TMX; XLIFF that has kept its MT, or a folder of it
    #[arg(long, value_name = "CORPUS", help_heading = "Input", conflicts_with_all = ["src", "mt", "pe"])]
    input: Option<PathBuf>,

    /// The document that they belong to, for `memory forget` [default: the corpus's `doc`, or else the file's name]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    doc: Option<String>,

    /// Whether the text is `raw` or `tokenized` [default: as for `correct`]
    #[arg(long, value_name = "FORM", help_heading = "Reading")]
    text: Option<Form>,

    #[command(flatten)]
    decoding: Decoding,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        let open = |given| Job::open(&given, None, None, |it| self.open(it));
        let mut job = self.given().map(open).transpose()?;
        let first = job.as_ref().and_then(|job| job.inputs.first());
        let device = compute.open_device()?;
        if self.new {
            let after = self.after.as_deref().map(|folder| (folder, &device));
            Model::create_online(&self.model, self.form(first)?, after)?;
        }
        let model = Model::open(&self.model, &device)?;
        let mut options = Options::default();
        options.text = self.text;

        let learn = |records: &[Record], file: Option<&str>, options: &Options| {
            let docs = Vec::from_iter(records.iter().map(|it| {
                let own = it.doc.as_deref().filter(|doc| !doc.is_empty());
                self.doc.as_deref().or(own).or(file)
            }));
            let triplets = records
                .iter()
                .map(|it| (&it.src, &it.mt, it.pe.as_deref().unwrap_or_default()));
            Ok(vec![model.learn_in(
                &Vec::from_iter(triplets),
                &docs,
                options,
            )?])
        };
        // Learning nothing finds out at once whether the model can learn, and what it holds.
        let mut total = learn(&[], None, &options)?[0];
        let mut acknowledge = |batches: Vec<Learned>| {
            for batch in batches {
                total.learned += batch.learned;
                total.known += batch.known;
                total.blank += batch.blank;
                total.memory = batch.memory;
            }
            match self.json {
                true => print::text(print::json_line(&total)? + "\n"),
                false => Ok(()),
            }
        };
        let has_segments = |job: &&mut Job| job.inputs.iter().any(|it| it.total != Some(0));
        match job.as_mut().filter(has_segments) {
            Some(job) => job.each("learning", |input| {
                let (options, shown) = (input.options(&options), input.shown_total());
                let file = input.path().file_name().filter(|_| input.total.is_some());
                let file = file.map(|it| it.to_string_lossy());
                let learn = |records: &[Record]| learn(records, file.as_deref(), &options);
                if !input.corpus.has(Field::Mt) && input.corpus.format() == Format::Lines {
                    note!(
                        "{}: there is no MT beside it, so no rule is learned",
                        input.path().display()
                    );
                }
                // Nobody waits for a part of a file, unless it is to be acknowledged.
                if input.total.is_some() && !self.json {
                    let batches = input.batches_of(BETWEEN_COMMITS);
                    return drive("learning", shown, batches, learn, &mut acknowledge);
                }
                drive("learning", shown, input.batches(), learn, &mut acknowledge)
            })?,
            None => acknowledge(Vec::new())?,
        }
        if total.blank > 0 {
            note!(
                "{} triplets were not learned: their post-edits are blank",
                total.blank
            );
        }
        let finish = || job.map_or(Ok(()), Job::finish);
        if self.json {
            return finish();
        }
        let Learned {
            learned,
            known,
            memory,
            ..
        } = total;
        print::text(format_args!(
            "Learned {learned} triplets, and knew {known} already. The memory holds {memory}.\n"
        ))?;
        finish()
    }

    fn given(&self) -> Option<Given> {
        let fields = &[Field::Src, Field::Mt, Field::Pe];
        let paths = [&self.src, &self.mt, &self.pe].map(Clone::clone);
        self.input.as_ref().or(self.pe.as_ref()).map(|_| Given {
            input: self.input.clone(),
            files: fields.iter().copied().zip(paths).collect(),
            required: &[Field::Pe],
            purpose: Purpose::default(),
        })
    }

    /// With its documents, unless what has their name is something else: that must stop nothing.
    fn open(&self, given: &Given) -> Result<Corpus> {
        let mut with_docs = given.clone();
        with_docs.files.push((Field::Doc, None));
        let is_piped = given
            .input
            .as_ref()
            .is_some_and(|it| it == "-" || (it.exists() && !it.is_file()));
        let is_sound = |it: &Corpus| !it.has(Field::Doc) || it.check().is_ok();
        let corpus = match with_docs.open(&self.decoding) {
            opened if is_piped || given.input.is_none() => opened?,
            Ok(corpus) if is_sound(&corpus) => corpus,
            _ => given.open(&self.decoding)?,
        };
        if corpus.has(Field::Mt) {
            corpus.require(&[Field::Src])?;
        }
        Ok(corpus)
    }

    /// That of a new model. Without files to judge by, each segment is left to show its own.
    fn form(&self, input: Option<&Input>) -> Result<Form> {
        Ok(match (self.text, input) {
            (Some(form), _) => form,
            (None, Some(input)) if input.total.is_some() => judge_form(&input.corpus)?,
            _ => Form::default(),
        })
    }
}
