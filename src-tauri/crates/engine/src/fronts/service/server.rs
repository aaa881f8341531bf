//! The one HTTP server. It speaks plain HTTP, for a tunnel or reverse proxy to stand before, and
//! accepts connections itself: `axum::serve` sets no limit on their number or on slow headers.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::time::Duration;

use axum::Router;
use duebook_billing::message;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{AbortHandle, JoinHandle, JoinSet};
use tokio::time::{Instant, sleep_until};

use crate::accounts::listener::{Trusted, with_body_limits};
use crate::collecting::notifications;
use crate::fronts::api::{self, ApiSwitch};
use crate::{Engine, Error, Result, Stop, Stopper};

const MAX_CONNECTIONS: usize = 256;
const MAX_HEADER_BYTES: usize = 16 * 1024;
/// Also how long an idle connection is kept.
const HEADER_TIME: Duration = Duration::from_secs(5);
/// How long a connection has to show a token before a full server may close it for a new one.
const GRACE_TIME: Duration = Duration::from_millis(500);
const STOP_TIME: Duration = Duration::from_secs(5);

/// Serves until it is stopped or dropped.
pub struct Listener {
    address: SocketAddr,
    stopper: Stopper,
    task: JoinHandle<()>,
}

impl Listener {
    /// Listens on `address`, whatever the settings say. Port 0 takes any free one.
    pub async fn start(engine: &Engine, address: SocketAddr) -> Result<Self> {
        Self::open(engine, address, ApiSwitch::IfEnabled).await
    }

    pub(super) async fn open(engine: &Engine, address: SocketAddr, api: ApiSwitch) -> Result<Self> {
        let unusable = |cause: std::io::Error| {
            let text =
                message!("Cannot listen on {address}: {cause}.", address = address, cause = cause);
            Error::refused(text)
        };
        let socket = TcpListener::bind(address).await.map_err(unusable)?;
        let address = socket.local_addr().map_err(unusable)?;
        let (stopper, stop) = Stopper::new();
        Ok(Self { address, stopper, task: tokio::spawn(accept(socket, router(engine, api), stop)) })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Waits briefly for requests in progress.
    pub async fn stop(self) {
        self.stopper.stop();
        let _ = self.task.await;
    }
}

fn router(engine: &Engine, opening: ApiSwitch) -> Router {
    with_body_limits(api::router(engine, opening).merge(notifications::routes(engine)))
}

/// A connection that had shown no valid token when it was last looked at.
struct Untrusted {
    grace_ends: Instant,
    trusted: Trusted,
    task: AbortHandle,
}

async fn accept(socket: TcpListener, router: Router, stop: Stop) {
    let (mut connections, mut untrusted) = (JoinSet::new(), VecDeque::<Untrusted>::new());
    // Accepted, and waiting for room.
    let mut newcomer = None;
    loop {
        if let Some(stream) = newcomer.take_if(|_| connections.len() < MAX_CONNECTIONS) {
            let trusted = Trusted::default();
            let task =
                connections.spawn(serve(stream, router.clone(), trusted.clone(), stop.clone()));
            untrusted.push_back(Untrusted {
                grace_ends: Instant::now() + GRACE_TIME,
                trusted,
                task,
            });
        }
        untrusted.retain(|it| !it.trusted.is_set() && !it.task.is_finished());
        let closable_at = untrusted.front().filter(|_| newcomer.is_some()).map(|it| it.grace_ends);
        tokio::select! {
            () = stop.wait() => break,
            Some(_) = connections.join_next() => {}
            accepted = socket.accept(), if newcomer.is_none() => match accepted {
                Ok((stream, _)) => newcomer = Some(stream),
                // Most likely out of file descriptors, which trying again at once would not cure.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            },
            () = sleep_until(closable_at.unwrap_or_else(Instant::now)), if closable_at.is_some() => {
                if let Some(oldest) = untrusted.pop_front().filter(|it| !it.trusted.is_set()) {
                    oldest.task.abort();
                    connections.join_next().await;
                }
            }
        }
    }
    drop(socket);
    let finish = async { while connections.join_next().await.is_some() {} };
    let _ = tokio::time::timeout(STOP_TIME, finish).await;
}

async fn serve(stream: TcpStream, router: Router, trusted: Trusted, stop: Stop) {
    let _ = stream.set_nodelay(true);
    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<Incoming>| {
        request.extensions_mut().insert(trusted.clone());
        router.call(request)
    });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIME)
        .max_buf_size(MAX_HEADER_BYTES)
        .serve_connection(TokioIo::new(stream), service);
    let mut connection = std::pin::pin!(connection);
    tokio::select! {
        _ = connection.as_mut() => {}
        () = stop.wait() => {
            connection.as_mut().graceful_shutdown();
            let _ = connection.await;
        }
    }
}
