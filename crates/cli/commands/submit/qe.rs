use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use postedit_pipeline::corpus::{Form, Record};
use postedit_pipeline::labels::Labels;
use postedit_pipeline::{Estimate, Manifest, Options, predictions};

use super::Entrant;
use crate::compute::Compute;
use crate::input::{Decoding, Segments};
use crate::opening::Opening;

/// Write a submission to a quality estimation task
///
/// The tags and sentence scores come from a model, or from files. Each goes to the task that takes
/// it, in that year's layout. Prints the paths of the files to hand in.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit submit qe --model runs/mine/model --src test.src --mt test.mt \\
      --year 2021 --team UNI --method edit --pair ro-en --output submission
  postedit submit qe --hyp guess --src test.src --mt test.mt \\
      --year 2020 --team UNI --method other --pair ro-en --output submission")]
pub(crate) struct Args {
    /// A model folder
    #[arg(long, value_name = "DIR", required_unless_present = "hyp")]
    model: Option<PathBuf>,

    /// Predictions that are already made: a prefix, or one file of tags or of scores
    #[arg(long, value_name = "PATH", conflicts_with_all = ["model", "samples"])]
    hyp: Option<PathBuf>,

    /// Post-edits to draw for each segment; 0 is the tagger alone [default: as tuned]
    #[arg(long, value_name = "N", value_parser = crate::commands::correct::samples(0))]
    samples: Option<usize>,

    #[command(flatten)]
    opening: Opening,

    #[command(flatten)]
    segments: Segments,

    #[command(flatten)]
    decoding: Decoding,

    #[command(flatten)]
    entrant: Entrant,

    /// With --hyp, from 2021: the system's size on disk
    #[arg(long, value_name = "N", conflicts_with = "model")]
    model_bytes: Option<u64>,

    /// With --hyp, from 2021: its number of parameters
    #[arg(long, value_name = "N", conflicts_with = "model")]
    parameters: Option<u64>,

    /// From 2022: the number of models in its ensemble
    #[arg(long, value_name = "N", default_value_t = 1)]
    ensemble: u64,

    /// From 2022: a few sentences on the system [default: its name]
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        let mut entry = self.entrant.entry();
        entry.ensemble = self.ensemble;
        entry.description = self.description.clone().unwrap_or(entry.description);
        match (&self.model, self.model_bytes.zip(self.parameters)) {
            (Some(folder), _) => predictions::declare_size(&mut entry, &Manifest::open(folder)?),
            (None, Some(size)) => (entry.model_bytes, entry.parameters) = size,
            (None, None) if entry.year >= 2021 => bail!(
                "from 2021 a submission states the model's size\n\
                 help: add `--model-bytes N --parameters N`"
            ),
            (None, None) => {}
        }
        entry.check_for_qe()?;
        let test = self.segments.open(&self.decoding)?.load()?;
        let labels = match &self.model {
            Some(folder) => self.estimate(folder, &test, compute)?,
            None => {
                predictions::labels(&self.hyp.unwrap_or_default(), &test, self.decoding.encoding)?
            }
        };
        super::list(&predictions::submit_qe(
            &self.entrant.output,
            &entry,
            &test,
            &labels,
        )?)
    }

    fn estimate(&self, folder: &Path, test: &[Record], compute: &Compute) -> Result<Vec<Labels>> {
        let model = self.opening.open(folder, compute)?;
        let mut options = Options::default();
        // The tasks tag what stands between spaces.
        (options.samples, options.text) = (self.samples, Some(Form::Tokenized));
        let all = super::predict("estimating", test, |it| Ok(model.estimate(it, &options)?))?;
        Ok(all.iter().map(Estimate::labels).collect())
    }
}
