//! A language model behind an OpenAI-compatible server, as a [`Translator`].

mod cache;
mod client;
mod prompt;
mod reply;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;
use std::time::Duration;

use postedit_corpus::Fault;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

use self::cache::Cache;
use self::client::Client;
use self::prompt::Prompt;
use crate::check::within;
use crate::{Batches, Error, Result, Stream, Translation, Translations, Translator};

pub use self::reply::Unusable;
pub use crate::language::{languages, name as language_name};

/// `[engine.chat]`. The key is never part of it: that comes from `OPENAI_API_KEY`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ChatConfig {
    /// The address of the API, such as `http://localhost:8080/v1`.
    pub url: String,
    /// The model to ask; empty if the server has only one.
    pub model: String,
    /// The request, with `{src}` for the segment, and for a second opinion perhaps `{mt}`; empty
    /// for the built-in one.
    pub prompt: String,
    /// The most requests that are under way at once.
    pub jobs: usize,
    /// A folder that keeps the translations, so that none is asked for twice; empty for none.
    pub cache: PathBuf,
}

impl Default for ChatConfig {
    fn default() -> Self {
        Self {
            url: String::new(),
            model: String::new(),
            prompt: String::new(),
            jobs: 4,
            cache: PathBuf::new(),
        }
    }
}

impl ChatConfig {
    /// Finds the faults that show without the server. `pair` names the languages, as in `en-de`.
    pub fn validate(&self, pair: &str) -> Result<(), Fault> {
        within("engine.chat.jobs", self.jobs, 1..=256)?;
        client::base(&self.url)?;
        Prompt::new(&self.prompt, pair).map(drop)
    }
}

type Listener = dyn Fn(u64, Unusable) + Send + Sync;

/// Asks for each segment by itself. Where the reply is [unusable](Unusable), the translation is
/// empty, so that no line shifts.
pub struct ChatEngine {
    asker: Arc<Asker>,
    /// Shared by all streams, so that `jobs` bounds them together.
    workers: Arc<ThreadPool>,
    on_unusable: Arc<Listener>,
}

impl ChatEngine {
    /// `pair` names the languages, as in `en-de`, and a reply may take `timeout`. If the config
    /// names no model, the server is asked for its only one.
    pub fn new(config: &ChatConfig, pair: &str, timeout: Duration) -> Result<Self> {
        config.validate(pair)?;
        let workers = ThreadPoolBuilder::new().num_threads(config.jobs).build();
        let refused = |cause| {
            Error::refused(
                format!("cannot start threads: {cause}"),
                "ask for fewer jobs",
            )
        };
        Ok(Self {
            workers: Arc::new(workers.map_err(refused)?),
            asker: Arc::new(Asker {
                prompt: Prompt::new(&config.prompt, pair)?,
                client: Client::new(&config.url, &config.model, timeout)?,
                cache: Cache::new(&config.cache),
            }),
            on_unusable: Arc::new(|_, _| {}),
        })
    }

    /// Tells `listener` of each segment that gets no translation, by its line from 1.
    pub fn on_unusable(self, listener: impl Fn(u64, Unusable) + Send + Sync + 'static) -> Self {
        let on_unusable = Arc::new(listener);
        Self {
            on_unusable,
            ..self
        }
    }
}

struct Asker {
    prompt: Prompt,
    client: Client,
    cache: Cache,
}

impl Asker {
    fn translate(&self, src: &str, mt: &str) -> Result<Result<String, Unusable>> {
        if src.trim().is_empty() {
            return Ok(Ok(String::new()));
        }
        let request = self.prompt.with(src, mt);
        let key = [self.client.base(), self.client.model(), &request];
        if let Some(known) = self.cache.get(key)? {
            return Ok(Ok(known));
        }
        let reply = self.client.complete(&request, reply::most_tokens(src))?;
        let translation = reply.and_then(|reply| reply::translation(src, &reply));
        if let Ok(text) = &translation {
            self.cache.put(key, text)?;
        }
        Ok(translation)
    }
}

/// A source, and what came of it.
type Outcome = Result<(String, Result<String, Unusable>)>;

impl Translator for ChatEngine {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        if self.asker.prompt.needs_mt() {
            let problem = "the prompt has {mt}, and there is no MT yet";
            return Err(Error::refused(
                problem,
                "keep that prompt for second opinions",
            ));
        }
        Ok(self.ask(Box::new(sources.map(|src| Ok((src?, String::new()))))))
    }

    /// With `{mt}` in its prompt, the model rewrites the MT.
    fn second_opinions(&self, segments: &[Translation]) -> Result<Vec<String>> {
        let segments = Vec::from_iter(segments.iter().cloned().map(Ok));
        let batches: Result<Vec<_>> = self.ask(Box::new(segments.into_iter())).collect();
        Ok(batches?
            .into_iter()
            .flatten()
            .map(|(_, reply)| reply)
            .collect())
    }
}

impl ChatEngine {
    /// Each source with the reply to it and its MT, in order.
    fn ask(&self, segments: Stream<Translation>) -> Translations<'_> {
        let (asker, workers) = (Arc::clone(&self.asker), Arc::clone(&self.workers));
        // A slow reply holds up the others only after so many.
        let (sender, pending) = sync_channel(4 * workers.current_num_threads());
        let is_wanted = Arc::new(());
        let wanted = Arc::downgrade(&is_wanted);
        thread::spawn(move || {
            for segment in segments {
                let (done, outcome) = sync_channel::<Outcome>(1);
                if sender.send(outcome).is_err() {
                    return;
                }
                let (asker, wanted) = (Arc::clone(&asker), wanted.clone());
                workers.spawn_fifo(move || {
                    if wanted.strong_count() > 0 {
                        let ask =
                            |(src, mt): Translation| asker.translate(&src, &mt).map(|it| (src, it));
                        let _ = done.send(segment.and_then(ask));
                    }
                });
            }
        });
        let on_unusable = Arc::clone(&self.on_unusable);
        let in_order = move |(outcome, line): (Receiver<Outcome>, u64)| -> Result<Translation> {
            let (src, mt) = outcome.recv().map_err(|_| Error::Interrupted)??;
            let mt = mt.inspect_err(|&why| on_unusable(line, why));
            Ok((src, mt.unwrap_or_default()))
        };
        let batches = Batches::new(Box::new(pending.into_iter().zip(1..).map(in_order)));
        // Requests may cost money, so none is begun once the caller has dropped the stream.
        Box::new(batches.inspect(move |_| _ = &is_wanted))
    }
}
