//! Ids and other columns, on their way from the input to the output.

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{Corpus, Record, UnitId};

use crate::input::Input;
use crate::print;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Keeping {
    /// Columns or keys of the input, such as id,system, to copy into each line of JSON
    ///
    /// Beside line-parallel files, each is a file PREFIX.NAME.
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    keep: Vec<String>,
}

#[derive(serde::Serialize)]
struct Place<'a> {
    file: &'a str,
    line: u64,
    #[serde(flatten)]
    unit: &'a UnitId,
}

impl Keeping {
    pub(crate) fn is_asked(&self) -> bool {
        !self.keep.is_empty()
    }

    pub(crate) fn apply(&self, corpus: Corpus) -> Corpus {
        corpus.keeping(&self.keep)
    }

    /// A result's line of JSON, after the columns of its record; from a document, after its file
    /// and its unit.
    pub(crate) fn json_line(
        &self,
        input: &Input,
        record: &Record,
        result: &impl serde::Serialize,
    ) -> Result<String> {
        let mut line = print::json_line(result)?;
        if self.is_asked() {
            let own = serde_json::to_value(result)?;
            if let Some(name) = self.keep.iter().find(|name| own.get(name).is_some()) {
                bail!("the output has a key `{name}` of its own\nhelp: leave it out of `--keep`");
            }
        }
        for (name, value) in self.keep.iter().zip(&record.columns).rev() {
            let [name, value] = [print::json_line(name)?, print::json_line(value)?];
            line.insert_str(1, &format!("{name}:{value},"));
        }
        if let Some(unit) = &record.unit {
            let place = print::json_line(&Place {
                file: &input.path().to_string_lossy(),
                line: record.line,
                unit,
            })?;
            line.replace_range(..1, &format!("{},", &place[..place.len() - 1]));
        }
        Ok(line)
    }
}
