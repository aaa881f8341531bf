//! Stateful simulators of the payment providers, served over HTTP on loopback.
//!
//! They share no wire type with the clients, so a mistake on one side is caught by the other.
//! Like the real providers, they take the money again for every repeated charge.
//!
//! Imports run one way: `control`, then `simulators`, then the parts that all simulators share.

mod behaviour;
mod call;
mod card_pages;
mod conditions;
mod control;
mod held_replies;
mod ids;
mod ledger;
mod logins;
mod notification;
mod reply;
mod requests;
mod simulators;

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use axum::serve::ListenerExt;
use chrono::{DateTime, Utc};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

pub use behaviour::{Behaviour, Decline};
pub use conditions::Conditions;
pub use control::filling::Filled;
pub use control::notifying::{Answer, MERCHANT_ID, Signing};
pub use held_replies::HeldReplies;
pub use ledger::{GivenBack, Taken};
pub use notification::Notification;
pub use requests::{Logged, Requests};
pub use simulators::Provider;
pub use simulators::fena::{Execution, OrderControl};
pub use simulators::ipospays::{IposControl, IposResult};
pub use simulators::tpay::blik::phone::{Prompt, PromptKind};
pub use simulators::tpay::refunds::Dispute;
use simulators::{Shared, World, tbc, tpay};

type Time = DateTime<Utc>;

pub type Clock = Arc<dyn Fn() -> DateTime<Utc> + Send + Sync>;

#[derive(Clone, Default)]
pub struct Options {
    /// 0 takes any free port.
    pub port: u16,
    /// The system clock if absent.
    pub clock: Option<Clock>,
    /// A snapshot from [`Sandbox::state`].
    pub state: Option<String>,
}

/// Serves until it is dropped.
pub struct Sandbox {
    address: SocketAddr,
    shared: Shared,
    server: JoinHandle<io::Result<()>>,
}

impl Sandbox {
    pub async fn start(options: Options) -> io::Result<Self> {
        let world = options.state.as_deref().map(World::restore).transpose()?.unwrap_or_default();
        let shared = Shared::new(world, options.clock.unwrap_or_else(|| Arc::new(Utc::now)));
        let routes = simulators::routes().merge(control::routes()).with_state(shared.clone());
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port)).await?;
        let address = listener.local_addr()?;
        let listener = listener.tap_io(|stream| {
            // A connection that refuses the option is only slower.
            let _ = stream.set_nodelay(true);
        });
        let server = tokio::spawn(axum::serve(listener, routes.into_make_service()).into_future());
        Ok(Self { address, shared, server })
    }

    /// Like dropping it, but the port is free on return.
    pub async fn stop(mut self) {
        self.server.abort();
        let _ = (&mut self.server).await;
    }

    pub fn port(&self) -> u16 {
        self.address.port()
    }

    /// The origin, without a trailing slash.
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    pub fn tpay_url(&self) -> String {
        self.url() + tpay::BASE
    }

    pub fn tbc_url(&self) -> String {
        self.url() + tbc::BASE
    }

    /// Everything but the conditions and the request log, as JSON for [`Options::state`].
    pub fn state(&self) -> String {
        self.shared.world().snapshot()
    }

    /// The money really taken, in the order in which the sandbox took it.
    pub fn charges(&self) -> Vec<Taken> {
        self.shared.taken()
    }

    pub fn requests(&self) -> Requests {
        self.shared.world().requests.clone()
    }

    /// Sets what the next charges of an instrument do, in place of any earlier script.
    pub fn script(&self, instrument: &str, steps: Vec<Behaviour>) {
        self.shared.script(instrument, steps);
    }

    /// Requests whose body contains `text` are handled, but not answered until the result is dropped.
    pub fn hold_replies(&self, text: &str) -> HeldReplies {
        let (hold, held) = held_replies::ReplyHold::new(text);
        self.shared.world().reply_hold = Some(hold);
        held
    }

    /// Replaces a provider's conditions. The default ones make it healthy again.
    pub fn set_conditions(&self, provider: Provider, conditions: Conditions) {
        self.shared.world().conditions.insert(provider, conditions);
    }

    /// Ends every login so far. New ones work.
    pub fn revoke_tokens(&self, provider: Provider) {
        self.shared.world().logins.revoke(provider);
    }

    /// Approves or rejects, as the payer, the waiting charges that have `key` as their id,
    /// reference or instrument. Returns how many there were.
    pub fn answer(&self, key: &str, approve: bool) -> usize {
        let now = self.shared.now();
        self.shared.world().answer(key, approve, now)
    }

    /// Pays the Tpay transaction with this id or reference, as a payer could from its payment
    /// page. Returns false if none is pending.
    pub fn pay_late(&self, key: &str) -> bool {
        let now = self.shared.now();
        self.shared.world().pay_late(key, now)
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        self.shared.world().stopped = true;
        self.server.abort();
    }
}
