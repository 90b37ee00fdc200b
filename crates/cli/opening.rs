//! Opening the model that a command names.

use std::path::Path;

use anyhow::Result;
use postedit_pipeline::Model;

use crate::compute::Compute;

#[derive(clap::Args)]
pub(crate) struct Opening {
    /// For a model trained on labelled corpora: the label of this text [default: that of its dev]
    #[arg(long, value_name = "NAME", requires = "model")]
    label: Option<String>,
}

impl Opening {
    pub(crate) fn open(&self, folder: &Path, compute: &Compute) -> Result<Model> {
        let model = Model::open(folder, &compute.open_device()?)?;
        match &self.label {
            Some(label) => Ok(model.with_label(label)?),
            None => Ok(model),
        }
    }
}
