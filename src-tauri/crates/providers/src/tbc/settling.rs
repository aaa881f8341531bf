//! Completing and releasing a reservation, and refunding. One `cancel` call does the last two.

use async_trait::async_trait;
use duebook_billing::{Returned, Standing, message};
use serde::Serialize;

use super::client::confirmed;
use super::wire::Details;
use super::{TbcClient, mapping};
use crate::json::Amount;
use crate::reply::Reply;
use crate::{Fault, PaymentState, RefundLists, Refunder, Reserver};

#[derive(Serialize)]
struct Request {
    #[serde(skip_serializing_if = "Option::is_none")]
    amount: Option<Amount>,
}

impl TbcClient {
    async fn act(&self, id: &str, action: &str, amount: Option<i64>) -> Result<Reply, Fault> {
        let body = Request { amount: amount.map(Amount) };
        let reply = self.session.post(&["payments", id, action], &body).await?;
        confirmed(&reply).map(|()| reply)
    }
}

#[async_trait]
impl Refunder for TbcClient {
    async fn refund(&self, payment: &str, amount_minor: i64, whole: bool) -> Result<(), Fault> {
        self.act(payment, "cancel", (!whole).then_some(amount_minor)).await.map(drop)
    }

    async fn returned(&self, payment: &str) -> Result<Option<Returned>, Fault> {
        self.read_as(payment, returned).await
    }

    fn lists(&self) -> Option<&dyn RefundLists> {
        None
    }
}

#[async_trait]
impl Reserver for TbcClient {
    async fn standing(&self, payment: &str) -> Result<Standing, Fault> {
        let unknown = || Standing::Unclear(message!("The provider shows no record of it."));
        Ok(self.read_as(payment, standing).await?.unwrap_or_else(unknown))
    }

    async fn complete(&self, payment: &str, amount_minor: i64) -> Result<Standing, Fault> {
        let reply = self.act(payment, "completion", Some(amount_minor)).await?;
        // Anything short of a confirmed amount is left for the next read to explain.
        Ok(match reply.parse().as_ref().and_then(standing) {
            Some(collected @ Standing::Collected(_)) => collected,
            _ => Standing::Processing,
        })
    }

    async fn release(&self, payment: &str) -> Result<(), Fault> {
        self.act(payment, "cancel", None).await.map(drop)
    }
}

/// `None` if the reply does not say how much was returned.
fn returned(details: &Details) -> Option<Returned> {
    let paid = mapping::payment(details)?.state == PaymentState::Paid;
    let (status, amount) = (&details.status, details.amount.minor());
    let confirmed = details.confirmed_amount.minor().filter(|minor| *minor > 0).or(amount)?;
    let total_minor = match details.returned_amount.minor() {
        _ if !paid => 0,
        _ if status.is("returned") => confirmed,
        // It may be the part of a reservation that was not completed.
        Some(minor) if status.is("succeeded") && amount == Some(confirmed + minor) => 0,
        Some(minor) => minor,
        None if status.is("succeeded") => 0,
        None => return None,
    };
    Some(Returned {
        paid_minor: if paid { confirmed } else { 0 },
        items: Vec::new(),
        total_minor,
        busy: status.is("cancelpaymentprocessing"),
    })
}

fn standing(details: &Details) -> Option<Standing> {
    Some(match mapping::payment(details)?.state {
        PaymentState::Paid => match details.confirmed_amount.minor().filter(|minor| *minor > 0) {
            Some(minor) => Standing::Collected(minor),
            None => Standing::Unclear(message!("The provider does not say how much was taken.")),
        },
        PaymentState::Waiting if details.status.is("waitingconfirm") => Standing::Reserved,
        PaymentState::Waiting => Standing::Processing,
        PaymentState::Canceled => Standing::Ended,
        PaymentState::Ambiguous(_) => return None,
        PaymentState::Declined(decline) => Standing::Declined(decline),
        PaymentState::Unrecognised(status) => Standing::Unclear(message!(
            "The provider answered “{status}”, which does not say whether it was paid.",
            status = status
        )),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn details(status: &str, confirmed: u32, returned: u32) -> Details {
        let body = format!(
            r#"{{"status":"{status}","preAuth":true,"amount":10,"confirmedAmount":{confirmed},"returnedAmount":{returned}}}"#
        );
        serde_json::from_str(&body).unwrap()
    }

    #[test]
    fn only_a_confirmed_amount_is_money() {
        for (status, confirmed, expected) in [
            ("Created", 0, Standing::Processing),
            ("Processing", 0, Standing::Processing),
            ("WaitingConfirm", 0, Standing::Reserved),
            ("PaymentCompletionProcessing", 7, Standing::Processing),
            ("Succeeded", 7, Standing::Collected(700)),
            ("PartialReturned", 7, Standing::Collected(700)),
            ("CancelPaymentProcessing", 7, Standing::Collected(700)),
            ("CancelPaymentProcessing", 0, Standing::Processing),
            ("Returned", 7, Standing::Collected(700)),
            ("Returned", 0, Standing::Ended),
            ("Expired", 0, Standing::Ended),
        ] {
            assert_eq!(standing(&details(status, confirmed, 0)), Some(expected), "{status}");
        }
        assert!(matches!(standing(&details("Failed", 0, 0)), Some(Standing::Declined(_))));
        assert!(matches!(standing(&details("Novel", 7, 0)), Some(Standing::Unclear(_))));
    }

    #[test]
    fn the_released_part_of_a_reservation_is_no_refund() {
        let total = |details| returned(&details).unwrap().total_minor;
        assert_eq!(total(details("Succeeded", 7, 3)), 0);
        assert_eq!(total(details("PartialReturned", 7, 3)), 300);
        assert_eq!(total(details("Returned", 0, 10)), 0);
    }
}
