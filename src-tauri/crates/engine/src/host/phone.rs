//! The commands of the demo's payer's phone.

use duebook_billing::message;

use super::Host;
use crate::demo::{PhoneAnswer, PhonePrompt};
use crate::instruments::InstrumentTarget;
use crate::{Error, Result};

fn closed() -> Error {
    Error::refused(message!("The demo is not open."))
}

pub(super) async fn prompts(host: &Host, (): ()) -> Result<Vec<PhonePrompt>> {
    Ok(host.demo.read().await.as_ref().map_or(Vec::new(), |(demo, _)| demo.prompts()))
}

pub(super) async fn answer(host: &Host, answer: PhoneAnswer) -> Result<()> {
    host.demo.read().await.as_ref().ok_or_else(closed)?.0.answer_prompt(answer).await
}

pub(super) async fn revoke(host: &Host, target: InstrumentTarget) -> Result<()> {
    host.demo.read().await.as_ref().ok_or_else(closed)?.0.revoke(target).await
}
