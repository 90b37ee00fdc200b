mod check;
mod clean;
#[cfg(feature = "train")]
mod corrupt;
#[cfg(feature = "train")]
mod get;
mod planned;
mod quote;
#[cfg(feature = "train")]
mod select;
mod stats;
#[cfg(feature = "train")]
mod synthesize;
mod terms;

use std::path::Path;

use anyhow::Result;
use postedit_pipeline::corpus::{Corpus, Form};
use postedit_pipeline::data;
#[cfg(feature = "train")]
use postedit_pipeline::experiment::Watch;

use crate::input::{Decoding, two_languages};

/// Get a published corpus; check, measure, clean, select or synthesise corpora; plan a job
#[derive(clap::Subcommand)]
#[command(after_help = "\
Examples:
  postedit data get mlqe-pe ro-en
  postedit data check corpus/train corpus/dev corpus/test")]
#[allow(clippy::large_enum_variant, reason = "there is one for each process")]
pub(crate) enum Command {
    #[cfg(feature = "train")]
    Get(get::Args),
    Check(check::Args),
    Stats(stats::Args),
    Clean(clean::Args),
    #[cfg(feature = "train")]
    Corrupt(corrupt::Args),
    #[cfg(feature = "train")]
    Select(select::Args),
    #[cfg(feature = "train")]
    #[command(subcommand)]
    Synthesize(synthesize::Command),
    Terms(terms::Args),
    Quote(quote::Args),
}

impl Command {
    pub(crate) fn run(self, compute: &crate::compute::Compute) -> Result<()> {
        match self {
            #[cfg(feature = "train")]
            Self::Get(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Stats(args) => args.run(),
            Self::Clean(args) => args.run(),
            #[cfg(feature = "train")]
            Self::Corrupt(args) => args.run(),
            #[cfg(feature = "train")]
            Self::Select(args) => args.run(),
            #[cfg(feature = "train")]
            Self::Synthesize(command) => command.run(compute),
            Self::Terms(args) => args.run(compute),
            Self::Quote(args) => args.run(compute),
        }
    }
}

/// How whole corpora are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Corpora {
    /// Whether the text is `raw` or `tokenized` [default: as it looks]
    #[arg(long, value_name = "FORM")]
    text: Option<Form>,

    /// The suffixes of parallel text: `en,de` reads PREFIX.en and PREFIX.de
    #[arg(long, value_name = "SRC,TGT", value_parser = two_languages)]
    languages: Option<[String; 2]>,

    #[command(flatten)]
    decoding: Decoding,
}

impl Corpora {
    fn open(&self, path: &Path) -> Result<(Corpus, Form)> {
        let languages = self.languages.as_ref().map_or(&[][..], |both| both);
        let mut options = self.decoding.options();
        options.post_edits = true;
        options.form = match self.text {
            Some(form) => form,
            None => data::judge_form(&data::find(path, languages, &options)?)?,
        };
        Ok((data::find(path, languages, &options)?, options.form))
    }
}

/// The corpus of `--like`. The flags that describe the input's layout are not about it.
#[cfg(feature = "train")]
fn open_model(path: &Path, decoding: &Decoding) -> Result<(Corpus, Form)> {
    let mut options = postedit_pipeline::corpus::ReadOptions::default();
    options.encoding = decoding.encoding;
    options.form = data::judge_form(&data::find(path, &[], &options)?)?;
    Ok((data::find(path, &[], &options)?, options.form))
}

/// Does `work` with its progress shown. A signal leaves nothing to go on from, so gets no advice.
#[cfg(feature = "train")]
fn shown<T>(work: impl FnOnce(&mut Watch) -> postedit_pipeline::Result<T>) -> Result<T> {
    Ok(crate::experiment::watched("", |watch| Ok(work(watch)))??)
}
