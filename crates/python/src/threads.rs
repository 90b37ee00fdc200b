//! The threads that do the work, and how Python waits for them.

use std::panic::resume_unwind;
use std::sync::OnceLock;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{process, thread};

use postedit_pipeline::corpus::Fault;
use pyo3::prelude::*;

use crate::error::Result;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

#[pyfunction]
pub(crate) fn set_threads(count: usize) -> Result<()> {
    refuse_fork()?;
    let built = rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build_global();
    if built.is_err() && rayon::current_num_threads() != count {
        let help = "call `set_threads` before anything else of Postedit's";
        return Err(Fault::new("the threads have already started", help).into());
    }
    Ok(())
}

/// A fork has none of its parent's threads, and would wait for them for ever.
fn refuse_fork() -> Result<()> {
    static OWNER: OnceLock<u32> = OnceLock::new();
    if *OWNER.get_or_init(process::id) == process::id() {
        return Ok(());
    }
    let problem = "this process was forked from one that had used Postedit";
    let help = "use threads, or `multiprocessing.get_context(\"spawn\")`";
    Err(Fault::new(problem, help).into())
}

/// Works on this thread, without the GIL.
pub(crate) fn detached<T: Send>(py: Python, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    refuse_fork()?;
    py.detach(work)
}

/// Works without the GIL, and raises at once on Ctrl-C. The work then ends unseen on its own
/// thread, so it must be short and must change nothing.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    detached(py, || {
        // The channel closes when the work ends, even by a panic.
        let (alive, ended) = channel::<()>();
        let worker = thread::spawn(move || {
            let _alive = alive;
            work()
        });
        while ended.recv_timeout(BETWEEN_SIGNAL_CHECKS) == Err(RecvTimeoutError::Timeout) {
            Python::attach(|py| py.check_signals())?;
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}
