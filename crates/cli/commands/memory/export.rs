use std::path::PathBuf;

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{Output, TmxWriter};

use super::Folder;
use crate::input::two_languages;
use crate::print;

/// Write a memory's entries as TMX or as JSON Lines, the oldest first
///
/// TMX has each source and its translation, for a CAT tool. JSON Lines have everything, and `learn`
/// reads them; `triplets` has only the entries with an MT, as a corpus for `run`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit memory export --model memory --output memory.tmx --languages en,de
  postedit memory export --model memory --output post-edits.jsonl --format triplets")]
pub(crate) struct Args {
    #[command(flatten)]
    folder: Folder,

    /// Where to write; a file appears only when it is complete
    #[arg(long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    /// What to write [default: tmx for a file that is named so, and otherwise jsonl]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// The language codes of the TMX [default: und for the source, and und-x-target]
    #[arg(long, value_name = "SRC,TGT", value_parser = two_languages)]
    languages: Option<[String; 2]>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// TMX 1.4
    Tmx,
    /// JSON Lines with `src`, `mt`, `pe`, and any `doc` and `date`
    Jsonl,
    /// The same, of the entries that have an MT
    Triplets,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let is_tmx = (self.output.extension()).is_some_and(|it| it.eq_ignore_ascii_case("tmx"));
        let format = self
            .format
            .unwrap_or(if is_tmx { Format::Tmx } else { Format::Jsonl });
        let model = self.folder.open()?;
        let mut output = Output::create(&self.output)?;
        if format != Format::Tmx {
            if self.languages.is_some() {
                bail!("--languages is for TMX\nhelp: add `--format tmx`, or leave it out");
            }
            model.each_entry(|entry| {
                match format == Format::Triplets && entry.mt.trim().is_empty() {
                    true => Ok(()),
                    false => print::lines(&mut output, vec![print::json_line(&entry)?]),
                }
            })?;
            return Ok(output.finish()?);
        }
        let languages = self.languages.unwrap_or_else(|| {
            note!(
                "a memory does not know its languages, so the TMX says that they are undetermined"
            );
            note!("help: CAT tools need them: add `--languages en,de`");
            ["und", "und-x-target"].map(String::from)
        });
        let mut tmx = TmxWriter::new(output, languages)?;
        model.each_entry::<anyhow::Error>(|it| {
            let date = it
                .date
                .map(|it| humantime::format_rfc3339_seconds(it).to_string());
            Ok(tmx.unit([&it.src, &it.pe], it.doc.as_deref(), date.as_deref())?)
        })?;
        Ok(tmx.finish()?)
    }
}
