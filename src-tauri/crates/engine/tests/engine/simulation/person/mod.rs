//! The merchant, who does anything the engine allows but tells the truth about the provider's portal.

mod attention;
mod debts;
mod one_offs;
mod provider_run;
mod recording;
mod refunds;
mod reservations;
mod subscriptions;

use duebook_engine::{ErrorCode, Result};
use serde_json::Value;

use super::world::World;

/// The person fills these in well, yet the state of the books can make the engine refuse them.
const FIELDS_THAT_STATE_DECIDES: [&str; 4] = ["amount", "iteration", "subscription", "instrument"];

impl World {
    pub async fn go_to_work(&mut self) {
        if self.chance(70) {
            self.resume_charging().await;
        }
        self.tend_subscriptions().await;
        self.work_through_attention().await;
        self.keep_books().await;
        self.tend_refunds().await;
        self.tend_one_offs().await;
        if self.provider_runs_some {
            self.tend_provider_run().await;
        }
    }

    async fn keep_books(&mut self) {
        // The window lets the guard catch up before it shows any balance.
        if self.computer.restored && self.engine.restore_review(()).await.is_err() {
            return;
        }
        for _ in 0..self.errands(90) + self.errands(90) {
            match self.rng.u32(..12) {
                0..6 => self.record_payment().await,
                6 => self.undo_payment().await,
                7 => self.undo_write_off().await,
                8 => self.correct_price().await,
                9 | 10 => self.retry_while_stopped().await,
                _ => self.write_note().await,
            }
        }
    }

    /// Returns whether the engine allowed it.
    async fn command(&self, name: &str, input: Value) -> bool {
        self.expect_no_surprise(name, self.engine.dispatch(name, input).await).is_some()
    }

    /// A command that calls the provider, so the network may fail it and a crash cut it short.
    async fn request(&mut self, name: &'static str, input: Value) -> Option<Value> {
        let crash = self.chance(12).then(|| self.pick_early_crash());
        let engine = self.engine.clone();
        match self.run_or_crash(crash, async move { engine.dispatch(name, input).await }).await? {
            Err(error) if error.code == ErrorCode::Provider => None,
            Err(error) if error.code == ErrorCode::Restored && self.computer.restored => None,

            result => self.expect_no_surprise(name, result),
        }
    }

    fn expect_no_surprise(&self, name: &str, result: Result<Value>) -> Option<Value> {
        match &result {
            Ok(_) => self.count("actions by a person"),
            Err(error) if self.computer.disk_full && error.code == ErrorCode::Storage => {
                self.count("decisions that a full disk refused");
            }
            Err(error)
                if error
                    .fields
                    .iter()
                    .any(|it| FIELDS_THAT_STATE_DECIDES.contains(&&*it.field)) => {}
            Err(error) => assert_eq!(error.code, ErrorCode::Refused, "{name}: {error:?}"),
        }
        result.ok()
    }
}
