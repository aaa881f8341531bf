//! Money that goes back to a payer, and how a provider's records explain ours.

use chrono::TimeDelta;

use crate::time::back_off;
use crate::{Message, Time, message, words};

/// How long a refund whose reply was lost may take to show at the provider.
const LOST_FOR: TimeDelta = TimeDelta::hours(1);
/// How long one that the provider accepted may take to show.
const UNSEEN_FOR: TimeDelta = TimeDelta::days(3);
/// The code of a refund that the provider accepted and then did not show.
const ACCEPTED: &str = "accepted";
const FIRST_CHECK_DELAY: TimeDelta = TimeDelta::seconds(30);
const MAX_CHECK_DELAY: TimeDelta = TimeDelta::hours(6);

words! {
    pub enum RefundStatus {
        /// Being sent, or accepted and not paid out yet. A chargeback that is still disputed.
        Pending = "pending",
        Done = "done",
        /// No money went back.
        Failed = "failed",
        Unknown = "unknown",
    }
}

words! {
    pub enum RefundKind { Refund = "refund", Chargeback = "chargeback" }
}

/// A refund or chargeback as its provider lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReturnedItem {
    pub id: String,
    pub kind: RefundKind,
    pub amount_minor: i64,
    pub status: RefundStatus,
    /// The provider's own status.
    pub code: Option<String>,
    pub ended_at: Option<Time>,
}

/// What a provider says has gone back from one payment. It gives either items or a total.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Returned {
    /// Zero if the provider does not show it as paid.
    pub paid_minor: i64,
    pub items: Vec<ReturnedItem>,
    pub total_minor: i64,
    /// A refund that is not in the total yet is under way.
    pub busy: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refund {
    /// From 1 within its payment.
    pub number: u32,
    pub kind: RefundKind,
    pub status: RefundStatus,
    pub amount_minor: i64,
    /// What had gone back when a person asked for it. `None` if it was found at the provider.
    pub asked_after_minor: Option<i64>,
    pub started_at: Time,
    pub finished_at: Option<Time>,
    /// Committed, with no reply recorded yet.
    pub sending: bool,
    /// The refund's own id, never its payment's.
    pub provider_id: Option<String>,
    pub code: Option<String>,
    pub note: Option<Message>,
    /// No person has seen this chargeback or late failure yet.
    pub unreviewed: bool,
    pub check_at: Option<Time>,
    pub checks: u32,
}

impl Refund {
    /// A refund that must be committed and then sent.
    pub fn new(number: u32, amount_minor: i64, returned_minor: i64, now: Time) -> Self {
        Self {
            number,
            kind: RefundKind::Refund,
            status: RefundStatus::Pending,
            amount_minor,
            asked_after_minor: Some(returned_minor),
            started_at: now,
            finished_at: None,
            sending: true,
            provider_id: None,
            code: None,
            note: None,
            unreviewed: false,
            check_at: None,
            checks: 0,
        }
    }

    pub fn unsettled(&self) -> bool {
        matches!(self.status, RefundStatus::Pending | RefundStatus::Unknown)
    }

    /// Whether the provider's records may not include it yet.
    pub fn in_flight(&self) -> bool {
        self.unsettled() && self.provider_id.is_none()
    }

    /// Sets the status. A refund that is still unsettled is asked about at once.
    pub fn set(&mut self, status: RefundStatus, note: Option<Message>, now: Time) {
        self.status = status;
        self.note = note;
        self.sending = false;
        self.finished_at = (!self.unsettled()).then_some(now);
        self.check_at = self.unsettled().then_some(now);
    }

    /// Plans the next question to the provider, after one that has just been put.
    pub fn checked(&mut self, now: Time) {
        if self.unsettled() && !self.sending {
            self.check_at = Some(now + back_off(FIRST_CHECK_DELAY, self.checks, MAX_CHECK_DELAY));
            self.checks += 1;
        }
    }

