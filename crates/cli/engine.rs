//! Engines that are named on the command line: `hf:NAME`, or the URL of an OpenAI-compatible server.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::builder::RangedU64ValueParser;
use postedit_pipeline::corpus::{Form, Lines};
use postedit_pipeline::export::Storage;
use postedit_pipeline::{
    ChatConfig, ChatEngine, Model, PretrainedEngine, Search, Translator, chat,
};

use crate::compute::Compute;
use crate::progress;

/// For one second opinion from a server.
const ALT_TIMEOUT: Duration = Duration::from_secs(120);

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "An engine hf:NAME, or at a URL with its key in OPENAI_API_KEY")]
pub(crate) struct Engines {
    /// The languages, as in en-de or en,pt-BR
    #[arg(long, value_name = "SRC-TGT")]
    pair: Option<String>,

    /// The width of a pretrained model's beam [default: 1, greedy search]
    #[arg(long, value_name = "N", value_parser = beam())]
    engine_beam: Option<usize>,

    /// Multiply a pretrained model's weights in int8 on the CPU: faster, and slightly less exact
    #[arg(long)]
    engine_int8: bool,

    /// The model to ask a server for [default: its only one]
    #[arg(long, value_name = "NAME")]
    engine_model: Option<String>,

    /// A prompt of your own, with {src} and perhaps {source_language} and {target_language}
    #[arg(long, value_name = "FILE")]
    engine_prompt: Option<PathBuf>,

    /// The most requests that are under way at once [default: 4]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=256))]
    engine_jobs: Option<usize>,

    /// Keep a server's replies here, and never ask for one twice
    #[arg(long, value_name = "DIR")]
    engine_cache: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Second opinions, for a model that was trained with them")]
pub(crate) struct Asking {
    /// Ask this engine for them: hf:NAME, a URL, or an online model's folder for its best match
    #[arg(long, value_name = "ENGINE", requires = "model")]
    alt_engine: Option<String>,

    /// Ask only about segments whose estimated HTER is above this
    #[arg(long, value_name = "HTER", requires = "alt_engine")]
    alt_above: Option<f32>,

    /// The model to ask that server for [default: as --engine-model]
    #[arg(long, value_name = "NAME", requires = "alt_engine")]
    alt_model: Option<String>,

    /// A prompt for that server; with {mt} it can ask for a rewrite [default: as --engine-prompt]
    #[arg(long, value_name = "FILE", requires = "alt_engine")]
    alt_prompt: Option<PathBuf>,
}

/// What an engine is opened for.
#[derive(Clone, Copy)]
pub(crate) struct Usage<'a> {
    pub(crate) compute: &'a Compute,
    /// The form of the text, if it is not raw.
    pub(crate) text: Option<Form>,
    pub(crate) timeout: Duration,
    /// The lines that come before its first.
    pub(crate) skipped: usize,
}

pub(crate) fn beam() -> RangedU64ValueParser<usize> {
    (1..=Search::MAX_BEAM as u64).into()
}

fn is_url(engine: &str) -> bool {
    engine.starts_with("http://") || engine.starts_with("https://")
}

/// Whether it is neither a phrase-based engine nor a program.
pub(crate) fn is_neural(engine: &Path) -> bool {
    engine
        .to_str()
        .is_some_and(|it| is_url(it) || PretrainedEngine::is_named(it))
}

impl Engines {
    /// The engine, if it [is neural](is_neural).
    pub(crate) fn open(&self, engine: &Path, usage: Usage) -> Result<Option<Box<dyn Translator>>> {
        let Some(name) = engine.to_str().filter(|_| is_neural(engine)) else {
            return Ok(None);
        };
        if !is_url(name) {
            return Ok(Some(Box::new(self.pretrained(
                name,
                usage.text,
                usage.compute,
            )?)));
        }
        let engine = self
            .chat(name, usage.timeout)?
            .on_unusable(move |line, why| {
                note!(
                    "segment {} has no translation: {why}",
                    usage.skipped as u64 + line
                );
            });
        Ok(Some(Box::new(engine)))
    }

