use std::path::PathBuf;

use anyhow::Result;

use crate::experiment::watched;
use crate::print;

/// Turn a COMET checkpoint into a model folder
///
/// Takes a reference-free model on XLM-R: CometKiwi, xCOMET or a `referenceless_regression_metric`.
/// The result estimates as COMET does, with no training, and `model.start` can fine-tune it. Nothing
/// in the checkpoint's pickle is run. The weights keep their own licence, which is shown.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  postedit import wmt22-cometkiwi-da --output kiwi
  postedit estimate --model kiwi --src new.src --mt new.mt")]
pub(crate) struct Args {
    /// A folder with hparams.yaml and checkpoints/model.ckpt
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// A folder that is new or empty; it appears only when it is complete
    #[arg(long, value_name = "DIR")]
    output: PathBuf,

    /// A folder or a name on the Hugging Face hub, for the encoder's config.json and tokenizer.json
    /// [default: the checkpoint's `pretrained_model`]
    #[arg(long, value_name = "DIR")]
    encoder: Option<String>,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let (from, to, encoder) = (&self.folder, &self.output, self.encoder.as_deref());
        let manifest = watched("", |watch| {
            Ok(postedit_pipeline::import(from, to, encoder, watch))
        })??;
        let imported = manifest.kind.network().and_then(|it| it.imported.as_ref());
        print::text(format_args!(
            "The model is {}.\nThe licence of its weights: {}\n",
            to.display(),
            imported.map_or("", |it| &it.licence)
        ))
    }
}
