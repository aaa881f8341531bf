//! Upkeep that the charger does after a pass, or now and then while it keeps running.

use chrono::TimeDelta;
use duebook_billing::message;

use crate::base::commands::BoxFuture;
use crate::upkeep::backups;
use crate::upkeep::health::{self, Trouble};
use crate::{Engine, Result};

pub(super) const HEARTBEAT: &str = "heartbeat";

pub(super) struct Chore {
    pub name: &'static str,
    /// What a person is told when it fails, given its name.
    trouble: fn(&str) -> Trouble,
    /// How often, while the charger keeps running.
    pub every: TimeDelta,
    pub run: fn(Engine) -> BoxFuture<'static, Result<()>>,
}

pub(super) const CHORES: &[Chore] = &[
    Chore {
        name: HEARTBEAT,
        trouble: Trouble::charger,
        every: TimeDelta::minutes(1),
        run: |engine| {
            Box::pin(async move { health::try_recording(&engine, health::LAST_RUN).await })
        },
    },
    Chore {
        name: "BLIK invitations",
        trouble: |name| Trouble::job(name, message!("BLIK invitations are not being followed.")),
        every: TimeDelta::seconds(5),
        run: |engine| Box::pin(crate::payers::blik::check_due(engine)),
    },
    Chore {
        name: "BLIK aliases",
        trouble: |name| {
            Trouble::job(name, message!("BLIK mandates are not being kept up to date."))
        },
        every: TimeDelta::minutes(1),
        run: |engine| Box::pin(crate::payers::blik::refresh_stale(engine)),
    },
    Chore {
        name: "payments",
        trouble: |name| {
            Trouble::job(name, message!("One-off and first payments are not being followed."))
        },
        every: TimeDelta::seconds(5),
        run: |engine| Box::pin(crate::money::one_off::poll_due(engine)),
    },
    Chore {
        name: "clock set back",
        trouble: |name| {
            Trouble::job(
                name,
                message!("Charges that a wrong clock delayed are not being looked for."),
            )
        },
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(super::sweeps::undo_clock_lead(engine)),
    },
    Chore {
        name: "cards",
        trouble: |name| {
            Trouble::job(
                name,
                message!("Links for saving a card, and saved cards, are not being followed."),
            )
        },
        every: TimeDelta::seconds(2),
        run: |engine| Box::pin(crate::payers::cards::poll_due(engine)),
    },
    Chore {
        name: "callbacks",
        trouble: |name| Trouble::job(name, message!("Callbacks to your shop are not being sent.")),
        every: TimeDelta::seconds(1),
        run: |engine| Box::pin(crate::messages::callbacks::deliver_due(engine)),
    },
    Chore {
        name: "prune callbacks",
        trouble: |name| Trouble::job(name, message!("Clearing out old callbacks failed.")),
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(crate::messages::callbacks::prune(engine)),
    },
    Chore {
        name: "prune notifications",
        trouble: |name| Trouble::job(name, message!("Clearing out old notifications failed.")),
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(crate::collecting::notifications::prune(engine)),
    },
    Chore {
        name: "refunds",
        trouble: |name| {
            Trouble::job(name, message!("Refunds and chargebacks are not being followed."))
        },
        every: TimeDelta::seconds(30),
        run: |engine| Box::pin(crate::money::refunds::watch(engine)),
    },
    Chore {
        name: "mail",
        trouble: |name| Trouble::job(name, message!("E-mail to payers is not being sent.")),
        every: TimeDelta::seconds(10),
        run: |engine| Box::pin(crate::messages::mail::run(engine)),
    },
    Chore {
        name: "daily backup",
        trouble: |name| Trouble::job(name, message!("The daily backup failed.")),
        every: TimeDelta::minutes(10),
        run: |engine| Box::pin(backups::daily(engine)),
    },
    Chore {
        name: "log",
        trouble: |name| Trouble::job(name, message!("The log cannot be written.")),
        every: TimeDelta::hours(1),
        run: |engine| Box::pin(crate::upkeep::logging::check(engine)),
    },
];

/// A chore that fails takes nothing away from the charges that were made.
pub(super) async fn run_all(engine: &Engine) {
    for chore in CHORES {
        health::record(engine, chore.trouble(), &(chore.run)(engine.clone()).await);
    }
}

impl Chore {
    pub fn trouble(&self) -> Trouble {
        (self.trouble)(self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::waiting::health::{ChargingStatus, assess};
    use crate::{Error, Options};

    #[tokio::test]
    async fn each_chore_has_its_own_words_and_only_the_heartbeat_says_that_charging_fails() {
        let folder = tempfile::tempdir().unwrap();
        let options = Options::new(folder.path().join("data"), folder.path().join("state"));
        let (engine, mut titles) = (Engine::open(options).await.unwrap(), Vec::new());
        for chore in CHORES {
            health::record::<()>(&engine, chore.trouble(), &Err(Error::locked()));
            let health = assess(&engine).await;
            let [trouble] = &health.troubles[..] else { panic!("{health:?}") };
            assert!(!titles.contains(&trouble.title), "{trouble}");
            assert_eq!(health.charging == ChargingStatus::Working, chore.name != HEARTBEAT);
            titles.push(trouble.title.clone());
            health::record(&engine, chore.trouble(), &Ok(()));
        }
    }
}
