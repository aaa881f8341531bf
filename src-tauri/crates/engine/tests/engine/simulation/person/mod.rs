//! The merchant, who does anything the engine allows but tells the truth about the provider's portal.

mod attention;
mod refunds;
mod reservations;
mod subscriptions;

use duebook_engine::{ErrorCode, Result};
use serde_json::Value;

use super::world::World;

impl World {
    pub async fn go_to_work(&mut self) {
        if self.chance(70) {
            self.resume_charging().await;
        }
        self.tend_subscriptions().await;
        self.work_through_attention().await;
        self.tend_refunds().await;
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
            Err(error) if error.fields.iter().any(|it| it.field == "amount") => None,
            result => self.expect_no_surprise(name, result),
        }
    }

    fn expect_no_surprise(&self, name: &str, result: Result<Value>) -> Option<Value> {
        match &result {
            Ok(_) => self.count("actions by a person"),
            Err(error) if self.computer.disk_full && error.code == ErrorCode::Storage => {
                self.count("decisions that a full disk refused");
            }
            Err(error) => assert_eq!(error.code, ErrorCode::Refused, "{name}: {error}"),
        }
        result.ok()
    }
}
