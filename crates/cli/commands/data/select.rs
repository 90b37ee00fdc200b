use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::data::{Amount, Selection};

use super::{Corpora, open_model, shown};
use crate::print;

/// Pick from a large corpus the segments that are most like a project's
///
/// A segment ranks higher the better a language model of the project predicts it, and the worse one
/// of the large corpus does (cross-entropy difference). Both languages count if both corpora have
/// both; a project that is not yet translated is matched by its source alone.
///
/// Writes the chosen segments in their order, with all their labels.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit data select general --like project/day1 --output selected
  postedit data select memory.tmx --like project/day1 --keep 50000 --output selected")]
pub(crate) struct Args {
    /// The large corpus: a prefix or a file
    #[arg(value_name = "CORPUS")]
    path: PathBuf,

    /// Text of the project: a prefix or a file
    #[arg(long, value_name = "CORPUS")]
    like: PathBuf,

    /// Write PREFIX.src and so on
    #[arg(long, value_name = "PREFIX")]
    output: PathBuf,

    /// How many segments to pick, or what share of them
    #[arg(long, value_name = "N|X%", default_value = "10%", value_parser = amount)]
    keep: Amount,

    #[command(flatten)]
    corpora: Corpora,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let (corpus, form) = self.corpora.open(&self.path)?;
        let (project, project_form) = open_model(&self.like, &self.corpora.decoding)?;
        let mut selection = Selection::new(project, project_form);
        selection.keep = self.keep;
        let selected = shown(|watch| selection.apply(&corpus, form, &self.output, watch))?;
        let sides = Vec::from_iter(selected.by.iter().map(ToString::to_string));
        print::text(format_args!(
            "kept {} of {} segments in {}, by their {}\n",
            selected.kept,
            selected.read,
            self.output.display(),
            sides.join(" and ")
        ))
    }
}

fn amount(text: &str) -> Result<Amount, &'static str> {
    let amount = match text.strip_suffix('%') {
        Some(percent) => (percent.parse().ok())
            .filter(|&percent: &f64| percent > 0.0 && percent <= 100.0)
            .map(|percent| Amount::Share(percent / 100.0)),
        None => text
            .parse()
            .ok()
            .filter(|&count| count > 0)
            .map(Amount::Segments),
    };
    amount.ok_or("give a number of segments, as in 50000, or a share, as in 10%")
}
