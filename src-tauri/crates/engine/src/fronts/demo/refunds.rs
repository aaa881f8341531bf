//! Money that went back in the demo's year.

use duebook_sandbox::Dispute;

use super::Demo;
use crate::Result;
use crate::money::refunds::{PaidTarget, RefundRequest};
use crate::subscriptions::Target;

#[derive(Clone, Copy)]
pub(super) enum Return {
    Whole,
    Part(&'static str),
    Disputed,
}

/// Acts on the subscription's latest payment.
pub(super) async fn act(demo: &Demo, subscription: String, what: Return) -> Result<()> {
    let iterations = demo.engine.show_subscription(Target { subscription }).await?.iterations;
    let mut attempts = iterations.into_iter().flat_map(|iteration| iteration.attempts);
    let Some(paid) = attempts.find(|it| it.status == duebook_billing::AttemptStatus::Correct)
    else {
        return Ok(());
    };
    let payment = paid.reference;
    let amount = match what {
        Return::Whole => None,
        Return::Part(amount) => Some(amount.to_owned()),
        Return::Disputed => {
            demo.world.sandbox.dispute(&paid.provider_id.unwrap_or_default(), Dispute::Open);
            return demo.engine.check_refunds(PaidTarget { payment }).await;
        }
    };
    demo.engine.refund(RefundRequest { payment, amount, already_returned: None }).await.map(drop)
}
