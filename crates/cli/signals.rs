//! Ctrl-C and SIGTERM ask the work to stop at a point where nothing is lost.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(listen);

/// From the first call on, a signal only raises this flag. A second Ctrl-C ends the process.
pub(crate) fn stop_flag() -> &'static AtomicBool {
    &STOP
}

/// The status by which shells report a signal, if one has come.
pub(crate) fn exit_status() -> Option<u8> {
    let signal = RECEIVED.load(Ordering::Relaxed);
    (signal > 0).then_some(128 + signal as u8)
}

/// From this call on, SIGHUP only raises this flag.
pub(crate) fn hangup_flag() -> Arc<AtomicBool> {
    let raised = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGHUP, Arc::clone(&raised));
    raised
}

fn listen() -> Arc<AtomicBool> {
    let [stop, impatient] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    // Where a handler cannot be set, the signal ends the process as it would have anyway.
    let _ = flag::register_conditional_default(SIGINT, Arc::clone(&impatient));
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_usize(signal, Arc::clone(&RECEIVED), signal as usize);
        let _ = flag::register(signal, Arc::clone(&stop));
    }
    thread::spawn(move || {
        while exit_status().is_none() {
            thread::sleep(Duration::from_millis(200));
        }
        // `timeout` and job schedulers send one signal twice, which is not impatience.
        thread::sleep(Duration::from_secs(1));
        impatient.store(true, Ordering::Relaxed);
        note!("stopping at the next safe point; Ctrl-C quits at once");
    });
    stop
}