    /// Refuses flags that neither the engine nor that of second opinions has a use for.
    pub(crate) fn check(&self, engine: Option<&Path>, asking: Option<&Asking>) -> Result<()> {
        let alt = asking.and_then(|it| it.alt_engine.as_deref());
        let names = Vec::from_iter(engine.and_then(Path::to_str).into_iter().chain(alt));
        let has_files = self.engine_prompt.is_some() || self.engine_cache.is_some();
        let is_for_url = has_files || self.engine_model.is_some() || self.engine_jobs.is_some();
        if is_for_url && !names.iter().any(|name| is_url(name)) {
            let name = names.first().unwrap_or(&"the engine");
            bail!(
                "{name} is no URL\nhelp: leave out the flags for a server, which start with `--engine-`"
            );
        }
        let flags = [
            ("beam", self.engine_beam.is_some()),
            ("int8", self.engine_int8),
        ];
        if let Some((flag, _)) = flags.iter().find(|(_, is_given)| *is_given)
            && !names.iter().any(|name| PretrainedEngine::is_named(name))
        {
            bail!("--engine-{flag} is for an engine hf:NAME\nhelp: leave it out");
        }
        Ok(())
    }

    pub(crate) fn pretrained(
        &self,
        name: &str,
        text: Option<Form>,
        compute: &Compute,
    ) -> Result<PretrainedEngine> {
        let (pair, device) = (
            self.pair.as_deref().unwrap_or_default(),
            compute.open_device()?,
        );
        let storage = if self.engine_int8 {
            Storage::Int8
        } else {
            Storage::F32
        };
        let mut engine = progress::shown(|watch| {
            PretrainedEngine::open_as(name, pair, storage, &device, watch)
        })?;
        engine.beam = self.engine_beam.unwrap_or(engine.beam);
        engine.text = text.unwrap_or(engine.text);
        Ok(engine)
    }

    fn chat(&self, url: &str, timeout: Duration) -> Result<ChatEngine> {
        let mut config = ChatConfig::default();
        config.url = url.to_owned();
        config.model = self.engine_model.clone().unwrap_or_default();
        config.jobs = self.engine_jobs.unwrap_or(config.jobs);
        config.cache = self.engine_cache.clone().unwrap_or_default();
        if let Some(path) = &self.engine_prompt {
            let text = Lines::open(path, Default::default())?.into_text()?;
            if !text.contains("{src}") {
                bail!(
                    "{}: the prompt has no place for the segment\nhelp: write {{src}} where it belongs",
                    path.display()
                );
            }
            config.prompt = text.trim_end().to_owned();
        }
        Ok(ChatEngine::new(
            &config,
            self.pair.as_deref().unwrap_or_default(),
            timeout,
        )?)
    }

    /// The two languages of `--pair`, if it is given.
    pub(crate) fn languages(&self) -> Result<Option<[&str; 2]>> {
        Ok(self.pair.as_deref().map(chat::languages).transpose()?)
    }

    /// For the way back into the source language.
    #[cfg_attr(not(feature = "train"), allow(dead_code))]
    pub(crate) fn reversed(&self) -> Result<Self> {
        let pair = self
            .languages()?
            .map(|[source, target]| format!("{target},{source}"));
        Ok(Self {
            pair,
            ..self.clone()
        })
    }
}

impl Asking {
    /// The model, which asks for second opinions if the flags say so.
    pub(crate) fn attach(
        &self,
        model: Model,
        engines: &Engines,
        compute: &Compute,
    ) -> Result<Model> {
        let Some(name) = &self.alt_engine else {
            return Ok(model);
        };
        let engine: Arc<dyn Translator> = if is_url(name) {
            let own = Engines {
                engine_model: self.alt_model.clone().or(engines.engine_model.clone()),
                engine_prompt: self.alt_prompt.clone().or(engines.engine_prompt.clone()),
                ..engines.clone()
            };
            let tell = |_, why| note!("a segment has no second opinion: {why}");
            Arc::new(own.chat(name, ALT_TIMEOUT)?.on_unusable(tell))
        } else if Path::new(name).is_dir() {
            Arc::new(Model::open(name, &compute.open_device()?)?.as_engine()?)
        } else {
            Arc::new(engines.pretrained(name, Some(model.text()), compute)?)
        };
        Ok(model.asking(engine, self.alt_above)?)
    }
}
