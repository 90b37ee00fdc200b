use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::Manifest;

use super::Folder;
use crate::print;

/// Copy an online model's folder, with every post-edit that was acknowledged before now
///
/// Learning goes on meanwhile; a plain copy of the folder would then be corrupt. The backup is a
/// model folder like any other, and appears only when it is complete.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit memory backup --model memory --output backups/monday")]
pub(crate) struct Args {
    #[command(flatten)]
    folder: Folder,

    /// A folder that is new or empty
    #[arg(long, value_name = "DIR")]
    output: PathBuf,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let entries = Manifest::back_up(&self.folder.model, &self.output)?;
        print::text(format_args!(
            "Copied {entries} entries to {}.\n",
            self.output.display()
        ))
    }
}
