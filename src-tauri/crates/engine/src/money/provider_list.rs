//! The provider's list of payments, fetched once for all the look-ups of a pass.

use std::collections::HashMap;

use chrono::TimeDelta;
use duebook_billing::Time;
use duebook_providers::{Fault, Payment, Transactions};
use tokio::sync::Mutex;

use crate::store::parse_attempt_reference;

/// Covers the clock lead that is tolerated, and a provider's local time in a repeated hour.
const MARGIN: TimeDelta = TimeDelta::hours(3);
const REUSED_FOR: TimeDelta = TimeDelta::minutes(5);

/// By [`series`], each with its attempt number.
type Index = HashMap<String, Vec<(u32, Payment)>>;

struct Fetched {
    since: Time,
    at: Time,
    stale_at: Time,
    payments: Result<Index, Fault>,
}

#[derive(Default)]
pub(crate) struct ProviderList(Mutex<Option<Fetched>>);

pub(crate) struct Listed {
    pub payments: Vec<(u32, Payment)>,
    /// When the list was fetched, which limits what an absence proves.
    pub at: Time,
}

impl ProviderList {
    pub async fn forget_before(&self, time: Option<Time>) {
        self.0.lock().await.take_if(|fetched| Some(fetched.at) < time);
    }

    /// The payments of one series since `since`, which is in the provider's time.
    pub async fn find(
        &self,
        provider: &dyn Transactions,
        series: &str,
        since: Time,
        now: Time,
    ) -> Result<Listed, Fault> {
        let mut cache = self.0.lock().await;
        let recent = cache.take().filter(|it| (it.at..it.stale_at).contains(&now));
        let fetched = match recent {
            Some(fetched) if fetched.since <= since - MARGIN => fetched,
            _ => {
                // A day more than asked for, so that this list serves the next look-ups too.
                let since = since - TimeDelta::days(1);
                let began = std::time::Instant::now();
                let payments = provider.list(since).await.map(index);
                // A long list is kept longer, so that fetching it never becomes most of the pass.
                let stale_at = (now + REUSED_FOR).max(now + began.elapsed() * 10);
                Fetched { since, at: now, stale_at, payments }
            }
        };
        let fetched = cache.insert(fetched);
        let payments = fetched.payments.as_ref().map_err(Fault::clone)?;
        Ok(Listed { payments: payments.get(series).cloned().unwrap_or_default(), at: fetched.at })
    }
}

/// What the references of one iteration's attempts have in common.
pub(crate) fn series(subscription: &str, iteration: u32) -> String {
    format!("{subscription}-{iteration}")
}

/// A one-off attempt is the first of a series of its own, named by its reference.
fn index(payments: Vec<Payment>) -> Index {
    let mut index = Index::new();
    for payment in payments {
        let Some(reference) = &payment.reference else { continue };
        let (series, attempt) = match parse_attempt_reference(reference) {
            Some((subscription, iteration, attempt)) => (series(subscription, iteration), attempt),
            None => (reference.clone(), 1),
        };
        index.entry(series).or_default().push((attempt, payment));
    }
    index
}
