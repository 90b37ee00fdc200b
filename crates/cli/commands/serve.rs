use std::io::{IsTerminal, stdout};
use std::net::SocketAddr;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{env, iter, panic};

use anyhow::{Result, anyhow, bail};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use postedit_pipeline::corpus::{Encoding, Fault, Form, Glossary, Lines};
use postedit_pipeline::{CommandEngine, Model, PhraseEngine, Translator};
use postedit_server::{
    Access, Limits, LogFormat, NamedModel, ResidentEngine, Server, Service, Settings,
};

use super::correct::Correcting;
use crate::compute::Compute;
use crate::engine::{Asking, Engines, Usage};
use crate::input::two_languages;
use crate::{print, signals};

const TOKEN_VARIABLE: &str = "POSTEDIT_TOKEN";

/// For one reply of a program, or of an engine at a URL.
const ENGINE_TIMEOUT: Duration = Duration::from_secs(120);

/// Serve a model over HTTP, with a page for reviewing its edits
///
/// POST {"segments": [{"src": "…", "mt": "…"}]} to /v1/correct or /v1/estimate, and each segment
/// gets what `correct --format jsonl` or `estimate` would write for it. /openapi.json describes
/// every path; /health, /ready and /metrics are for monitoring. With an engine and --pair it answers
/// as a LibreTranslate server too.
///
/// SIGHUP or a POST to /v1/reload reads the model folders again, while requests go on.
///
/// It listens on loopback. Elsewhere it needs a token, from --token-file or the environment's
/// POSTEDIT_TOKEN, or else --no-token. It does not encrypt: put a proxy before it for that.
///
/// On SIGTERM or Ctrl-C it finishes the requests that it has accepted, and exits with 0. Users' text
/// is never logged.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit serve --model runs/mine/model
  postedit serve --model runs/mine/model --listen 0.0.0.0:8080 --token-file token.txt
  postedit serve --model legal=runs/legal/model --model ui=runs/ui/model --log-format json
  postedit serve --model memory --allow-learn --pair en-de --keep-running -- marian-decoder -c nmt.yml
  curl localhost:8080/v1/correct --json '{\"segments\": [{\"src\": \"Go.\", \"mt\": \"Geh.\"}]}'")]
pub(crate) struct Args {
    /// A model folder; may be repeated, with a name for each by which requests choose
    ///
    /// A request that names no model gets the first. One without a name is called `default`.
    #[arg(long, value_name = "[NAME=]DIR", required_unless_present_any = ["engine", "command"])]
    model: Vec<PathBuf>,

    /// An engine's model folder, a moses.ini, hf:NAME, or a URL, for /v1/translate
    #[arg(long, value_name = "PATH")]
    engine: Option<PathBuf>,

    /// Instead: a program to translate with, and its arguments; it is started for each batch
    #[arg(last = true, conflicts_with = "engine")]
    command: Vec<String>,

    /// Start that program only once; it must then answer each line without waiting for the next
    #[arg(long, requires = "command")]
    keep_running: bool,

    /// The address and port to listen on; port 0 takes any that is free
    ///
    /// The URL is printed, and where standard output is no terminal, alone on a line there too.
    #[arg(long, value_name = "ADDR", default_value_t = Settings::default().listen, value_parser = address)]
    listen: SocketAddr,

    /// A file with the token that clients must send as `Authorization: Bearer TOKEN`
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,

    /// Serve whoever can reach the address, as behind a proxy that checks them
    #[arg(long, conflicts_with = "token_file")]
    no_token: bool,

    /// Let clients teach an online model their post-edits, at /v1/learn and /suggest
    #[arg(long, requires = "model")]
    allow_learn: bool,

    /// Log the path, the status and the time of every request
    #[arg(long)]
    log_requests: bool,

    /// How to write the log; `json` has an object with the time on each line
    #[arg(long, value_name = "FORMAT", default_value = "text", value_parser = log_format())]
    log_format: LogFormat,

