//! Running the listener: as the settings ask in the window, or always, beside the charger.

mod server;
mod supervisor;

use std::net::SocketAddr;

pub use server::Listener;
pub(crate) use supervisor::Supervisor;

use crate::collecting::charging::{ChargerState, Charging};
use crate::fronts::api::ApiSwitch;
use crate::review::reports;
use crate::{Engine, Error, Result};

/// Duebook without a window.
pub struct Service {
    listener: Listener,
    charging: Charging,
    reports: reports::FactUpdater,
}

impl Service {
    /// By default it listens at the address in the settings. It charges nothing if it cannot.
    pub async fn start(engine: &Engine, address: Option<SocketAddr>) -> Result<Self> {
        engine.store().require_writable()?;
        let address = match address {
            Some(address) => address,
            None => engine.listener_settings(()).await?.address.parse().map_err(Error::damaged)?,
        };
        let listener = Listener::open(engine, address, ApiSwitch::Always).await?;
        let reports = reports::FactUpdater::start(engine);
        Ok(Self { listener, charging: Charging::start(engine.clone()), reports })
    }

    pub fn address(&self) -> SocketAddr {
        self.listener.address()
    }

    /// [`Engine::changes`] tells when to look again.
    pub fn charger(&self) -> ChargerState {
        self.charging.state()
    }

    /// Starts nothing new, and waits briefly for requests in flight, in both directions.
    pub async fn stop(self) {
        drop(self.reports);
        tokio::join!(self.charging.stop(), self.listener.stop());
    }
}
