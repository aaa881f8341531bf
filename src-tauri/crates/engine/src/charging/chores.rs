//! Upkeep that the charger does after a pass, or now and then while it keeps running.

use chrono::TimeDelta;
use duebook_billing::Message;

use crate::commands::BoxFuture;
use crate::{Engine, Result, backups, settings};

pub(super) struct Chore {
    pub name: &'static str,
    /// How often, while the charger keeps running.
    pub every: TimeDelta,
    pub run: fn(Engine) -> BoxFuture<'static, Result<()>>,
}

pub(super) const CHORES: &[Chore] = &[
    Chore {
        name: "heartbeat",
        every: TimeDelta::minutes(1),
        run: |engine| Box::pin(heartbeat(engine)),
    },
    Chore {
        name: "BLIK invitations",
        every: TimeDelta::seconds(5),
        run: |engine| Box::pin(crate::blik::check_due(engine)),
    },
    Chore {
        name: "BLIK aliases",
        every: TimeDelta::minutes(1),
        run: |engine| Box::pin(crate::blik::refresh_stale(engine)),
    },
    Chore {
        name: "payments",
        every: TimeDelta::seconds(5),
        run: |engine| Box::pin(crate::payments::poll_due(engine)),
    },
    Chore {
        name: "clock set back",
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(super::sweeps::undo_clock_lead(engine)),
    },
    Chore {
        name: "cards",
        every: TimeDelta::seconds(2),
        run: |engine| Box::pin(crate::cards::poll_due(engine)),
    },
    Chore {
        name: "callbacks",
        every: TimeDelta::seconds(1),
        run: |engine| Box::pin(crate::callbacks::deliver_due(engine)),
    },
    Chore {
        name: "prune callbacks",
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(crate::callbacks::prune(engine)),
    },
    Chore {
        name: "prune notifications",
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(crate::notifications::prune(engine)),
    },
    Chore {
        name: "refunds",
        every: TimeDelta::seconds(30),
        run: |engine| Box::pin(crate::refunds::watch(engine)),
    },
    Chore {
        name: "mail",
        every: TimeDelta::seconds(10),
        run: |engine| Box::pin(crate::mail::run(engine)),
    },
    Chore {
        name: "daily backup",
        every: TimeDelta::minutes(10),
        run: |engine| Box::pin(backups::daily(engine)),
    },
];

/// A chore that fails takes nothing away from the charges that were made.
pub(super) async fn run_all(engine: &Engine) -> Vec<Message> {
    let mut errors = Vec::new();
    for chore in CHORES {
        errors.extend(chore.run_logged(engine.clone()).await.err().map(|error| error.message));
    }
    errors
}

impl Chore {
    pub async fn run_logged(&self, engine: Engine) -> Result<()> {
        (self.run)(engine)
            .await
            .inspect_err(|error| tracing::error!(chore = self.name, %error, "failed"))
    }
}

async fn heartbeat(engine: Engine) -> Result<()> {
    let mut write = engine.write().await?;
    let now = write.now.timestamp();
    settings::set(&mut write, "last_run_at", now).await?;
    write.commit().await
}
