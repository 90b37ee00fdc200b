use std::collections::HashSet;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::Result;
use postedit_pipeline::Entry;
use postedit_pipeline::corpus::{Encoding, Lines, nfc};

use super::Folder;
use crate::{print, progress};

/// Remove entries from a memory and from the disk, with all that was learned from them
///
/// An entry goes if it meets every condition that is given. The model becomes what it would be had
/// it never seen them, so this takes as long as learning all the others did. A server goes on
/// correcting, and waits with its learning. Backups and exports are not touched.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit memory forget --model memory --doc contract.xlf --dry-run
  postedit memory forget --model memory --src withdrawn.src
  postedit memory forget --model memory --containing \"Project Falcon\"
  postedit memory forget --model memory --before 2025-01-01")]
#[command(group = clap::ArgGroup::new("which").required(true).multiple(true))]
pub(crate) struct Args {
    #[command(flatten)]
    folder: Folder,

    /// Those whose source is a line of this file, in any spacing
    #[arg(long, value_name = "FILE", group = "which")]
    src: Option<PathBuf>,

    /// Those of this document
    #[arg(long, value_name = "NAME", group = "which")]
    doc: Option<String>,

    /// Those with this text in their source, MT or post-edit, in any case
    #[arg(long, value_name = "TEXT", group = "which", value_parser = phrase)]
    containing: Option<String>,

    /// Those learned before this day or time in UTC, and those too old to have a date
    #[arg(long, value_name = "DATE", group = "which", value_parser = date)]
    before: Option<SystemTime>,

    /// Those learned on this day or at this time, or later
    #[arg(long, value_name = "DATE", group = "which", value_parser = date)]
    since: Option<SystemTime>,

    /// Only list them, as JSON Lines
    #[arg(long)]
    dry_run: bool,

    /// The encoding of --src, if it is neither UTF-8 nor marked
    #[arg(long, value_name = "NAME", default_value_t, hide_default_value = true)]
    encoding: Encoding,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let (model, sources) = (self.folder.open()?, self.sources()?);
        let is_forgotten = |entry: &Entry| {
            sources
                .as_ref()
                .is_none_or(|all| all.contains(&letters(&entry.src)))
                && self
                    .doc
                    .as_ref()
                    .is_none_or(|doc| entry.doc.as_ref() == Some(doc))
                && self.containing.as_ref().is_none_or(|it| entry.contains(it))
                && (self.before.is_none() || entry.date < self.before)
                && entry.date >= self.since
        };
        if self.dry_run {
            return model.each_entry(|entry| match is_forgotten(&entry) {
                true => print::text(print::json_line(&entry)? + "\n"),
                false => Ok(()),
            });
        }
        let count = progress::shown(|watch| model.forget(is_forgotten, watch))?;
        print::text(format_args!("Forgot {count} entries.\n"))
    }

    fn sources(&self) -> Result<Option<HashSet<String>>> {
        let Some(path) = &self.src else {
            return Ok(None);
        };
        let (mut lines, mut all) = (Lines::of_segments(path, self.encoding)?, HashSet::new());
        while let Some(line) = lines.next_line()? {
            // A blank line would stand for all the text that has no source.
            all.extend(Some(letters(line)).filter(|it| !it.is_empty()));
        }
        Ok(Some(all))
    }
}

/// The same for a line and its tokenised form.
fn letters(line: &str) -> String {
    nfc(line).replace(char::is_whitespace, "")
}

fn phrase(text: &str) -> Result<String, &'static str> {
    let text = Some(text).filter(|it| !it.trim().is_empty());
    text.map(String::from).ok_or("give some text")
}

fn date(text: &str) -> Result<SystemTime, &'static str> {
    let parsed = humantime::parse_rfc3339_weak(text);
    let parsed = parsed.or_else(|_| humantime::parse_rfc3339_weak(&format!("{text} 00:00:00")));
    parsed.map_err(|_| "write 2025-01-31, or 2025-01-31T17:00:00")
}
