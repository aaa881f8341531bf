//! Storing new subscriptions, with their payers and instruments, a batch at a time.

use std::collections::HashMap;

use duebook_billing::{Message, PaidBy, RecordedPayment, Runner, Subscription, Time, message};
use ulid::Ulid;

use super::Entry;
use crate::accounts::Account;
use crate::money::one_off;
use crate::payers::instruments;
use crate::store::guard::{self, Guard};
use crate::store::{self, NewRow, NewRows, Scope, Write};
use crate::{Engine, Result, payers};

pub(crate) enum Entered {
    Created(String),
    /// The same details were entered before, under this id.
    Unchanged(String),
    /// The caller must not commit.
    Refused {
        field: &'static str,
        message: Message,
    },
}

/// Returns one result an entry. Their references must differ. With `id`, there must be one entry,
/// which gets that id.
///
/// A restore may have lost these very subscriptions after they were charged, so the guard must have
/// inspected `write`. What it found is committed with them, or not at all.
pub(crate) async fn enter(
    _inspected: &Guard,
    engine: &Engine,
    write: &mut Write,
    account: &Account,
    entries: &[Entry],
    id: Option<&str>,
) -> Result<Vec<Entered>> {
    let known = known_references(write, account, entries).await?;
    let new: Vec<&Entry> = entries.iter().filter(|it| !known.contains_key(&it.reference)).collect();
    let people: Vec<_> = new.iter().map(|it| (it.name.as_str(), it.email.as_str())).collect();
    let payers = payers::ids(write, &people).await?;
    let owned =
        new.iter().zip(&payers).filter_map(|(it, payer)| Some((*payer, it.instrument.as_ref()?)));
    let instruments = instruments::ids(write, account.id, &owned.collect::<Vec<_>>()).await?;
    let (mut payers, mut instruments) = (payers.into_iter(), instruments.into_iter());

    let (mut results, mut rows, mut states) = (Vec::new(), NewRows::default(), HashMap::new());
    for entry in entries {
        let digest = entry.digest();
        if let Some((ulid, stored)) = known.get(&entry.reference) {
            results.push(if *stored == digest {
                Entered::Unchanged(ulid.clone())
            } else {
                conflict(entry)
            });
            continue;
        }
        let payer = payers.next();
        let instrument = entry.instrument.as_ref().and_then(|_| instruments.next()).transpose();
        results.push(match start(entry, instrument, write.now) {
            Err(refused) => refused,
            Ok(state) => {
                let ulid = id.map_or_else(|| Ulid::generate().to_string(), str::to_owned);
                rows.push(&NewRow {
                    ulid: &ulid,
                    payer_id: payer,
                    reference: &entry.reference,
                    description: &entry.description,
                    digest: &digest,
                    currency: entry.currency,
                    state: &state,
                });
                states.insert(ulid.clone(), (results.len(), state));
                Entered::Created(ulid)
            }
        });
    }
    let (ids, now) = (rows.insert(write, account.id).await?, write.now);
    for (entry, result) in entries.iter().zip(&results) {
        if let (Entered::Created(ulid), false) = (result, entry.card_options.is_default()) {
            entry.card_options.save(write, ulid).await?;
        }
    }
    let mut records = store::load(write, &ids, Scope::Live, now).await?.records;
    let mut places = Vec::new();
    for record in &mut records {
        if let Some((place, state)) = states.remove(&record.ulid) {
            record.state = state;
            places.push(place);
        }
    }
    for (position, message) in one_off::take_up(write, &mut records).await? {
        results[places[position]] = Entered::Refused { field: "instrument", message };
    }
    let gap_end = guard::last_gap_end(write).await?;
    for record in &mut records {
        record.attribute(Some(engine.operator()));
        if let Some(gap_end) = gap_end {
            record.state.hold_gap(gap_end, &record.context(now));
        }
        // Credit may have paid its last date, and then nothing would wake it to finish.
        if record.state.wake_at().is_none() && !record.state.payments.is_empty() {
            record.advance(now);
        }
    }
    store::save(write, &mut records).await?;
    Ok(results)
}

pub(crate) fn conflict(entry: &Entry) -> Entered {
    let message = message!(
        "The account already has a subscription “{reference}” with other details. Change that one, or use another reference.",
        reference = entry.reference
    );
    Entered::Refused { field: "reference", message }
}

pub(crate) fn start(
    entry: &Entry,
    instrument: Result<Option<i64>, Message>,
    now: Time,
) -> Result<Subscription, Entered> {
    let instrument =
        instrument.map_err(|message| Entered::Refused { field: "blik_model", message })?;
    if entry.runner == Runner::Provider {
        return Ok(Subscription::draft(entry.terms.clone(), entry.next_charge, instrument));
    }
    let (terms, next) = (entry.terms.clone(), entry.next_charge);
    let mut state = Subscription::start_owing(terms, next, &entry.unpaid, instrument, now);
    if state.iterations.is_empty() && state.upcoming().next().is_none() {
        let message = message!("No date of this schedule is left from today on.");
        return Err(Entered::Refused { field: "end_date", message });
    }
    if entry.credit_minor > 0 {
        let paid_ahead = RecordedPayment {
            id: Ulid::generate().to_string(),
            amount_minor: entry.credit_minor,
            received_at: now,
            method: PaidBy::Other,
            iteration: None,
            note: String::new(),
        };
        let refused = |message| Entered::Refused { field: "credit", message };
        state.record_payment(paid_ahead, now).map_err(refused)?;
    }
    Ok(state)
}

/// The id and entry digest of each reference that the account already has.
async fn known_references(
    write: &mut Write,
    account: &Account,
    entries: &[Entry],
) -> Result<HashMap<String, (String, String)>> {
    let references: Vec<&str> = entries.iter().map(|entry| entry.reference.as_str()).collect();
    let rows: Vec<(String, String, String)> = sqlx::query_as(
        "SELECT reference, ulid, entry_digest FROM json_each(?1) wanted
         CROSS JOIN subscriptions ON reference = wanted.value AND account_id = ?2",
    )
    .bind(store::json(&references)?)
    .bind(account.id)
    .fetch_all(&mut **write)
    .await?;
    Ok(rows.into_iter().map(|(reference, ulid, digest)| (reference, (ulid, digest))).collect())
}
