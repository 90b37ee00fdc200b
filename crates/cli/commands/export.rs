use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use postedit_pipeline::Manifest;
use postedit_pipeline::corpus::{Corpus, Field, ReadOptions, Record};
use postedit_pipeline::export::{self, ExportOptions, Storage};

/// Each example records every step of a search, which is some kilobytes.
const MOST_EXAMPLES: usize = 1000;

/// Write a model for production, or for another program
///
/// `safetensors` is a model folder for inference alone, with a model card; every command opens it.
/// `onnx` is a graph for the encoder with its tagger and one for a step of the decoder, with a
/// Python package that gives the server's answers with them, and examples to test a port against.
/// Where they cannot, it says so, with the size of the difference on dev.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit export --model runs/mine/model --format safetensors --weights int8 --output small
  postedit export --model runs/mine/model --format onnx --output graphs
  postedit export --model runs/mine/engine --format moses --output moses")]
pub(crate) struct Args {
    /// A model folder
    #[arg(long, value_name = "DIR")]
    model: PathBuf,

    /// What to write
    #[arg(long, value_enum)]
    format: Format,

    /// A folder that is new or empty; it appears only when it is complete
    #[arg(long, value_name = "DIR")]
    output: PathBuf,

    /// How to store the weights [default: as they are]
    #[arg(long, value_enum)]
    weights: Option<Weights>,

    /// Record the first 1,000 segments of this corpus as the examples of an ONNX export
    #[arg(long, value_name = "CORPUS")]
    examples: Option<PathBuf>,

    /// Measure what ONNX graphs cannot reproduce on the first 1,000 segments of this corpus
    /// [default: the dev set of the run that the model lies in]
    #[arg(long, value_name = "CORPUS")]
    dev: Option<PathBuf>,

    /// Keep the weights of an ONNX graph in a file of their own, as is done past 2 GB anyway
    #[arg(long)]
    external_weights: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A neural model, for Postedit's commands, server and library
    Safetensors,
    /// An edit model or a transformer, for ONNX Runtime and the like
    Onnx,
    /// A phrase-based engine as moses.ini, with text tables and ARPA language models
    Moses,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Weights {
    /// As they were trained
    F32,
    /// Half the size
    F16,
    /// A quarter of the size, also in memory, and faster on a CPU
    Int8,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let has_corpus = self.examples.is_some() || self.dev.is_some();
        if self.format != Format::Onnx && (has_corpus || self.external_weights) {
            bail!(
                "`--examples`, `--dev` and `--external-weights` are for ONNX graphs\n\
                 help: leave them out, or use `--format onnx`"
            );
        }
        if self.format == Format::Moses && self.weights.is_some() {
            bail!("Moses tables are text, and have no `--weights`\nhelp: leave it out");
        }
        let mut options = ExportOptions::default();
        options.external_weights = self.external_weights;
        options.weights = self.weights.map(|weights| match weights {
            Weights::F32 => Storage::F32,
            Weights::F16 => Storage::F16,
            Weights::Int8 => Storage::Int8,
        });
        if let Some(corpus) = &self.examples {
            let records = first_records(corpus, Vec::new())?.into_iter();
            options.examples = records.map(|it| (it.src, it.mt)).collect();
        }
        if let Some(corpus) = &self.dev {
            let tuning = Manifest::open(&self.model)?.tuning.unwrap_or_default();
            options.dev = first_records(corpus, tuning.sources().fields())?;
        }
        match self.format {
            Format::Safetensors => export::safetensors(&self.model, &self.output, &options)?,
            Format::Onnx => {
                export::onnx(&self.model, &self.output, &options)?;
                let differences = export::differences(&self.output)?;
                differences.iter().for_each(|it| note!("{it}"));
            }
            Format::Moses => return Ok(export::moses(&self.model, &self.output)?),
        }
        let card = self.output.join("README.md");
        note!("The model card is {}.", card.display());
        Ok(())
    }
}

/// Their source, their MT and the fields of some `evidence`.
fn first_records(corpus: &Path, evidence: Vec<Field>) -> Result<Vec<Record>> {
    let fields = [vec![Field::Src, Field::Mt], evidence].concat();
    let mut options = ReadOptions::default();
    options.only = Some(fields.clone());
    let corpus = Corpus::open(corpus, &options)?;
    corpus.require(&fields)?;
    Ok(corpus
        .records()?
        .take(MOST_EXAMPLES)
        .collect::<Result<_, _>>()?)
}
