//! A job that is looked at before anyone works on it, and the model that judges it.

use std::path::PathBuf;

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{Field, Form, Purpose, Record};
use postedit_pipeline::{Model, Options};

use crate::compute::Compute;
use crate::input::{Decoding, Given, Input};
use crate::opening::Opening;

/// A job is held in memory whole.
const MOST_SEGMENTS: u64 = 200_000;

#[derive(clap::Args)]
pub(super) struct Planned {
    /// A model folder, trained on post-edits of the same engine
    #[arg(long, value_name = "DIR")]
    model: PathBuf,

    /// The job's source, a segment on each line
    #[arg(long, value_name = "FILE", required_unless_present = "input")]
    src: Option<PathBuf>,

    /// Its machine translation, if there is one yet
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    mt: Option<PathBuf>,

    /// Instead of those two: a prefix; TSV, CSV, JSON Lines, XLIFF or PO
    #[arg(long, value_name = "CORPUS", conflicts_with = "src")]
    input: Option<PathBuf>,

    /// Whether the text is `raw` or `tokenized` [default: as for `correct`]
    #[arg(long, value_name = "FORM")]
    text: Option<Form>,

    #[command(flatten)]
    opening: Opening,

    #[command(flatten)]
    decoding: Decoding,
}

/// A model, and what it made of each segment.
pub(super) struct Judged<T> {
    pub(super) model: Model,
    pub(super) options: Options,
    pub(super) job: Vec<Record>,
    pub(super) results: Vec<T>,
}

impl Planned {
    /// `pe` is a file of post-edits that are read beside the job.
    pub(super) fn judge<T>(
        &self,
        pe: Option<PathBuf>,
        compute: &Compute,
        judge: impl Fn(&Model, &[Record], &Options) -> postedit_pipeline::Result<Vec<T>>,
    ) -> Result<Judged<T>> {
        let mut given = Given {
            input: self.input.clone(),
            files: vec![(Field::Src, self.src.clone()), (Field::Mt, self.mt.clone())],
            required: &[Field::Src],
            purpose: Purpose::Editing,
        };
        given.files.extend(pe.map(|path| (Field::Pe, Some(path))));
        let input = Input::check(given.open(&self.decoding)?, None)?;
        let model = self.opening.open(&self.model, compute)?;
        let mut options = Options::default();
        options.text = self.text;
        let (options, mut job, mut results) = (input.options(&options), Vec::new(), Vec::new());
        let work = |records: &[Record]| {
            job.extend_from_slice(records);
            if input.total.unwrap_or(job.len() as u64) > MOST_SEGMENTS {
                let path = input.path().display();
                bail!("{path}: a job may have {MOST_SEGMENTS} segments\nhelp: divide it");
            }
            Ok(judge(&model, records, &options)?)
        };
        input.drive("estimating", work, |batch| {
            results.extend(batch);
            Ok(())
        })?;
        Ok(Judged {
            model,
            options,
            job,
            results,
        })
    }
}
