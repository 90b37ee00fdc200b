//! What an operator chooses.

use std::fmt::Arguments;
use std::net::{Ipv4Addr, SocketAddr};
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde_json::Value;

use crate::{Access, LogFormat};

/// Where a server listens, for whom, and how much it takes on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// By default `127.0.0.1:8080`.
    pub listen: SocketAddr,
    /// Who may use it.
    pub access: Access,
    /// What it refuses.
    pub limits: Limits,
    /// How many batches may be under way at once. With two, the default, the cores that one batch
    /// has finished with start on the next.
    pub workers: NonZero<usize>,
    /// Takes the lines of the log, which never hold users' text. By default they are dropped.
    pub log: fn(Arguments),
    /// Whether every request gets a line, or only those that fail by the server's fault.
    pub log_requests: bool,
    /// How those lines are written.
    pub log_format: LogFormat,
    /// For a signal handler to raise: the models are then reloaded, and it is lowered again.
    pub reload: Option<Arc<AtomicBool>>,
    /// How long it goes on serving once it is told to stop, while `/ready` says that it is not.
    pub drain: Duration,
}

impl Settings {
    pub(crate) fn note(&self, message: Arguments, details: Value) {
        (self.log)(format_args!(
            "{}",
            self.log_format.line(false, message, details)
        ));
    }

    pub(crate) fn error(&self, message: Arguments, details: Value) {
        (self.log)(format_args!(
            "{}",
            self.log_format.line(true, message, details)
        ));
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: (Ipv4Addr::LOCALHOST, 8080).into(),
            access: Access::default(),
            limits: Limits::default(),
            workers: const { NonZero::new(2).unwrap() },
            log: |_| {},
            log_requests: false,
            log_format: LogFormat::default(),
            reload: None,
            drain: Duration::ZERO,
        }
    }
}

/// The bounds that keep memory and waiting times finite.
///
/// In `queue` and `batch` a segment counts as several if it is long, or asks for many samples.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in the body of a request.
    pub body: usize,
    /// Segments in a request.
    pub segments: usize,
    /// Words in a source, an MT or a post-edit.
    pub words: usize,
    /// Segments that may wait before new requests are refused.
    pub queue: usize,
    /// Segments that go to the model at once.
    pub batch: usize,
    /// Connections that are served at once.
    pub connections: usize,
    /// How long a client may take to send its headers, or its body, or to go on reading. An idle
    /// connection is closed after it too.
    pub timeout: Duration,
}

impl Limits {
    /// The same as [`Limits::default`].
    pub const DEFAULT: Self = Self {
        body: 1 << 20,
        segments: 1000,
        words: 1000,
        queue: 1024,
        batch: 64,
        connections: 512,
        timeout: Duration::from_secs(30),
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}
