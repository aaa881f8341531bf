//! The commands that open, move and play the demo.

use duebook_billing::message;
use tokio::sync::RwLockReadGuard;

use super::Host;
use super::session::Session;
use crate::fronts::demo::{
    Demo, DemoAuthorisation, DemoCardEntry, DemoStep, PhoneAnswer, PhonePrompt,
};
use crate::payers::instruments::InstrumentTarget;
use crate::{Error, Result};

const FOLDER: &str = "demo";

/// Empty while the demo is not shown.
pub(super) type Slot = Option<(Demo, Session)>;

fn not_open() -> Error {
    Error::refused(message!("The demo is not open."))
}

async fn opened(host: &Host) -> Result<RwLockReadGuard<'_, Demo>> {
    let demo = RwLockReadGuard::try_map(host.demo.read().await, |slot| Some(&slot.as_ref()?.0));
    demo.map_err(|_| not_open())
}

async fn open_in(host: &Host, slot: &mut Slot) -> Result<()> {
    if slot.is_none() {
        let demo = Demo::open(host.data_dir()?.join(FOLDER)).await?;
        let session = Session::start(demo.engine().clone(), host.changes.clone());
        *slot = Some((demo, session));
    }
    host.announce();
    Ok(())
}

pub(super) async fn close(slot: &mut Slot) {
    if let Some((demo, session)) = slot.take() {
        session.close().await;
        demo.close();
    }
}

pub(super) async fn open(host: &Host, (): ()) -> Result<()> {
    open_in(host, &mut *host.demo.write().await).await
}

pub(super) async fn leave(host: &Host, (): ()) -> Result<()> {
    *host.starts_in_demo.lock().await = false;
    host.open_real(&mut *host.real.write().await).await;
    close(&mut *host.demo.write().await).await;
    host.announce();
    Ok(())
}

pub(super) async fn reset(host: &Host, (): ()) -> Result<()> {
    let mut slot = host.demo.write().await;
    close(&mut slot).await;
    Demo::erase(&host.data_dir()?.join(FOLDER))?;
    open_in(host, &mut slot).await
}

pub(super) async fn advance(host: &Host, step: DemoStep) -> Result<()> {
    let mut slot = host.demo.write().await;
    let (demo, session) = slot.as_mut().ok_or_else(not_open)?;
    session.stop_charging().await;
    let advanced = demo.advance(step).await;
    session.start_charging();
    host.announce();
    advanced
}

pub(super) async fn answer_order(host: &Host, answer: DemoAuthorisation) -> Result<()> {
    opened(host).await?.answer_order(answer).await
}

pub(super) async fn enter_card(host: &Host, entry: DemoCardEntry) -> Result<()> {
    opened(host).await?.enter_card(entry).await
}

pub(super) async fn prompts(host: &Host, (): ()) -> Result<Vec<PhonePrompt>> {
    Ok(opened(host).await.map(|demo| demo.prompts()).unwrap_or_default())
}

pub(super) async fn answer_prompt(host: &Host, answer: PhoneAnswer) -> Result<()> {
    opened(host).await?.answer_prompt(answer).await
}

pub(super) async fn revoke_alias(host: &Host, target: InstrumentTarget) -> Result<()> {
    opened(host).await?.revoke(target).await
}
