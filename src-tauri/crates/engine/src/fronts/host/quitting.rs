//! Quitting, and the question that comes first when a charge depends on Duebook running.

use std::time::Duration;

use chrono::TimeDelta;
use duebook_billing::{Money, Time};
use serde::Serialize;
use sqlx::Row;
use ts_rs::TS;

use super::Host;
use crate::Result;
use crate::collecting::charging::ChargerState;
use crate::store::Columns;

/// A page that has crashed must not make the app impossible to quit.
const WINDOW_TIMEOUT: Duration = Duration::from_secs(10);

/// The next charge that only Duebook can send.
#[derive(Clone, Debug, Serialize, TS)]
pub struct QuitNotice {
    pub name: String,
    pub amount: Money,
    pub due_at: Time,
    /// Subscriptions with a charge in the next seven days.
    pub due_in_a_week: i64,
    pub max_lateness_days: u32,
}

impl Host {
    /// Quits at once, unless a charge depends on Duebook: then the window asks first.
    pub async fn request_quit(&self) {
        if let Ok(Some(_)) = self.next_charge().await {
            let read = self.background.notice_read.notified();
            let _ = self.on_desktop(|desktop| desktop.ask_about_quitting()).await;
            if tokio::time::timeout(WINDOW_TIMEOUT, read).await.is_ok() {
                return;
            }
        }
        let _ = quit(self, ()).await;
    }

    async fn next_charge(&self) -> Result<Option<QuitNotice>> {
        let engine = match self.real().await {
            Some((engine, charger)) if charger != Some(ChargerState::Elsewhere) => engine,
            _ => return Ok(None),
        };
        let max_lateness_days = engine.billing_settings(()).await?.max_lateness_days;
        // A retry is for its own iteration's amount, which a later price does not change.
        let query = sqlx::query(
            "SELECT p.name, s.currency, s.next_charge_at,
                    coalesce((SELECT amount_minor - paid_minor FROM iterations i
                              WHERE i.subscription_id = s.id AND i.live = 1 AND i.status = 'open'
                                AND s.next_charge_at IN (i.next_attempt_at, i.requested_at)),
                             s.amount_minor) AS amount_minor,
                    (SELECT count(*) FROM subscriptions
                     WHERE runner = 'local' AND next_charge_at <= ?) AS soon
             FROM subscriptions s JOIN payers p ON p.id = s.payer_id
             WHERE s.runner = 'local' AND s.next_charge_at IS NOT NULL
             ORDER BY s.next_charge_at, s.id LIMIT 1",
        );
        let query = query.bind((engine.now() + TimeDelta::weeks(1)).timestamp());
        let Some(row) = query.fetch_optional(&mut *engine.read().await?).await? else {
            return Ok(None);
        };
        Ok(Some(QuitNotice {
            name: row.try_get("name")?,
            amount: Money {
                minor: row.try_get("amount_minor")?,
                currency: row.parsed("currency")?,
            },
            due_at: row.time("next_charge_at")?,
            due_in_a_week: row.try_get("soon")?,
            max_lateness_days,
        }))
    }
}

pub(super) async fn quit_notice(host: &Host, (): ()) -> Result<Option<QuitNotice>> {
    let notice = host.next_charge().await?;
    host.background.notice_read.notify_waiters();
    Ok(notice)
}

pub(super) async fn quit(host: &Host, (): ()) -> Result<()> {
    host.on_desktop(|desktop| desktop.quit()).await
}
