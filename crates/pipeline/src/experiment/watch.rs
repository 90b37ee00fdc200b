//! How an experiment tells what it is doing, and hears that it should stop.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

pub use postedit_neural::Event as TrainingEvent;
use postedit_phrase::{Progress, Watcher};

use crate::kinds::phrase::in_line;
use crate::{Error, Result};

/// News from a running experiment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A sentence for the user.
    Note(&'a str),
    /// A task has got this far. It may end before `total`.
    Progress {
        /// What is being done.
        task: &'a str,
        /// Segments or rounds so far.
        done: u64,
        /// And in all.
        total: u64,
    },
    /// From the neural trainer.
    Training(&'a TrainingEvent),
}

/// The caller's side of an experiment.
pub struct Watch<'a> {
    stop: &'a AtomicBool,
    on_event: &'a mut dyn FnMut(Event),
}

impl<'a> Watch<'a> {
    /// Once `stop` is raised, the experiment saves what it can and ends with
    /// [`Error::Interrupted`].
    pub fn new(stop: &'a AtomicBool, on_event: &'a mut dyn FnMut(Event)) -> Self {
        Self { stop, on_event }
    }

    pub(crate) fn stop_flag(&self) -> &'a AtomicBool {
        self.stop
    }

    pub(crate) fn tell(&mut self, event: Event) {
        (self.on_event)(event);
    }

    pub(crate) fn note(&mut self, text: &str) {
        self.tell(Event::Note(text));
    }

    /// Reports progress, and fails if the work should stop here.
    pub(crate) fn progress(&mut self, task: &str, done: usize, total: usize) -> Result<()> {
        self.tell(Event::Progress {
            task,
            done: done as u64,
            total: total as u64,
        });
        self.go_on()
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        if self.stop.load(Ordering::Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    /// Runs a step of phrase-based training under this watch.
    pub(crate) fn relay<T>(
        &mut self,
        step: impl FnOnce(Watcher) -> postedit_phrase::Result<T>,
    ) -> Result<T> {
        let watch = RefCell::new(self);
        let relay = |progress| {
            let mut watch = watch.borrow_mut();
            let go_on = match progress {
                Progress::Aligning { done, total } => watch.progress("aligning words", done, total),
                Progress::Tuning { done, total, .. } => {
                    watch.progress("tuning the decoder", done, total)
                }
                Progress::Jackknifing { done, total } => {
                    watch.progress("translating train by jack-knifing", done, total)
                }
                _ => watch.go_on(),
            };
            go_on.map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        step(&relay).map_err(in_line(0))
    }

    /// Works through `items` a batch at a time, with progress and a chance to stop after each.
    pub(crate) fn in_batches<T, U>(
        &mut self,
        task: &str,
        items: &[T],
        work: impl Fn(&[T]) -> Result<Vec<U>>,
    ) -> Result<Vec<U>> {
        let mut results = Vec::with_capacity(items.len());
        self.progress(task, 0, items.len())?;
        for batch in items.chunks(crate::stream::BATCH) {
            results.extend(work(batch)?);
            self.progress(task, results.len(), items.len())?;
        }
        Ok(results)
    }
}
