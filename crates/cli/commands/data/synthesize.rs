use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use postedit_pipeline::corpus::{Corpus, Field, Form};
use postedit_pipeline::data::{self, Keep, Method, Synthesis, Synthesized, TerSpread};
use postedit_pipeline::{CommandEngine, PhraseEngine, Translator};

use super::{Corpora, open_model, shown, stats};
use crate::compute::Compute;
use crate::engine::{Engines, Usage, is_neural};
use crate::input::Decoding;
use crate::print;
use crate::table::{Style, Styling, Table};

/// Make triplets without post-editors, from parallel or monolingual text
///
/// A human translation stands in for the post-edit; an engine, or the errors of real post-edits,
/// supply the MT. Train on the result first, and on real post-edits afterwards.
#[derive(clap::Subcommand)]
#[command(after_help = "\
Examples:
  postedit data synthesize translate manuals --engine runs/mine/engine --output synthetic
  postedit data synthesize inject manuals --like corpus/train --copies 4 --output synthetic")]
pub(crate) enum Command {
    /// Translate the sources of parallel text, and take its translations as the post-edits
    #[command(after_help = "\
Examples:
  postedit data synthesize translate manuals --languages en,de --engine runs/mine/engine \\
      --like corpus/train --sentences --match-ter --output synthetic
  postedit data synthesize translate manuals --engine hf:google-t5/t5-small --pair en-de \\
      --output synthetic
  postedit data synthesize translate manuals --output synthetic -- marian-decoder -c en-de.yml")]
    Translate {
        /// Parallel text: a prefix, or a TSV, CSV, JSON Lines or TMX file
        corpus: PathBuf,
        #[command(flatten)]
        shaping: Shaping,
        #[command(flatten)]
        engine: Forward,
        #[command(flatten)]
        corpora: Corpora,
    },

    /// Translate text of the target language into a source, and that back again
    #[command(after_help = "\
Examples:
  postedit data synthesize round-trip text.de --backward runs/de-en/engine \\
      --engine runs/en-de/engine --output synthetic
  postedit data synthesize round-trip text.de --output synthetic \\
      --backward-command marian-decoder -c de-en.yml ';' -- marian-decoder -c en-de.yml")]
    RoundTrip {
        /// Text in the target language, a segment on each line
        file: PathBuf,
        #[command(flatten)]
        shaping: Shaping,
        /// The engine into the source language: a model folder, a moses.ini, hf:NAME, or a URL
        #[arg(
            long,
            value_name = "PATH",
            required_unless_present = "backward_command"
        )]
        backward: Option<PathBuf>,
        /// Or a program and its arguments, closed by `;`
        #[arg(long, value_name = "WORD", conflicts_with = "backward")]
        #[arg(num_args = 1.., allow_hyphen_values = true, value_terminator = ";")]
        backward_command: Vec<String>,
        #[command(flatten)]
        engine: Forward,
        /// Whether the text is `raw` or `tokenized` [default: as it looks]
        #[arg(long, value_name = "FORM")]
        text: Option<Form>,
        #[command(flatten)]
        decoding: Decoding,
    },

    /// Put the errors of real post-edits into the translations of parallel text
    ///
    /// Each word meets what the real MT did to a word in a similar context: another word or ending,
    /// a loss, an intruder, a move. No engine is needed, and the TER is about the real one.
    #[command(mut_arg("like", |like| like.required(true)), after_help = "\
Example:
  postedit data synthesize inject corpus/train --like corpus/train --copies 4 --output synthetic")]
    Inject {
        /// Parallel text, or the real post-edits themselves: a prefix or a file
        corpus: PathBuf,
        #[command(flatten)]
        shaping: Shaping,
        /// Triplets to make of each segment, each with other errors
        #[arg(long, value_name = "N", default_value_t = 1)]
        #[arg(value_parser = clap::value_parser!(u16).range(1..=Synthesis::MAX_COPIES as i64))]
        copies: u16,
        #[command(flatten)]
        corpora: Corpora,
    },

    /// Keep, of triplets that exist already, those whose TER is spread like that of real ones
    #[command(mut_arg("like", |like| like.required(true)))]
    #[command(mut_arg("sentences", |flag| flag.hide(true).conflicts_with("like")))]
    #[command(mut_arg("match_ter", |flag| flag.hide(true).default_value("true")))]
    #[command(after_help = "\
Example:
  postedit data synthesize filter synthetic --like corpus/train --keep 500000 --output filtered")]
    Filter {
        /// Synthetic triplets: a prefix or a file
        corpus: PathBuf,
        #[command(flatten)]
        shaping: Shaping,
        #[command(flatten)]
        corpora: Corpora,
    },
}

#[derive(clap::Args)]
pub(crate) struct Shaping {
    /// Write PREFIX.src, PREFIX.mt and PREFIX.pe
    #[arg(long, value_name = "PREFIX")]
    output: PathBuf,

    /// Real post-edits, whose tokenisation and punctuation the output takes
    #[arg(long, value_name = "CORPUS")]
    like: Option<PathBuf>,

    /// Split paragraphs into sentences, where both sides have as many
    #[arg(long)]
    sentences: bool,

    /// Keep only as many triplets as can have the spread of TER of the real ones
    #[arg(long, requires = "like")]
    match_ter: bool,

    /// Keep N triplets, with a spread of TER as near to the real one as they can have
    #[arg(long, value_name = "N", requires = "like", value_parser = clap::value_parser!(u64).range(1..))]
    keep: Option<u64>,

    /// Decides the injected errors, and which triplets of equal TER are kept
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    styling: Styling,
}