    /// After SIGTERM, go on serving for this long while /ready answers 503
    #[arg(long, value_name = "SECONDS", default_value_t = 0)]
    drain: u16,

    #[command(flatten)]
    correcting: Correcting,

    /// A glossary (source, tab, target) for requests to /v1/correct that bring no terms
    #[arg(long, value_name = "FILE", requires = "model")]
    terms: Option<PathBuf>,

    /// The two languages to take from a glossary that has more, as in en,de
    #[arg(long, value_name = "SRC,TGT", requires = "terms", value_parser = two_languages)]
    terms_languages: Option<[String; 2]>,

    /// The encoding of a glossary that is neither UTF-8 nor marked, such as windows-1252
    #[arg(long, value_name = "NAME", requires = "terms")]
    encoding: Option<Encoding>,

    /// Whether the text is `raw` or `tokenized`, where a request does not say
    #[arg(long, value_name = "FORM")]
    text: Option<Form>,

    #[command(flatten)]
    limiting: Limiting,

    #[command(flatten)]
    asking: Asking,

    #[command(flatten)]
    engines: Engines,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct Limiting {
    /// Bytes in the body of a request
    #[arg(long, value_name = "BYTES", default_value_t = Limits::DEFAULT.body, value_parser = count())]
    max_body: usize,

    /// Segments in a request
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.segments, value_parser = count())]
    max_segments: usize,

    /// Words in a source or a translation
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.words, value_parser = count())]
    max_words: usize,

    /// Connections at once; more get 503
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.connections, value_parser = count())]
    max_connections: usize,

    /// Segments that may wait; then requests get 503
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.queue, value_parser = count())]
    queue: usize,

    /// Segments that go to the model at once; a GPU wants more
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.batch, value_parser = count())]
    batch: usize,

    /// Batches under way at once; more help if requests differ in their options
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..))]
    workers: u8,

    /// How long a client may take over its headers or its body, stop reading, or stay idle
    #[arg(
        long,
        value_name = "SECONDS",
        default_value_t = Limits::DEFAULT.timeout.as_secs(),
        value_parser = clap::value_parser!(u64).range(1..=86_400)
    )]
    timeout: u64,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        print::set_log_format(self.log_format);
        let server = Server::bind(self.settings()?)?;
        let service = Arc::new(self).service(compute)?;
        // The message of a panic may quote the text that caused it.
        panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string);
            note!("panicked at {}", place.unwrap_or_default());
        }));
        let stop = signals::stop_flag();
        let url = format!("http://{}", server.address());
        note!("listening on {url}");
        if !stdout().is_terminal() {
            print::text(format_args!("{url}\n"))?;
        }
        Ok(server.run(service, stop)?)
    }

    fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        (settings.listen, settings.access) = (self.listen, self.access()?);
        (settings.log, settings.log_requests) = (print::log, self.log_requests);
        settings.log_format = self.log_format;
        settings.reload = Some(signals::hangup_flag());
        settings.drain = Duration::from_secs(self.drain.into());
        settings.limits = self.limiting.limits();
        settings.workers = NonZero::try_from(usize::from(self.limiting.workers))?;
        Ok(settings)
    }

    fn access(&self) -> Result<Access> {
        if let Some(path) = &self.token_file {
            let token = Lines::open_utf8(path)?.into_text()?.parse();
            return Ok(Access::Token(
                token.map_err(|fault: Fault| fault.in_file(path))?,
            ));
        }
        match env::var_os(TOKEN_VARIABLE) {
            Some(_) if self.no_token => Err(anyhow!(
                "{TOKEN_VARIABLE} is set, but --no-token is given\nhelp: choose one of them"
            )),
            Some(token) => {
                let token = token.to_string_lossy().parse();
                let token = token.map_err(|fault| anyhow!("{TOKEN_VARIABLE}: {fault}"))?;
                Ok(Access::Token(token))
            }
            None if self.no_token => Ok(Access::Anyone),
            None => Ok(Access::Local),
        }
    }

    fn service(self: &Arc<Self>, compute: &Compute) -> Result<Service> {
        self.engines
            .check(self.engine.as_deref(), Some(&self.asking))?;
        let mut service = Service::default();
        service.options = self.correcting.options(self.text);
        service.languages = self.engines.languages()?.map(|it| it.map(str::to_owned));
        service.learns = self.allow_learn;
        for (name, folder) in self.named_folders()? {
            let (args, compute) = (Arc::clone(self), compute.clone());
            let open = move |folder: &Path| Ok(args.open_model(folder, &compute)?);
            let model = NamedModel::open(name, folder, open);
            service
                .models
                .push(model.map_err(anyhow::Error::from_boxed)?);
        }
        if self.allow_learn && !service.models.iter().any(|it| it.model().learns()) {
            service.models[0].model().check_learns()?;
        }
        if !self.command.is_empty() {
            let engine = CommandEngine::new(&self.command, ENGINE_TIMEOUT)?;
            // Finds a misspelt name now, and not with the first request.
            drop(engine.translate(Box::new(iter::empty()))?);
            service.translator = Some(match self.keep_running {
                true => Box::new(ResidentEngine::new(engine)),
                false => Box::new(engine),
            });
        }
        if let Some(path) = &self.engine {
            let usage = Usage {
                compute,
                text: self.text,
                timeout: ENGINE_TIMEOUT,
                skipped: 0,
            };
            match self.engines.open(path, usage)? {
                Some(engine) => service.translator = Some(engine),
                None => service.engine = Some(PhraseEngine::open(path)?),
            }
        }
        let (encoding, languages) = (
            self.encoding.unwrap_or_default(),
            self.terms_languages.as_ref(),
        );
        let read = |path| Glossary::read_between(path, encoding, languages);
        service.terms = self.terms.as_ref().map(read).transpose()?;
        Ok(service)
    }

    /// A path that exists is taken whole, since the runs of a sweep have `=` in theirs.
    fn named_folders(&self) -> Result<Vec<(&str, &Path)>> {
        let mut all: Vec<(&str, &Path)> = Vec::new();
        for given in &self.model {
            let parts = given.to_str().and_then(|it| it.split_once('='));
            let (name, folder) =
                match parts.filter(|it| NamedModel::is_name(it.0) && !given.exists()) {
                    Some((name, folder)) => (name, Path::new(folder)),
                    None => (NamedModel::DEFAULT, &**given),
                };
            if all.iter().any(|(other, _)| *other == name) {
                bail!(
                    "two models are named `{name}`\nhelp: give each a name, as in --model legal=DIR"
                );
            }
            all.push((name, folder));
        }
        Ok(all)
    }

    fn open_model(&self, folder: &Path, compute: &Compute) -> Result<Model> {
        let (model, _) = self.correcting.open(folder, self.text, compute)?;
        if self.allow_learn && model.learns() {
            model.check_learns()?;
        }
        self.asking.attach(model, &self.engines, compute)
    }
}

impl Limiting {
    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.body, limits.segments) = (self.max_body, self.max_segments);
        (limits.words, limits.connections) = (self.max_words, self.max_connections);
        (limits.queue, limits.batch) = (self.queue, self.batch);
        limits.timeout = Duration::from_secs(self.timeout);
        limits
    }
}

fn log_format() -> impl TypedValueParser<Value = LogFormat> {
    PossibleValuesParser::new(["text", "json"]).map(|name| match &*name {
        "json" => LogFormat::Json,
        _ => LogFormat::Text,
    })
}

fn count() -> RangedU64ValueParser<usize> {
    (1..=u64::from(u32::MAX)).into()
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let address = text.replace("localhost:", "127.0.0.1:").parse();
    address.map_err(|_| "give an IP address and a port, as in 127.0.0.1:8080 or [::1]:8080")
}
