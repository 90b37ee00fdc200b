mod backup;
mod export;
mod forget;
mod search;

use std::path::PathBuf;

use anyhow::Result;
use postedit_pipeline::Model;
use postedit_pipeline::device::{Device, DeviceChoice};

/// Use an online model as a translation memory: search, export, back up or forget
///
/// All four are safe while a server or `learn` is at work on the same folder.
#[derive(clap::Subcommand)]
#[command(after_help = "\
Examples:
  postedit learn --new --model memory --input old.tmx
  postedit memory search --model memory \"Open the file.\"
  postedit memory backup --model memory --output backups/monday")]
pub(crate) enum Command {
    Search(search::Args),
    Export(export::Args),
    Backup(backup::Args),
    Forget(forget::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Search(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Backup(args) => args.run(),
            Self::Forget(args) => args.run(),
        }
    }
}

#[derive(clap::Args)]
struct Folder {
    /// The folder of an online model
    #[arg(long, value_name = "DIR")]
    model: PathBuf,
}

impl Folder {
    /// No network is run, so no GPU is started.
    fn open(&self) -> Result<Model> {
        let model = Model::open(&self.model, &Device::open(&DeviceChoice::Cpu)?)?;
        anyhow::ensure!(
            model.learns(),
            "{}: this model has no memory\nhelp: make one that has: `postedit learn --new --model DIR`",
            self.model.display()
        );
        Ok(model)
    }
}