    fn follow(&mut self, item: &ReturnedItem, now: Time) {
        let is_new = self.provider_id.replace(item.id.clone()).is_none();
        // An answer that was slow to arrive must not reopen a refund.
        let stale = !is_new
            && !self.unsettled()
            && item.status == RefundStatus::Pending
            && self.kind == RefundKind::Refund;
        if stale {
            return;
        }
        self.code.clone_from(&item.code);
        if self.status != item.status {
            self.set(item.status, None, item.ended_at.map_or(now, |at| at.min(now)));
            self.unreviewed |= self.kind == RefundKind::Chargeback
                || item.status == RefundStatus::Failed && self.asked_after_minor.is_some();
        }
    }
}

/// What has gone back, or may have.
pub fn returned_minor(refunds: &[Refund]) -> i64 {
    refunds.iter().filter(|it| it.status != RefundStatus::Failed).map(|it| it.amount_minor).sum()
}

impl Returned {
    /// Brings a payment's refunds in line with this answer, which was asked for at `asked_at`.
    /// Those made elsewhere are added. It changes nothing while one is being sent.
    pub fn reconcile(&self, refunds: &mut Vec<Refund>, asked_at: Time, now: Time) {
        if refunds.iter().any(|it| it.sending) {
            return;
        }
        // Failed items are matched last, so that a new refund is never taken for an old failure of
        // the same amount.
        let (failed, standing): (Vec<_>, Vec<_>) =
            self.items.iter().partition(|item| item.status == RefundStatus::Failed);
        for item in standing.into_iter().chain(failed) {
            let index = place(refunds, item)
                .unwrap_or_else(|| add_found(refunds, item.kind, item.amount_minor, now));
            refunds[index].follow(item, now);
        }
        self.explain_total(refunds, now);
        for refund in refunds.iter_mut() {
            if refund.in_flight() && !self.busy {
                give_up_if_unseen(refund, asked_at, now);
            }
            refund.checked(now);
        }
    }

    fn explain_total(&self, refunds: &mut Vec<Refund>, now: Time) {
        let known =
            refunds.iter().filter(|it| it.status != RefundStatus::Failed && !it.in_flight());
        let known: i64 = known.map(|it| it.amount_minor).sum();
        let mut more = self.total_minor.min(self.paid_minor) - known;
        if let Some(ours) = refunds.iter_mut().find(|it| it.in_flight() && it.amount_minor <= more)
        {
            ours.set(RefundStatus::Done, None, now);
            more -= ours.amount_minor;
        }
        if more > 0 {
            let index = add_found(refunds, RefundKind::Refund, more, now);
            refunds[index].set(RefundStatus::Done, None, now);
        }
    }
}

/// Finds the refund that a listed item stands for: by its id, or else one of its amount that has no
/// id yet.
fn place(refunds: &[Refund], item: &ReturnedItem) -> Option<usize> {
    let alike = |it: &Refund| {
        it.provider_id.is_none()
            && (it.kind, it.amount_minor) == (item.kind, item.amount_minor)
            && it.status != RefundStatus::Failed
    };
    let by_id = refunds.iter().position(|it| it.provider_id.as_ref() == Some(&item.id));
    by_id.or_else(|| refunds.iter().position(alike))
}

fn add_found(refunds: &mut Vec<Refund>, kind: RefundKind, amount_minor: i64, now: Time) -> usize {
    let number = refunds.last().map_or(1, |last| last.number + 1);
    refunds.push(Refund {
        kind,
        asked_after_minor: None,
        sending: false,
        unreviewed: kind == RefundKind::Chargeback,
        ..Refund::new(number, amount_minor, 0, now)
    });
    refunds.len() - 1
}

fn give_up_if_unseen(refund: &mut Refund, asked_at: Time, now: Time) {
    let waited = asked_at - refund.started_at;
    match refund.status {
        RefundStatus::Pending if waited >= UNSEEN_FOR => {
            let note = message!("The provider accepted it, but does not show it.");
            refund.set(RefundStatus::Unknown, Some(note), now);
            refund.code = Some(ACCEPTED.to_owned());
        }
        // The provider accepted this refund and then did not show it, so a person decides.
        RefundStatus::Unknown if waited >= LOST_FOR && refund.code.as_deref() != Some(ACCEPTED) => {
            let note = message!("The provider shows that it was not made.");
            refund.set(RefundStatus::Failed, Some(note), now);
            refund.unreviewed = true;
        }
        _ => {}
    }
}
