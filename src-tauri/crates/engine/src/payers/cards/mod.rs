//! Cards: saving one through the provider's page, reading it and deleting it.

mod confirm;
mod enrol;
mod hints;
mod list;
mod saved;

use chrono::NaiveTime;
use duebook_billing::{local_time, words};
use duebook_providers::{CardFacts, CardSource, Provider};
use serde::Deserialize;
use ts_rs::TS;

use enrol::{CardAccount, NewCardEnrolment};
pub(crate) use hints::{called_back, delivered};
pub use list::CardEnrolment;
use list::CardEnrolmentFilter;
pub use saved::ExistingCard;

use crate::accounts::{self, Account};
use crate::base::commands::commands;
use crate::payers::instruments::{InstrumentDetails, InstrumentRow, InstrumentTarget};
use crate::store::Write;
use crate::{Engine, Result};

words! {
    pub enum EnrolmentStatus {
        Waiting = "waiting",
        Saved = "saved",
        /// Declined, expired or given up.
        Ended = "ended",
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct EnrolmentTarget {
    pub enrolment: String,
}

commands! {
    for Engine;
    /// The accounts that can save cards, and what each still needs.
    list_card_accounts(()) -> Vec<CardAccount> = enrol::card_accounts;
    /// Opens the provider's page for saving a card, and returns its link for the payer.
    enrol_card(NewCardEnrolment) -> CardEnrolment = enrol::enrol;
    /// Those still waiting and those of the last week, newest first.
    list_card_enrolments(CardEnrolmentFilter) -> Vec<CardEnrolment> = list::list;
    show_card_enrolment(EnrolmentTarget) -> CardEnrolment = list::show;
    /// Stops waiting. A card that is saved all the same is kept, and given to no subscription.
    cancel_card_enrolment(EnrolmentTarget) -> () = confirm::cancel;
    /// Adds a card that was saved elsewhere, by its token.
    add_card(ExistingCard) -> InstrumentRow = saved::add;
    /// Reads its state, mask and expiry from the provider.
    refresh_card(InstrumentTarget) -> InstrumentRow = saved::refresh;
    /// Stops charging it, then has the provider delete it. It can be repeated.
    delete_card(InstrumentTarget) -> () = saved::delete;
}

/// A chore: reads the enrolments and cards that are due, except at accounts that are backing off.
pub(crate) async fn poll_due(engine: Engine) -> Result<()> {
    let owners = "
        SELECT account_id FROM card_enrolments WHERE check_at <= ?1
        UNION ALL SELECT account_id FROM card_enrolments INDEXED BY card_enrolments_waiting
                  WHERE status = 'waiting' AND check_at IS NULL
        UNION ALL SELECT account_id FROM instruments INDEXED BY cards_due
                  WHERE kind = 'card_token' AND check_at <= ?1";
    for account in accounts::with_work(&engine, owners).await? {
        if saves_cards(account.provider) {
            confirm::poll(&engine, &account).await?;
            saved::poll(&engine, &account).await?;
        }
    }
    Ok(())
}

fn saves_cards(provider: Provider) -> bool {
    provider.profile().card_page.is_some()
}

/// Whether the provider sends a card's token in a notification, and describes a card by its token.
fn notifies_cards(provider: Provider) -> bool {
    provider.profile().card_page.is_some_and(|page| page.source == CardSource::Notification)
}

fn details(facts: &CardFacts, account: &Account) -> InstrumentDetails {
    let day_after = facts.expires_on.and_then(|day| day.succ_opt());
    InstrumentDetails {
        card_mask: facts.last_four.as_ref().map(|digits| format!("•••• {digits}")),
        expires_at: day_after.map(|day| local_time(day.and_time(NaiveTime::MIN), account.timezone)),
        refreshed: true,
        ..InstrumentDetails::default()
    }
}

pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statement = "
        UPDATE card_enrolments SET link = '', token = NULL, note = NULL, check_at = NULL
        WHERE payer_id = ?";
    write.run_for(payer, statement).await
}
