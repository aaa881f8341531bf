//! The made-up payers' banking apps, all on one phone.

use duebook_billing::{message, words};
use duebook_sandbox::PromptKind;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Demo;
use crate::money::one_off;
use crate::payers::blik;
use crate::payers::instruments::{self, InstrumentTarget};
use crate::{Error, Result};

words! {
    pub enum PhonePromptKind {
        Payment = "payment",
        Link = "link",
        Mandate = "mandate",
        OneClick = "one_click",
    }
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct PhonePrompt {
    pub id: String,
    pub kind: PhonePromptKind,
    pub text: String,
    pub payer: Option<String>,
    /// In PLN: the payment, or a mandate's limit for one.
    pub amount_minor: Option<i64>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct PhoneAnswer {
    pub prompt: String,
    pub approve: bool,
}

impl Demo {
    /// Newest first.
    pub fn prompts(&self) -> Vec<PhonePrompt> {
        let prompts = self.world.sandbox.prompts().into_iter().rev().map(|it| PhonePrompt {
            id: it.id,
            kind: match it.kind {
                PromptKind::Payment => PhonePromptKind::Payment,
                PromptKind::Link => PhonePromptKind::Link,
                PromptKind::Mandate => PhonePromptKind::Mandate,
                PromptKind::OneClick => PhonePromptKind::OneClick,
            },
            text: it.text,
            payer: it.payer,
            amount_minor: it.amount_minor,
        });
        prompts.collect()
    }

    /// The engine learns of the answer by polling, as it would in life, only sooner.
    pub async fn answer_prompt(&self, answer: PhoneAnswer) -> Result<()> {
        if !self.world.sandbox.answer_prompt(&answer.prompt, answer.approve) {
            return Err(Error::refused(message!("This prompt has lapsed.")));
        }
        let mut read = self.engine.read().await?;
        let paid = sqlx::query_scalar("SELECT id FROM one_off_attempts WHERE provider_id = ?");
        let paid: Option<i64> = paid.bind(&answer.prompt).fetch_optional(&mut *read).await?;
        let aliases = sqlx::query_scalar(
            "SELECT public_id FROM instruments
             WHERE kind GLOB 'blik*' AND (status = 'pending' OR id IN
                 (SELECT instrument_id FROM attempts WHERE provider_id = ?))",
        );
        let aliases: Vec<String> = aliases.bind(&answer.prompt).fetch_all(&mut *read).await?;
        drop(read);
        if let Some(id) = paid {
            one_off::refresh(&self.engine, id).await?;
        }
        for instrument in aliases {
            self.engine.refresh_blik_alias(InstrumentTarget { instrument }).await?;
        }
        Ok(())
    }

    pub async fn revoke(&self, target: InstrumentTarget) -> Result<()> {
        let alias = instruments::find(&mut *self.engine.read().await?, &target.instrument).await?;
        // The sandbox does not know an alias that was typed in and never charged.
        self.world.sandbox.add_alias(alias.value.expose());
        self.world.sandbox.revoke_alias(alias.value.expose());
        blik::refresh(&self.engine, alias.id).await
    }
}
