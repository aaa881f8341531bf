//! What the listener's routes share: its settings, limits and status. `service` runs it.

mod limits;
mod settings;

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use duebook_billing::{Message, Time};
use serde::Serialize;
use ts_rs::TS;

pub(crate) use limits::{Allowance, MAX_BODY_BYTES, Trusted, with_body_limits};
pub use settings::ListenerSettings;
pub(crate) use settings::{merchant_id, notification_url, set_merchant_id};

use crate::base::commands::commands;
use crate::{Engine, Result};

const MAX_REFUSALS: usize = 10;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "state", rename_all = "snake_case")]
pub enum ListenerState {
    /// In this process. Another may be listening for the same data folder.
    #[default]
    Off,
    Listening {
        address: SocketAddr,
    },
    Failed {
        problem: Message,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Refusal {
    pub at: Time,
    pub account: String,
    pub reason: Message,
}

#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct ListenerStatus {
    pub state: ListenerState,
    /// The latest, newest first. They are kept in memory, so that a stranger cannot fill the disk.
    #[ts(as = "Vec<Refusal>")]
    pub refusals: VecDeque<Refusal>,
}

#[derive(Default)]
pub(crate) struct SharedStatus(Mutex<ListenerStatus>);

commands! {
    for Engine;
    listener_settings(()) -> ListenerSettings = settings::show;
    /// The window starts, moves or stops its listener to match.
    save_listener_settings(ListenerSettings) -> () = settings::save;
    listener_status(()) -> ListenerStatus = status;
}

impl SharedStatus {
    fn lock(&self) -> MutexGuard<'_, ListenerStatus> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) fn state(engine: &Engine) -> ListenerState {
    engine.shared::<SharedStatus>().lock().state.clone()
}

pub(crate) fn set_state(engine: &Engine, state: ListenerState) {
    if std::mem::replace(&mut engine.shared::<SharedStatus>().lock().state, state.clone()) != state
    {
        tracing::info!(?state, "listener");
        engine.store().announce();
    }
}

/// Keeps the latest time of each reason for each account.
pub(crate) fn record_refusal(engine: &Engine, account: &str, reason: Message) {
    let shared = engine.shared::<SharedStatus>();
    let mut status = shared.lock();
    let same = |it: &Refusal| it.account == account && it.reason.template == reason.template;
    let earlier = status.refusals.iter().position(same).and_then(|at| status.refusals.remove(at));
    if earlier.is_none() {
        tracing::warn!(account, %reason, "a notification was refused");
        engine.store().announce();
    }
    status.refusals.push_front(Refusal { at: engine.now(), account: account.to_owned(), reason });
    status.refusals.truncate(MAX_REFUSALS);
}

async fn status(engine: &Engine, (): ()) -> Result<ListenerStatus> {
    Ok(engine.shared::<SharedStatus>().lock().clone())
}