/// The engine whose errors are wanted.
#[derive(clap::Args)]
pub(crate) struct Forward {
    /// The engine into the target language: a model folder, a moses.ini, hf:NAME, or a URL
    #[arg(long, value_name = "PATH", required_unless_present = "command")]
    engine: Option<PathBuf>,

    /// Or a program that writes a line for each line that it reads, and its arguments
    #[arg(last = true, conflicts_with = "engine")]
    command: Vec<String>,

    /// Give up on a program or a server that owes a translation and is silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u64,

    #[command(flatten)]
    engines: Engines,
}

impl Command {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        match self {
            Self::Translate {
                corpus,
                shaping,
                engine,
                corpora,
            } => {
                let (corpus, form) = corpora.open(&corpus)?;
                let synthesis = shaping.synthesis(form, &corpora.decoding)?;
                let engine = engine.open(synthesis.form(), compute)?;
                shaping.make(&synthesis, Method::Translate(&*engine), &corpus)
            }
            Self::RoundTrip {
                file,
                shaping,
                backward,
                backward_command,
                engine,
                text,
                decoding,
            } => {
                data::require_stored(&file)?;
                let corpus = Corpus::from_files([(Field::Pe, file)], &decoding.options());
                let form = text.map_or_else(|| data::judge_form(&corpus), Ok)?;
                let synthesis = shaping.synthesis(form, &decoding)?;
                let form = synthesis.form();
                let backward = &*engine
                    .reversed(backward, backward_command)?
                    .open(form, compute)?;
                let forward = &*engine.open(form, compute)?;
                shaping.make(&synthesis, Method::RoundTrip { backward, forward }, &corpus)
            }
            Self::Inject {
                corpus,
                shaping,
                copies,
                corpora,
            } => {
                let (corpus, form) = corpora.open(&corpus)?;
                let synthesis = shaping.synthesis(form, &corpora.decoding)?;
                let copies = copies.into();
                shaping.make(&synthesis, Method::Inject { copies }, &corpus)
            }
            Self::Filter {
                corpus,
                shaping,
                corpora,
            } => {
                let (corpus, form) = corpora.open(&corpus)?;
                let synthesis = shaping.synthesis(form, &corpora.decoding)?;
                shaping.make(&synthesis, Method::Given, &corpus)
            }
        }
    }
}

impl Shaping {
    fn synthesis(&self, text: Form, decoding: &Decoding) -> Result<Synthesis> {
        let mut synthesis = Synthesis::new(text);
        synthesis.real = self
            .like
            .as_deref()
            .map(|like| open_model(like, decoding))
            .transpose()?;
        synthesis.keep = match self.keep {
            Some(count) => Keep::Nearest(count),
            None if self.match_ter => Keep::Matching,
            None => Keep::All,
        };
        (synthesis.sentences, synthesis.seed) = (self.sentences, self.seed);
        Ok(synthesis)
    }

    fn make(&self, synthesis: &Synthesis, method: Method, corpus: &Corpus) -> Result<()> {
        let done = shown(|watch| synthesis.apply(method, corpus, &self.output, watch))?;
        match self.styling.style() {
            Style::Json => print::json(&done),
            style => print::text(table(&done).render(style)),
        }
    }
}

impl Forward {
    fn open(&self, text: Form, compute: &Compute) -> Result<Box<dyn Translator>> {
        let timeout = Duration::from_secs(self.timeout);
        self.engines.check(self.engine.as_deref(), None)?;
        let Some(path) = &self.engine else {
            return Ok(Box::new(CommandEngine::new(&self.command, timeout)?));
        };
        let usage = Usage {
            compute,
            text: Some(text),
            timeout,
            skipped: 0,
        };
        if let Some(engine) = self.engines.open(path, usage)? {
            return Ok(engine);
        }
        let mut engine = PhraseEngine::open(path)?;
        (engine.text, engine.markup) = (text, None);
        Ok(Box::new(engine))
    }

    /// The same settings, for an engine into the source language.
    fn reversed(&self, engine: Option<PathBuf>, command: Vec<String>) -> Result<Self> {
        let engines = match engine.as_deref().is_some_and(is_neural) {
            true => self.engines.reversed()?,
            false => Engines::default(),
        };
        Ok(Self {
            engine,
            command,
            timeout: self.timeout,
            engines,
        })
    }
}

fn table(done: &Synthesized) -> Table {
    let columns = [
        ("made", Some(&done.made)),
        ("kept", Some(&done.kept)),
        ("real", done.real.as_ref()),
    ];
    let columns = Vec::from_iter(
        columns
            .into_iter()
            .filter_map(|(name, it)| Some((name, it?))),
    );
    let mut table = Table::new(1);
    table.row(
        [""].into_iter()
            .chain(columns.iter().map(|(name, _)| *name)),
    );
    let mut row = |name: String, figure: &dyn Fn(&TerSpread) -> String| {
        table.row(
            [name]
                .into_iter()
                .chain(columns.iter().map(|(_, it)| figure(it))),
        );
    };
    let size = |it: &TerSpread| it.segments.iter().sum::<u64>();
    row("segments".to_owned(), &|it| size(it).to_string());
    row("TER of the MT".to_owned(), &|it| {
        format!("{:.2}", it.corpus)
    });
    for tenth in 0..=10 {
        let share = |it: &TerSpread| 100.0 * it.segments[tenth] as f64 / size(it).max(1) as f64;
        row(stats::band_name(tenth), &|it| format!("{:.1}", share(it)));
    }
    table
}
