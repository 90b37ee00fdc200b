//! The `postedit` command: arguments in, text out. The work is done in `postedit-pipeline`.
//!
//! It is a library only so that the binary and the Python package can both hold it, and it is no
//! stable API. Whatever links it gets mimalloc as its allocator.

/// Tells the user something on standard error.
macro_rules! note {
    ($($line:tt)*) => { $crate::print::note(format_args!($($line)*)) };
}

mod annotating;
mod columns;
mod commands;
mod completing;
mod compute;
mod documents;
mod engine;
#[cfg(feature = "train")]
mod experiment;
mod filling;
mod gating;
mod guide;
mod input;
mod job;
mod opening;
mod pretty;
mod print;
mod progress;
mod scoreboard;
#[cfg(feature = "train")]
mod showcase;
mod sidecar;
mod signals;
mod table;

use std::ffi::OsString;

use clap::Parser;
use postedit_pipeline::{Error, corpus};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Learns from human post-edits to correct machine translation and to mark its errors
///
/// A corpus is a set of line-parallel files with one PREFIX: PREFIX.src is the source, PREFIX.mt
/// the machine translation and PREFIX.pe its post-edit. `-` stands for standard input or output.
/// Results go to standard output, and progress to standard error.
///
/// The exit status is 0 for success, 1 for bad input and 2 for bad usage; after a signal it is 128
/// plus the signal's number.
#[derive(Parser)]
#[command(
    version, long_version = env!("LONG_VERSION"), max_term_width = 100,
    after_help = "\
Examples:
  postedit run quickstart
  postedit correct --model runs/quickstart/model --src new.src --mt new.mt
  postedit help correct"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    compute: compute::Compute,
}

/// Does what a command line says, and gives the exit status. The first argument is the program's
/// name. It takes over the process: call it once, before there is a second thread.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    keep_freed_pages();
    quiet_mesa();
    let Cli { command, compute } = Cli::parse_from(arguments);
    let Err(error) = compute.start_threads().and_then(|()| command.run(&compute)) else {
        return 0;
    };
    // Whatever failed after a signal failed because of it: a pipe's other end gets it too.
    if let Some(status) = signals::exit_status() {
        note!("{error}");
        return status;
    }
    if is_broken_pipe(&error) {
        return 0;
    }
    print::error(&error);
    1
}

/// mimalloc returns freed pages to the system after a second. A training step wants them again at
/// once, and faulting them back in costs it 8% of its time.
pub fn keep_freed_pages() {
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    // SAFETY: this sets a number in mimalloc's table of options, before there is a second thread.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 30_000) };
}

/// To list the GPUs, a layer of Mesa's asks the desktop which one it prefers; on a server without a
/// desktop it prints two lines that start with `error:` and mean nothing.
fn quiet_mesa() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: there is no second thread yet that could be reading the environment.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

/// As in `postedit correct … | head`, where the reader has all that it wants.
fn is_broken_pipe(error: &anyhow::Error) -> bool {
    match error.downcast_ref() {
        Some(Error::File(error)) => error.is_broken_pipe(),
        _ => error
            .downcast_ref()
            .is_some_and(corpus::Error::is_broken_pipe),
    }
}
