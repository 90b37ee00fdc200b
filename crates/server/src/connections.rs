//! Accepting connections, and ending them: when they are too many or too slow, and when we stop.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use serde_json::Value;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, watch};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutWriter;

use crate::gate::Surplus;
use crate::{App, routes};

/// So many connections beyond the limit are accepted, to be told to come back. Any more wait in
/// the system's backlog.
const SURPLUS: usize = 128;
/// What a connection gets that we want to be rid of.
const MOMENT: Duration = Duration::from_secs(2);
const MAX_HEADER_BYTES: usize = 64 << 10;

/// How connections of one sort are served.
#[derive(Clone)]
struct Terms {
    router: Router,
    timeout: Duration,
    keep_alive: bool,
}

pub(crate) async fn serve(
    listener: std::net::TcpListener,
    app: &Arc<App>,
    stop: &AtomicBool,
) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    let limits = app.settings.limits;
    let regular = Terms {
        router: routes::router(app),
        timeout: limits.timeout,
        keep_alive: true,
    };
    let surplus = Terms {
        router: regular.router.clone().layer(Extension(Surplus)),
        timeout: limits.timeout.min(MOMENT),
        keep_alive: false,
    };
    let most = limits.connections.min(Semaphore::MAX_PERMITS);
    let places = Arc::new(Semaphore::new(most));
    let (stopping, _) = watch::channel(());
    let mut open = JoinSet::new();
    let mut stopped = pin!(drained(app, stop));
    loop {
        app.metrics.connections(open.len());
        let accepted = tokio::select! {
            () = &mut stopped => break,
            Some(_) = open.join_next() => continue,
            accepted = listener.accept(), if open.len() < most + SURPLUS => accepted,
        };
        let stream = match accepted {
            Ok((stream, _)) => stream,
            Err(cause) if cause.kind() == io::ErrorKind::ConnectionAborted => continue,
            Err(cause) => {
                app.settings.error(
                    format_args!("cannot accept a connection: {cause}"),
                    Value::Null,
                );
                sleep(Duration::from_secs(1)).await;
                continue;
            }
        };
        let place = Arc::clone(&places).try_acquire_owned().ok();
        let terms = if place.is_some() { &regular } else { &surplus };
        let conversation = converse(stream, terms.clone(), stopping.subscribe());
        open.spawn(async move {
            let stream = conversation.await;
            drop(place);
            let _ = timeout(MOMENT, linger(stream)).await;
        });
    }
    drop(listener);
    app.settings.note(
        format_args!("finishing the requests that were accepted"),
        Value::Null,
    );
    drop(stopping);
    while open.join_next().await.is_some() {}
    Ok(())
}

/// Waits for `stop`, and then gives a load balancer time to notice.
async fn drained(app: &App, stop: &AtomicBool) {
    while !stop.load(Ordering::Relaxed) {
        sleep(Duration::from_millis(50)).await;
    }
    app.is_stopping.store(true, Ordering::Relaxed);
    sleep(app.settings.drain).await;
}

/// Answers requests until either side has had enough. How it ended is of no use to anyone.
async fn converse(
    mut stream: TcpStream,
    terms: Terms,
    mut stopping: watch::Receiver<()>,
) -> TcpStream {
    let _ = stream.set_nodelay(true);
    {
        let mut patient = TimeoutWriter::new(&mut stream);
        patient.set_timeout(Some(terms.timeout));
        let service = TowerToHyperService::new(terms.router);
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(terms.timeout)
            .max_buf_size(MAX_HEADER_BYTES)
            .keep_alive(terms.keep_alive)
            .serve_connection(TokioIo::new(Box::pin(patient)), service);
        let mut connection = pin!(connection);
        tokio::select! {
            // A request that has arrived is read before the connection is taken for idle.
            biased;
            _ = connection.as_mut() => {}
            _ = stopping.changed() => {
                connection.as_mut().graceful_shutdown();
                let _ = connection.await;
            }
        }
    }
    stream
}

/// Closing a socket with unread bytes resets it, and a client that is still sending a body would
/// lose our refusal of it. So we say that we are done, and read on until it has noticed.
async fn linger(mut stream: TcpStream) -> io::Result<u64> {
    stream.shutdown().await?;
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
}
