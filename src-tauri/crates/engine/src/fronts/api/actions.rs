//! Retry, cancel and a new instrument. Each answers with the subscription as it then is.

use axum::Json;
use axum::body::Bytes;
use axum::http::StatusCode;
use duebook_billing::message;

use super::access::Owned;
use super::failure::Failure;
use super::replies::Recurring;
use super::requests::Replacement;
use super::{body, reads};
use crate::base::error::Checks;
use crate::payers::instruments::set_no_delay;
use crate::subscriptions::{InstrumentChange, act, cancel_unless_ended};
use crate::{ErrorCode, Result};

type Answer = Result<(StatusCode, Json<Recurring>), Failure>;

async fn answer(status: StatusCode, it: &Owned) -> Answer {
    Ok((status, reads::recurring(&it.engine, &it.ulid).await?))
}

pub(super) async fn retry(it: Owned) -> Answer {
    let failed = reads::last_failed(&it).await?;
    let asked = act(&it.engine, &it.ulid, |subscription, context| {
        let iteration = failed.ok_or_else(|| message!("There is no failed attempt to retry."))?;
        // As at Tpay, a failed subscription is not retried.
        subscription.can_collect()?;
        subscription.retry(iteration, context)
    });
    asked.await.map_err(|error| Failure::refusing(StatusCode::NOT_ACCEPTABLE, error))?;
    answer(StatusCode::CREATED, &it).await
}

pub(super) async fn cancel(it: Owned) -> Answer {
    cancel_unless_ended(&it.engine, &it.ulid).await?;
    answer(StatusCode::OK, &it).await
}

pub(super) async fn replace_instrument(it: Owned, body: Bytes) -> Answer {
    let Replacement { payment_instrument: new } = body::parse(&body)?;
    let mut checks = Checks::default();
    let instrument = new.input(&mut checks);
    checks.finish(Some(()))?;
    let value = instrument.instrument.trim().to_owned();
    let change = InstrumentChange { subscription: it.ulid.clone(), instrument };
    if let Err(error) = it.engine.replace_instrument(change).await
        && !(error.code == ErrorCode::Refused && already_uses(&it, &value).await?)
    {
        return Err(Failure::refusing(StatusCode::BAD_REQUEST, error));
    }
    if let Some(no_delay) = new.no_delay() {
        let mut write = it.engine.write().await?;
        set_no_delay(&mut write, &it.ulid, no_delay).await?;
        write.commit().await?;
    }
    answer(StatusCode::CREATED, &it).await
}

async fn already_uses(it: &Owned, value: &str) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM subscriptions s JOIN instruments n ON n.id = s.instrument_id
         WHERE s.id = ? AND n.value = ? AND s.status NOT IN ('canceled', 'finished'))",
    );
    Ok(query.bind(it.id).bind(value).fetch_one(&mut *it.engine.read().await?).await?)
}
