//! The bare loop and the apalis worker. Both post what Duebook posts, and read the reply.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Result, ensure};
use apalis::prelude::*;
use apalis_sqlite::{Config, SqliteStorage};
use serde::Deserialize;
use serde_json::{Value, json};
use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use tokio::task::JoinSet;

use crate::IN_FLIGHT;
use crate::protocol::Protocol;
use crate::sender::card;

const QUEUE: &str = "charges";

struct Bank {
    client: reqwest::Client,
    protocol: Protocol,
    url: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Payment {
    #[serde(alias = "payId")]
    transaction_id: String,
    status: String,
}

impl Bank {
    fn new(protocol: Protocol, url: &str) -> Result<Arc<Self>> {
        let client = reqwest::Client::builder().no_proxy().build()?;
        Ok(Arc::new(Self { client, protocol, url: url.to_owned() }))
    }

    async fn charge(&self, number: usize) -> Result<String> {
        let (payment, paid) = match self.protocol {
            Protocol::Tbc => (self.charge_at_tbc(number).await?, "Succeeded"),
            Protocol::Tpay => (self.charge_at_tpay(number).await?, "correct"),
        };
        ensure!(payment.status == paid, "the provider answered {}", payment.status);
        Ok(payment.transaction_id)
    }

    async fn charge_at_tbc(&self, number: usize) -> Result<Payment> {
        let body = json!({
            "recId": card(number),
            "money": {"amount": 49.0, "currency": "GEL"},
            "initiator": "merchant",
            "merchantPaymentId": number.to_string(),
        });
        self.post("payments/execution", body).await
    }

    async fn charge_at_tpay(&self, number: usize) -> Result<Payment> {
        let create = json!({
            "amount": 49.0,
            "currency": "PLN",
            "description": card(number),
            "hiddenDescription": number.to_string(),
            "payer": {"email": format!("p{number}@example.com"), "name": format!("Payer {number}")},
            "pay": {"groupId": 103},
        });
        let created = self.post("transactions", create).await?;
        let pay = json!({
            "groupId": 103,
            "method": "sale",
            "cof": "recurring",
            "cardPaymentData": {"token": card(number)},
        });
        self.post(&format!("transactions/{}/pay", created.transaction_id), pay).await
    }

    async fn post(&self, path: &str, body: Value) -> Result<Payment> {
        let request = self.client.post(format!("{}/{path}", self.url)).bearer_auth("bench");
        Ok(request.json(&body).send().await?.json().await?)
    }
}

pub async fn bare(protocol: Protocol, url: &str, charges: usize) -> Result<()> {
    let (bank, next) = (Bank::new(protocol, url)?, Arc::new(AtomicUsize::new(0)));
    let mut loops = JoinSet::new();
    for _ in 0..IN_FLIGHT {
        let (bank, next) = (bank.clone(), next.clone());
        loops.spawn(async move {
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                if number >= charges {
                    return Ok(());
                }
                bank.charge(number).await?;
            }
        });
    }
    loops.join_all().await.into_iter().collect()
}

/// One connection, as writers only wait for each other, the cache that apalis sets itself, and
/// Duebook's interval between checkpoints.
async fn open(folder: &Path) -> Result<SqlitePool> {
    let options = SqliteConnectOptions::new()
        .filename(folder.join("jobs.db"))
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .pragma("temp_store", "MEMORY")
        .pragma("wal_autocheckpoint", "4000")
        .pragma("cache_size", "64000");
    let pool = SqlitePoolOptions::new().max_connections(1).test_before_acquire(false);
    Ok(pool.connect_with(options).await?)
}

/// In a process of its own, because `setup` turns `synchronous` off on its connection.
pub async fn load_apalis(folder: &Path, charges: usize) -> Result<()> {
    let pool = open(folder).await?;
    SqliteStorage::setup(&pool).await?;
    let mut jobs = SqliteStorage::<usize>::new(&pool).with_config(Config::default().queue(QUEUE));
    jobs.push_bulk((0..charges).collect()).await?;
    // It is many times slower without statistics, and also with those of a full `ANALYZE`.
    sqlx::query("PRAGMA optimize").execute(&pool).await?;
    pool.close().await;
    Ok(())
}

pub async fn apalis(protocol: Protocol, url: &str, folder: &Path, batch: usize) -> Result<()> {
    let (bank, pool) = (Bank::new(protocol, url)?, open(folder).await?);
    let left = sqlx::query_scalar("SELECT count(*) FROM Jobs WHERE status != 'Done'");
    let left = Arc::new(AtomicI64::new(left.fetch_one(&pool).await?));
    // The short heartbeat and a new name let a restart take over the jobs of a killed worker.
    let config = Config::default()
        .queue(QUEUE)
        .batch_size(batch)
        .lock_tasks(false)
        .heartbeat_interval(Duration::from_secs(1));
    let charge = move |number: usize, worker: WorkerContext| {
        let (bank, left) = (bank.clone(), left.clone());
        async move {
            let id = bank.charge(number).await?;
            if left.fetch_sub(1, Ordering::Relaxed) == 1 {
                worker.stop()?;
            }
            Ok::<_, BoxDynError>(id)
        }
    };
    let worker = WorkerBuilder::new(format!("worker-{}", std::process::id()))
        .backend(SqliteStorage::<usize>::new(&pool).with_config(config))
        .concurrency(IN_FLIGHT)
        .build(charge);
    Ok(worker.run().await?)
}
