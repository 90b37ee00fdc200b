//! Postedit's models over HTTP: what `postedit serve` runs.
//!
//! ```
//! use std::sync::atomic::AtomicBool;
//!
//! use postedit_pipeline::Model;
//! use postedit_pipeline::device::{Device, DeviceChoice};
//! use postedit_server::{Server, Service, Settings};
//! # let folder = "../../tests/fixtures/format-1/stacked";
//!
//! let mut service = Service::default();
//! service.model = Some(Model::open(folder, &Device::open(&DeviceChoice::Cpu)?)?);
//! let mut settings = Settings::default();
//! settings.listen.set_port(0);
//! let server = Server::bind(settings)?;
//! println!("http://{}", server.address());
//!
//! let stop = AtomicBool::new(false); // For a signal handler, or another thread, to raise.
//! # stop.store(true, std::sync::atomic::Ordering::Relaxed);
//! server.run(service, &stop)?;
//! # Ok::<(), postedit_pipeline::Error>(())
//! ```
//!
//! A request passes through the modules in this order: `connections`, `gate`, `routes`, `request`
//! or `libre`, `dispatch`, `queue`, and on a worker's thread `service`. Any of them may answer it
//! with a `refusal`.

mod access;
mod assisting;
mod connections;
mod description;
mod dispatch;
mod gate;
mod health;
mod lessons;
mod libre;
mod log;
mod metrics;
mod models;
mod page;
mod queue;
mod refusal;
mod reload;
mod request;
mod resident;
mod routes;
mod service;
mod settings;
mod task;
mod weight;
mod workbench;

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use postedit_pipeline::Result;
use postedit_pipeline::corpus::Fault;

pub use access::{Access, Token};
pub use log::LogFormat;
pub use models::NamedModel;
pub use resident::ResidentEngine;
pub use service::Service;
pub use settings::{Limits, Settings};

use lessons::Lessons;
use metrics::Metrics;
use queue::{Batch, Queue};

/// A port that is ours, and not yet served.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    settings: Settings,
}

/// Connections that may wait to be accepted. Past the standard library's 128, the system drops
/// them without a word, and their clients wait for minutes.
const BACKLOG: i32 = 4096;

/// What all connections and workers share.
struct App {
    service: Service,
    settings: Settings,
    queue: Queue,
    lessons: Lessons,
    metrics: Metrics,
    /// Whether a batch has failed by the server's fault since the model was last seen to work.
    has_failed: AtomicBool,
    /// Whether the last request to learn did.
    cannot_learn: AtomicBool,
    is_stopping: AtomicBool,
    /// Held while the models are reloaded.
    reloading: Arc<tokio::sync::Mutex<()>>,
}

impl Server {
    /// Takes the port. Beyond loopback that needs a token, or [`Access::Anyone`].
    pub fn bind(settings: Settings) -> Result<Self> {
        let wanted = settings.listen;
        if matches!(settings.access, Access::Local) && !wanted.ip().to_canonical().is_loopback() {
            let problem = format!("anyone who can reach {wanted} could use this server");
            let help = "give it a token, with --token-file FILE or in POSTEDIT_TOKEN; \
                or add --no-token if something else guards it";
            return Err(Fault::new(problem, help).into());
        }
        let listener = TcpListener::bind(wanted).map_err(cannot_listen(wanted))?;
        let socket = socket2::SockRef::from(&listener);
        socket.listen(BACKLOG).map_err(cannot_listen(wanted))?;
        Ok(Self {
            address: listener.local_addr().map_err(cannot_listen(wanted))?,
            listener,
            settings,
        })
    }

    /// Where it listens, with the port that the system chose if 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `stop` is raised, and then finishes the requests that it has accepted.
    pub fn run(self, mut service: Service, stop: &AtomicBool) -> Result<()> {
        // These threads only parse and copy; the workers' calls to the model use the cores.
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(2)
            .thread_name("http")
            .enable_all()
            .build()
            .map_err(cannot_listen(self.address))?;
        service.name_models()?;
        let app = Arc::new(App {
            queue: Queue::new(self.settings.limits),
            lessons: Lessons::new(),
            metrics: Metrics::new(),
            has_failed: AtomicBool::new(false),
            cannot_learn: AtomicBool::new(false),
            is_stopping: AtomicBool::new(false),
            reloading: Arc::default(),
            settings: self.settings,
            service,
        });
        if let Some(is_asked) = app.settings.reload.clone() {
            runtime.spawn(reload::whenever(is_asked, Arc::clone(&app)));
        }
        // The spare worker has threads of its own, which the system runs beside the others': no
        // search can be put aside halfway.
        let spare = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads().min(4))
            .build();
        let spare = spare.map_err(|cause| cannot_listen(self.address)(io::Error::other(cause)))?;
        let served = thread::scope(|scope| {
            for _ in 0..app.settings.workers.get() {
                scope.spawn(|| app.work(Queue::next_batch));
            }
            scope.spawn(|| spare.install(|| app.work(Queue::next_overdue)));
            let served = runtime.block_on(connections::serve(self.listener, &app, stop));
            app.queue.close();
            served
        });
        Ok(served.map_err(cannot_listen(self.address))?)
    }
}

impl App {
    fn work(&self, next: fn(&Queue) -> Option<Batch>) {
        while let Some(batch) = next(&self.queue) {
            let _timer = self.metrics.batch(batch.len());
            batch.answer(|task, segments| {
                let answers = self.service.run(task, segments, &self.metrics);
                let has_failed = answers
                    .as_ref()
                    .is_err_and(|it| it.status.is_server_error());
                self.has_failed.fetch_or(has_failed, Ordering::Relaxed);
                answers
            });
        }
    }
}

fn cannot_listen(address: SocketAddr) -> impl Fn(io::Error) -> Fault {
    move |cause| {
        let help = match cause.kind() {
            ErrorKind::AddrInUse => "choose another port with --listen; port 0 takes a free one",
            ErrorKind::PermissionDenied => "choose a port above 1023 with --listen",
            ErrorKind::AddrNotAvailable => "give --listen an address of this machine",
            _ => "check --listen, and the limits of this process (`ulimit -a`)",
        };
        Fault::new(format!("cannot listen on {address}: {cause}"), help)
    }
}
