//! How a payment's status follows from what the provider says. No I/O.

use chrono::TimeDelta;
use duebook_billing::{AttemptStatus, Finding, Message, Outcome, Reason, Time, back_off, message};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use crate::store::Columns;

const FIRST_CHECK_DELAY: TimeDelta = TimeDelta::seconds(5);
const MAX_CHECK_DELAY: TimeDelta = TimeDelta::minutes(15);
const MAX_WATCH_DELAY: TimeDelta = TimeDelta::days(1);
/// How long after its deadline the provider is still asked about it.
const WATCH_PERIOD: TimeDelta = TimeDelta::days(90);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Progress {
    pub status: AttemptStatus,
    pub deadline: Time,
    pub finished_at: Option<Time>,
    pub reason: Option<Reason>,
    pub code: Option<String>,
    pub note: Option<Message>,
    pub provider_id: Option<String>,
    pub link: Option<String>,
    pub payable: bool,
    pub check_at: Option<Time>,
    pub checks: u32,
}

impl Progress {
    pub fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            status: row.parsed("status")?,
            deadline: row.time("deadline")?,
            finished_at: row.maybe_time("finished_at")?,
            reason: row.maybe_parsed("reason")?,
            code: row.try_get("code")?,
            note: row.maybe_json("note")?,
            provider_id: row.try_get("provider_id")?,
            link: row.try_get("link")?,
            payable: row.try_get("payable")?,
            check_at: row.maybe_time("check_at")?,
            checks: row.try_get("checks")?,
        })
    }

    pub fn unsettled(&self) -> bool {
        matches!(self.status, AttemptStatus::Pending | AttemptStatus::Unknown)
    }

    /// A payment always counts, however late. Any other news changes only an unsettled one.
    pub fn apply(&mut self, finding: Finding, now: Time) {
        if self.status == AttemptStatus::Correct {
            return;
        }
        self.provider_id = self.provider_id.take().or(finding.provider_id);
        self.payable = finding.payable;
        let in_time = now < self.deadline;
        match finding.outcome {
            Outcome::Paid => self.set(AttemptStatus::Correct, None, now),
            _ if !self.unsettled() => {}
            // On the provider's page the payer can try again.
            Outcome::Declined(_) if in_time && self.payable && self.link.is_some() => {}
            Outcome::Declined(decline) => {
                self.set(AttemptStatus::Failed, None, now);
                (self.reason, self.code) = (Some(decline.reason), Some(decline.code));
            }
            Outcome::Waiting if in_time => self.set(AttemptStatus::Pending, None, now),
            Outcome::Waiting => {
                let note = message!("The provider has not given a final result.");
                self.set(AttemptStatus::Unknown, Some(note), now);
            }
            Outcome::Unknown(note) => self.set(AttemptStatus::Unknown, Some(note), now),
            Outcome::Lapsed => {
                let note = message!("The provider shows that it was not paid.");
                self.set(AttemptStatus::Canceled, Some(note), now);
            }
            Outcome::NotCharged(note) | Outcome::Refused(note) => {
                self.set(AttemptStatus::Canceled, Some(note), now);
            }
        }
        self.plan_check(finding.askable, now);
    }

    /// The provider could not be asked, which says nothing about the money.
    pub fn postpone(&mut self, problem: Message, now: Time) {
        let overdue = now >= self.deadline || self.provider_id.is_none();
        if self.status == AttemptStatus::Pending && overdue {
            self.set(AttemptStatus::Unknown, Some(problem), now);
        }
        self.plan_check(true, now);
    }

    fn set(&mut self, status: AttemptStatus, note: Option<Message>, now: Time) {
        if self.status != status {
            (self.status, self.note, self.checks) = (status, note, 0);
            (self.reason, self.code) = (None, None);
            self.finished_at = (!self.unsettled()).then_some(now);
            self.payable &= status != AttemptStatus::Correct;
        }
    }

    fn plan_check(&mut self, askable: bool, now: Time) {
        let most = if self.unsettled() { MAX_CHECK_DELAY } else { MAX_WATCH_DELAY };
        let at = now + back_off(FIRST_CHECK_DELAY, self.checks, most);
        let at = if self.unsettled() && now < self.deadline { at.min(self.deadline) } else { at };
        let open = (self.unsettled() || self.payable) && now < self.deadline + WATCH_PERIOD;
        self.check_at = (askable && open).then_some(at);
        self.checks += 1;
    }
}
