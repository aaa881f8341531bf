//! BLIK: aliases from invitation to removal, and payments that a payer confirms.

mod aliases;
mod input;
mod notice;
mod pay;
mod register;
mod upkeep;

use duebook_billing::{InstrumentKind, Message, message};
use duebook_providers::AliasKind;
use sqlx::SqliteConnection;

pub use aliases::AlternativeChoice;
use input::DeviceInput;
pub use notice::MandateQuestion;
use pay::{BlikPayment, OneClickPayment};
use register::{AliasRegistration, AliasTracking};
pub(crate) use upkeep::{check_due, doubt_declined_aliases, refresh, refresh_stale};

use crate::accounts::{self, Account, ProblemKind};
use crate::base::commands::commands;
use crate::payers::instruments::{self, InstrumentTarget, KnownInstrument};
use crate::{Engine, Error, ErrorCode, Result};

commands! {
    for Engine;
    /// What is sent for the payer's device unless another is given.
    this_device(()) -> DeviceInput = input::this_device;
    /// Invites the payer to an alias, and returns its id. It is pending until they approve it.
    register_blik_alias(AliasRegistration) -> String = register::register;
    /// Adds an alias that the provider already has, or records the terms of one that Duebook has.
    track_blik_alias(AliasTracking) -> String = register::track;
    /// Asks the provider about the alias, and about its payments that wait for the payer.
    refresh_blik_alias(InstrumentTarget) -> () = aliases::refresh_named;
    remove_blik_alias(InstrumentTarget) -> () = aliases::remove;
    choose_blik_alternative(AlternativeChoice) -> () = aliases::choose;
    /// What to say beforehand if the mandate will have its payer confirm charges of this amount.
    mandate_notice(MandateQuestion) -> Option<Message> = notice::notice;
    /// Starts a one-off payment by code or by link, and returns its id.
    start_blik_payment(BlikPayment) -> String = pay::start;
    /// Starts a payment that the holder of a one-click alias confirms, and returns its id.
    charge_blik_alias(OneClickPayment) -> String = pay::one_click;
}

async fn account(connection: &mut SqliteConnection, name: &str) -> Result<Account> {
    let account = accounts::named(connection, name).await?;
    if !account.provider.profile().has_blik {
        return Err(Error::field(
            "account",
            message!("{provider} does not offer BLIK.", provider = account.provider.title()),
        ));
    }
    Ok(account)
}

/// A payment whose reply is lost is looked for in the provider's list from the time of sending, so
/// a clock that was ahead would make it seem never made. Any other trouble shows when it is sent.
async fn refuse_clock_ahead(engine: &Engine, account: &Account) -> Result<()> {
    match accounts::connect(engine, account, false).await {
        Err(problem) if problem.kind == ProblemKind::Clock => {
            Err(Error::new(ErrorCode::Provider, problem.message))
        }
        _ => Ok(()),
    }
}

fn alias_kind(kind: InstrumentKind) -> Result<AliasKind> {
    match kind {
        InstrumentKind::BlikPayid => Ok(AliasKind::Payid),
        InstrumentKind::BlikUid => Ok(AliasKind::Uid),
        _ => Err(Error::refused(message!("This is not a BLIK alias."))),
    }
}

async fn find(engine: &Engine, public_id: &str) -> Result<(KnownInstrument, Account)> {
    let mut read = engine.read().await?;
    let alias = instruments::find(&mut read, public_id).await?;
    alias_kind(alias.kind)?;
    let account = accounts::named(&mut read, &alias.account).await?;
    Ok((alias, account))
}
