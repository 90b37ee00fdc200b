use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::corpus::Field;
use postedit_pipeline::data::Profile;

use super::Corpora;
use crate::print;
use crate::table::{Style, Styling, Table};

/// Measure corpora, to tell whether post-editing can be learned from them
///
/// Gives sizes, the MT's TER and its spread over the segments, the repetition rate, and how many of
/// each corpus' words occur in the first, which is taken as the training data. A corrector gains
/// most where the text is repetitive, its words are known, and few segments are already right.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  postedit data stats corpus/train corpus/dev")]
pub(crate) struct Args {
    /// Prefixes or files, the training data first
    #[arg(required = true, value_name = "CORPUS")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    styling: Styling,

    #[command(flatten)]
    corpora: Corpora,
}

#[derive(serde::Serialize)]
struct Named {
    name: String,
    #[serde(flatten)]
    profile: Profile,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let (mut all, mut train) = (Vec::new(), None);
        for path in &self.paths {
            let (corpus, _) = self.corpora.open(path)?;
            all.push(Named {
                name: path.display().to_string(),
                profile: Profile::of(&corpus, train.as_ref())?,
            });
            train.get_or_insert(corpus);
        }
        match self.styling.style() {
            Style::Json => print::json(&all),
            style => print::text(table(&all).render(style)),
        }
    }
}

/// A column for each corpus, and a row for each figure that any of them has.
fn table(all: &[Named]) -> Table {
    let mut table = Table::new(1);
    table.row(
        [""].into_iter()
            .chain(all.iter().map(|it| it.name.as_str())),
    );
    let mut row = |name: &str, decimals: usize, get: &dyn Fn(&Profile) -> Option<f64>| {
        let figures = Vec::from_iter(all.iter().map(|it| get(&it.profile)));
        let show = |it: &Option<f64>| it.map_or("-".to_owned(), |it| format!("{it:.decimals$}"));
        if figures.iter().any(Option::is_some) {
            table.row(
                [name.to_owned()]
                    .into_iter()
                    .chain(figures.iter().map(show)),
            );
        }
    };
    row("segments", 0, &|it| Some(it.stats.segments as f64));
    for field in [Field::Src, Field::Mt, Field::Pe] {
        let side = |it: &Profile| it.stats.texts.iter().find(|it| it.field == field).cloned();
        let known = |it: &Profile| it.overlap.iter().find(|it| it.field == field).cloned();
        let name = |what: &str| format!("{field} {what}");
        row(&name("words"), 0, &|it| Some(side(it)?.words as f64));
        row(&name("vocabulary"), 0, &|it| {
            Some(side(it)?.vocabulary as f64)
        });
        row(&name("longest segment"), 0, &|it| {
            Some(side(it)?.longest as f64)
        });
        row(&name("repetition rate"), 2, &|it| {
            Some(side(it)?.repetition_rate)
        });
        row(&name("words seen in training, %"), 1, &|it| {
            Some(known(it)?.words)
        });
        row(&name("vocabulary seen in training, %"), 1, &|it| {
            Some(known(it)?.vocabulary)
        });
    }
    row("words tagged BAD, %", 1, &|it| it.stats.bad_words);
    row("TER of the MT", 2, &|it| Some(it.ter.as_ref()?.corpus));
    for tenth in 0..=10 {
        row(&band_name(tenth), 1, &|it| {
            let count = it.ter.as_ref()?.segments[tenth];
            Some(100.0 * count as f64 / it.stats.segments.max(1) as f64)
        });
    }
    table
}

/// The name of the row for one band of TER.
pub(super) fn band_name(tenth: usize) -> String {
    let range = match tenth {
        0 => "0".to_owned(),
        10 => "over 90".to_owned(),
        _ => format!("{} to {}", 10 * tenth - 10, 10 * tenth),
    };
    format!("segments with TER {range}, %")
}
