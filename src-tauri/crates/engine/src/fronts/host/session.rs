//! An open engine with its charger running.

use tokio::sync::watch;
use tokio::task::JoinHandle;

use crate::Engine;
use crate::collecting::charging::{ChargerState, Charging};
use crate::fronts::service::Supervisor;
use crate::review::reports;

pub(super) struct Session {
    pub engine: Engine,
    charging: Option<Charging>,
    forwarding: JoinHandle<()>,
    listening: Supervisor,
    reports: reports::FactUpdater,
}

impl Session {
    /// The engine's changes are passed on to `changes`.
    pub fn start(engine: Engine, changes: watch::Sender<u64>) -> Self {
        let mut commits = engine.changes();
        let forwarding = tokio::spawn(async move {
            while commits.changed().await.is_ok() {
                changes.send_modify(|count| *count += 1);
            }
        });
        let listening = Supervisor::start(engine.clone());
        let reports = reports::FactUpdater::start(&engine);
        let mut session = Self { engine, charging: None, forwarding, listening, reports };
        session.start_charging();
        session
    }

    pub fn charger(&self) -> Option<ChargerState> {
        self.charging.as_ref().map(Charging::state)
    }

    pub fn start_charging(&mut self) {
        self.charging = Some(Charging::start(self.engine.clone()));
    }

    pub async fn stop_charging(&mut self) {
        if let Some(charging) = self.charging.take() {
            charging.stop().await;
        }
    }

    pub async fn close(mut self) {
        self.stop_charging().await;
        drop(self.reports);
        self.listening.stop().await;
        self.forwarding.abort();
        self.engine.close().await;
    }
}
