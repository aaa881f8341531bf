//! Making the book's own subscriptions fall due, for the host's charger to collect.

use std::time::Duration;

use chrono::TimeDelta;
use duebook_billing::Time;
use sqlx::SqliteConnection;

use crate::Result;
use crate::shop::Shop;

const POLL: Duration = Duration::from_millis(5);
const MAX_POLLS: u32 = 60_000;

pub struct Runs<'a> {
    shop: &'a Shop,
    database: SqliteConnection,
    last_event: i64,
}

impl<'a> Runs<'a> {
    pub async fn new(shop: &'a Shop) -> Result<Self> {
        Ok(Self { shop, database: shop.database().await?, last_event: 0 })
    }

    async fn last_event(&mut self) -> Result<i64> {
        Ok(sqlx::query_scalar("SELECT max(id) FROM events").fetch_one(&mut self.database).await?)
    }

    /// Moves the clock until at least `count` are due, and returns at the charger's first commit.
    pub async fn start(&mut self, count: u32) -> Result {
        let query = "SELECT wake_at FROM subscriptions WHERE wake_at > ? AND status = 'active'
                     ORDER BY wake_at LIMIT 1 OFFSET ?";
        let query = sqlx::query_scalar(query).bind(self.shop.now().timestamp()).bind(count);
        let time = Time::from_timestamp(query.fetch_one(&mut self.database).await?, 0);
        self.last_event = self.last_event().await?;
        self.shop.move_clock_to(time.ok_or("a time is out of range")? + TimeDelta::seconds(1));
        for _ in 0..MAX_POLLS {
            if self.last_event().await? > self.last_event {
                return Ok(());
            }
            tokio::time::sleep(POLL).await;
        }
        Err("the charger does not start".into())
    }

    pub async fn under_way(&mut self) -> Result<bool> {
        let query = sqlx::query_scalar(
            "SELECT EXISTS (SELECT 1 FROM attempts WHERE sending = 1) OR EXISTS (
                 SELECT 1 FROM accounts a CROSS JOIN subscriptions s
                 WHERE s.account_id = a.id AND s.wake_at <= ?)",
        );
        Ok(query.bind(self.shop.now().timestamp()).fetch_one(&mut self.database).await?)
    }

    pub async fn finish(&mut self) -> Result {
        for _ in 0..MAX_POLLS {
            if !self.under_way().await? {
                return Ok(());
            }
            tokio::time::sleep(POLL).await;
        }
        Err("the charger does not finish".into())
    }

    /// How many charges the latest run has collected.
    pub async fn paid(&mut self) -> Result<i64> {
        let query = "SELECT count(*) FROM events WHERE id > ? AND change->>'kind' = 'attempt_paid'";
        Ok(sqlx::query_scalar(query).bind(self.last_event).fetch_one(&mut self.database).await?)
    }
}
