//! `--prefix`: the rest of translations that have been begun.

use std::path::Path;

use anyhow::{Result, bail};
use postedit_pipeline::Completion;
use postedit_pipeline::corpus::Encoding;

use crate::job::Job;
use crate::print;
use crate::sidecar::Sidecar;

/// What has been typed of each segment of a job.
pub(crate) struct Prefixes(Sidecar);

impl Prefixes {
    pub(crate) fn open(path: &Path, job: &Job, encoding: Encoding) -> Result<Self> {
        job.check_no_sidecar("--prefix", true)?;
        let Some(input) = job.inputs.first() else {
            bail!("there is no input\nhelp: give one file");
        };
        Ok(Self(Sidecar::open(path, encoding, input)?))
    }

    /// A line for each of the next segments, which are so many and which `work` completes.
    pub(crate) fn complete(
        &mut self,
        count: usize,
        is_json: bool,
        work: impl FnOnce(&[String]) -> Result<Vec<Completion>>,
    ) -> Result<Vec<String>> {
        let prefixes = Result::<Vec<_>>::from_iter((0..count).map(|_| self.0.line()))?;
        let line = |it: Completion| {
            if is_json {
                print::json_line(&it)
            } else {
                Ok(it.text)
            }
        };
        work(&prefixes)?.into_iter().map(line).collect()
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
