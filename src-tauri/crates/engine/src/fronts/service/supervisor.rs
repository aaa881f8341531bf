//! Keeps the window's listener as the settings ask, whichever process changed them.

use std::net::SocketAddr;
use std::time::Duration;

use tokio::task::JoinHandle;

use super::Listener;
use crate::accounts::listener::{ListenerState, set_state};
use crate::{Engine, Stop, Stopper};

/// Commits come in bursts while charges are being made.
const PAUSE: Duration = Duration::from_millis(300);
const RETRY_TIME: Duration = Duration::from_secs(5);

pub(crate) struct Supervisor {
    stopper: Stopper,
    task: JoinHandle<()>,
}

impl Supervisor {
    pub fn start(engine: Engine) -> Self {
        let (stopper, stop) = Stopper::new();
        Self { stopper, task: tokio::spawn(supervise(engine, stop)) }
    }

    pub async fn stop(self) {
        self.stopper.stop();
        let _ = self.task.await;
    }
}

async fn supervise(engine: Engine, stop: Stop) {
    let (mut changes, mut running) = (engine.changes(), None);
    while !stop.requested() {
        changes.mark_unchanged();
        let settled = match tokio::try_join!(engine.listener_settings(()), engine.api_settings(()))
        {
            Ok((settings, api)) => {
                let enabled = settings.enabled || api.enabled;
                let wanted = settings.address.parse().ok().filter(|_| enabled);
                adjust(&engine, &mut running, wanted).await
            }
            Err(_) => false,
        };
        let changed = async {
            let _ = changes.changed().await;
            tokio::time::sleep(PAUSE).await;
        };
        tokio::select! {
            () = stop.wait() => {}
            () = changed => {}
            () = tokio::time::sleep(RETRY_TIME), if !settled => {}
        }
    }
    adjust(&engine, &mut running, None).await;
}

/// Returns whether the listener is now as wanted.
async fn adjust(
    engine: &Engine,
    running: &mut Option<Listener>,
    wanted: Option<SocketAddr>,
) -> bool {
    if let Some(listener) = running.take_if(|it| Some(it.address()) != wanted) {
        listener.stop().await;
    }
    match wanted {
        Some(address) if running.is_none() => *running = start_shown(engine, address).await,
        Some(_) => {}
        None => set_state(engine, ListenerState::Off),
    }
    running.is_some() == wanted.is_some()
}

/// Starts a listener, and shows the result in the engine's status.
async fn start_shown(engine: &Engine, address: SocketAddr) -> Option<Listener> {
    let started = Listener::start(engine, address).await;
    let state = match &started {
        Ok(listener) => ListenerState::Listening { address: listener.address() },
        Err(error) => ListenerState::Failed { problem: error.message.clone() },
    };
    set_state(engine, state);
    started.ok()
}
