//! An engine that is started once, and kept for all requests.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::{iter, thread};

use postedit_pipeline::corpus::Fault;
use postedit_pipeline::{Error, Result, Stream, Translation, Translations, Translator};

/// Keeps one stream of another engine open, so that a program loads its model only once. The
/// program must answer each line without waiting for the next. If it fails, it is started again.
pub struct ResidentEngine {
    engine: Arc<dyn Translator>,
    session: Mutex<Option<Session>>,
}

/// Dropping it ends the engine's input.
struct Session {
    sources: Sender<Result<String>>,
    answers: Receiver<Result<Translation>>,
}

impl ResidentEngine {
    /// Starts it at once.
    pub fn new(engine: impl Translator + 'static) -> Self {
        let engine: Arc<dyn Translator> = Arc::new(engine);
        Self {
            session: Mutex::new(Some(Session::start(Arc::clone(&engine)))),
            engine,
        }
    }
}

impl Translator for ResidentEngine {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        let sources: Vec<String> = sources.collect::<Result<_>>()?;
        let mut kept = self.session.lock().unwrap_or_else(PoisonError::into_inner);
        // One that has ended, or spoken out of turn, cannot be trusted with the next line.
        let is_idle = |it: &Session| matches!(it.answers.try_recv(), Err(TryRecvError::Empty));
        let session = kept.take().filter(is_idle);
        let session = session.unwrap_or_else(|| Session::start(Arc::clone(&self.engine)));
        let translations = session.translate(sources)?;
        *kept = Some(session);
        Ok(Box::new(iter::once(Ok(translations))))
    }
}

impl Session {
    fn start(engine: Arc<dyn Translator>) -> Self {
        let ((sources, input), (output, answers)) = (channel(), channel());
        thread::spawn(move || {
            let pass_on = || {
                for batch in engine.translate(Box::new(input.into_iter()))? {
                    batch?.into_iter().for_each(|it| drop(output.send(Ok(it))));
                }
                Ok(())
            };
            pass_on().map_err(|error| output.send(Err(error)))
        });
        Self { sources, answers }
    }

    fn translate(&self, sources: Vec<String>) -> Result<Vec<Translation>> {
        let count = sources.len();
        sources
            .into_iter()
            .for_each(|it| drop(self.sources.send(Ok(it))));
        let ended = |_| Error::Engine {
            program: "that was kept running".to_owned(),
            fault: Fault::new("has ended", "send the request again"),
        };
        (0..count)
            .map(|_| self.answers.recv().map_err(ended)?)
            .collect()
    }
}
