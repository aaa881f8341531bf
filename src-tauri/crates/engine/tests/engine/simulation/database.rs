//! Reading the engine's database from outside it.

use sqlx::sqlite::{SqliteConnectOptions, SqliteRow};
use sqlx::{ConnectOptions, Connection, FromRow, SqliteConnection};
use tokio::sync::{MappedMutexGuard, Mutex, MutexGuard};

use super::provider::Key;
use super::world::World;

/// The latest `?` payments that the provider can be asked about.
const REFUNDABLE: &str = "
    SELECT reference, provider_id,
           (SELECT coalesce(sum(amount_minor), 0) FROM refunds
            WHERE payment = reference AND status != 'failed'),
           (SELECT coalesce(sum(amount_minor), 0) FROM refunds
            WHERE payment = reference AND status = 'done')
    FROM (SELECT ulid || '-' || iteration || '-' || number AS reference, provider_id
          FROM attempts t JOIN subscriptions s ON s.id = subscription_id
          WHERE t.status = 'correct' AND provider_id IS NOT NULL
          UNION ALL
          SELECT ulid, provider_id FROM one_off_attempts WHERE status = 'correct' AND provider_id IS NOT NULL)
    ORDER BY provider_id + 0 DESC LIMIT ?";

const DEBTS: &str = "
    SELECT number, i.amount_minor, paid_minor, due_at, doubted OR hold IS 'restored',
           EXISTS (SELECT 1 FROM attempts WHERE subscription_id = s.id AND iteration = i.number
                                            AND status IN ('pending', 'unknown'))
    FROM subscriptions s JOIN iterations i ON i.subscription_id = s.id
    WHERE ulid = ? AND i.status IN ('open', 'held', 'unpaid') AND resolution IS NULL
    ORDER BY number";

/// Opened when it is first needed, and closed with the engine.
pub type Reader = Mutex<Option<SqliteConnection>>;

pub trait Row: for<'r> FromRow<'r, SqliteRow> + Send + Unpin {}
impl<T: for<'r> FromRow<'r, SqliteRow> + Send + Unpin> Row for T {}

/// A payment as Duebook has it.
#[derive(Debug)]
pub struct Refundable {
    pub reference: String,
    pub transaction: usize,
    /// What has gone back, or may have.
    pub returned_minor: i64,
    pub done_minor: i64,
}

/// An iteration that Duebook shows as owed.
#[derive(Clone, Debug)]
pub struct Debt {
    pub key: Key,
    pub amount_minor: i64,
    pub owed_minor: i64,
    pub due: bool,
    /// It may have been charged before a restore.
    pub in_doubt: bool,
    pub in_flight: bool,
}

impl World {
    async fn connection(&self) -> MappedMutexGuard<'_, SqliteConnection> {
        let mut reader = self.reader.lock().await;
        if reader.is_none() {
            let options = SqliteConnectOptions::new().filename(self.database_file());
            *reader = Some(options.read_only(true).connect().await.unwrap());
        }
        MutexGuard::map(reader, |it| it.as_mut().unwrap())
    }

    /// Closes every connection to the database.
    pub async fn close(&self) {
        if let Some(connection) = self.reader.lock().await.take() {
            connection.close().await.unwrap();
        }
        self.engine.close().await;
    }

    /// `?1` is the time.
    pub async fn select<T: Row>(&self, sql: &'static str) -> Vec<T> {
        let query = sqlx::query_as(sql).bind(self.engine.now().timestamp());
        query.fetch_all(&mut *self.connection().await).await.unwrap()
    }

    pub async fn select_for<T: Row>(&self, sql: &'static str, key: &Key) -> Vec<T> {
        let query = sqlx::query_as(sql).bind(&key.0).bind(key.1);
        query.fetch_all(&mut *self.connection().await).await.unwrap()
    }

    pub async fn select_of<T: Row>(&self, sql: &'static str, subscription: &str) -> Vec<T> {
        let query = sqlx::query_as(sql).bind(subscription);
        query.fetch_all(&mut *self.connection().await).await.unwrap()
    }

    /// Oldest first.
    pub async fn debts(&self, subscription: &str) -> Vec<Debt> {
        let rows = self.select_of::<(u32, i64, i64, i64, bool, bool)>(DEBTS, subscription).await;
        let now = self.engine.now().timestamp();
        let debts =
            rows.into_iter().map(|(number, amount_minor, paid, due_at, in_doubt, in_flight)| {
                Debt {
                    key: (subscription.to_owned(), number),
                    amount_minor,
                    owed_minor: amount_minor - paid,
                    due: due_at <= now,
                    in_doubt,
                    in_flight,
                }
            });
        debts.collect()
    }

    pub async fn refundable(&self, latest: i64) -> Vec<Refundable> {
        let query = sqlx::query_as::<_, (String, String, i64, i64)>(REFUNDABLE).bind(latest);
        let rows = query.fetch_all(&mut *self.connection().await).await.unwrap();
        let payments = rows.into_iter().map(|(reference, id, returned_minor, done_minor)| {
            Refundable { reference, transaction: id.parse().unwrap(), returned_minor, done_minor }
        });
        payments.collect()
    }
}
