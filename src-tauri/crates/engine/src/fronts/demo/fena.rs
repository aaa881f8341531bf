//! The made-up studio's London branch, whose made-up members pay by standing order.

use chrono::{Days, Months};
use duebook_billing::{Time, message};
use duebook_providers::Provider;
use duebook_sandbox::{Execution, OrderControl};
use serde::Deserialize;
use ts_rs::TS;

use super::{Demo, PlannedSync, accounts, payers};
use crate::accounts::AccountName;
use crate::subscriptions::hosted;
use crate::subscriptions::hosted::fena::{FenaTermsInput, NewFenaOrder};
use crate::{Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct DemoAuthorisation {
    pub subscription: String,
    pub approve: bool,
}

enum Fate {
    Draft,
    Unanswered,
    /// Authorised, with these results for its first payments.
    Runs(&'static [Execution]),
}

struct Member {
    name: &'static str,
    days_ago: i64,
    /// Description, amount, rhythm, number of payments and joining fee.
    plan: [&'static str; 5],
    fate: Fate,
}

const MONTHLY: [&str; 5] = ["Monthly pass", "45.00", "1 month", "", ""];
const WITH_FEE: [&str; 5] = ["Monthly pass", "45.00", "1 month", "", "20.00"];
const QUARTERLY: [&str; 5] = ["Quarterly pass", "120.00", "3 months", "", ""];
const COURSE: [&str; 5] = ["Teacher course, 4 instalments", "150.00", "1 month", "4", ""];
const MISSES: &[Execution] = &[Execution::Pay, Execution::Pay, Execution::Miss];
const PAYS_SHORT: &[Execution] = &[Execution::Pay, Execution::Short { amount_minor: 3000 }];

const MEMBERS: [Member; 8] = [
    Member { name: "Oliver Finch", days_ago: 340, plan: WITH_FEE, fate: Fate::Runs(&[]) },
    Member { name: "Amelia Wren", days_ago: 300, plan: QUARTERLY, fate: Fate::Runs(&[]) },
    Member { name: "Priya Swift", days_ago: 200, plan: COURSE, fate: Fate::Runs(&[]) },
    Member { name: "Harry Starling", days_ago: 88, plan: MONTHLY, fate: Fate::Runs(MISSES) },
    Member { name: "Isla Heron", days_ago: 58, plan: MONTHLY, fate: Fate::Runs(PAYS_SHORT) },
    Member {
        name: "Rhys Martin",
        days_ago: 26,
        plan: MONTHLY,
        fate: Fate::Runs(&[Execution::UnableToCheck]),
    },
    Member { name: "Freya Linnet", days_ago: 0, plan: WITH_FEE, fate: Fate::Unanswered },
    Member { name: "George Crane", days_ago: 0, plan: QUARTERLY, fate: Fate::Draft },
];

/// How many days before today each member joins.
pub(super) fn joinings() -> impl Iterator<Item = i64> {
    MEMBERS.iter().map(|member| member.days_ago)
}

/// Returns when to sync the order: each month, once the bank has had time to pay, and today.
pub(super) async fn join(demo: &Demo, index: usize, today: Time) -> Result<Vec<PlannedSync>> {
    let (member, reference) = (&MEMBERS[index], format!("yoga-{}", 101 + index));
    let (engine, account) = (&demo.engine, accounts::name(Provider::Fena));
    let first = engine.earliest_fena_date(AccountName { account: account.to_owned() }).await?;
    let [description, amount, every, count, initial_amount] = member.plan.map(str::to_owned);
    let order = NewFenaOrder {
        account: account.to_owned(),
        reference: reference.clone(),
        name: member.name.to_owned(),
        email: payers::email(member.name),
        description,
        draft: matches!(member.fate, Fate::Draft),
        checked_at_fena: false,
        terms: FenaTermsInput {
            amount,
            every,
            first_charge: first.to_string(),
            count,
            initial_amount,
        },
    };
    let subscription = engine.create_fena_order(order).await?;
    let Fate::Runs(results) = member.fate else { return Ok(Vec::new()) };
    demo.world.sandbox.control_order(&reference, OrderControl::Script(results.to_vec()));
    demo.answer(&DemoAuthorisation { subscription: subscription.clone(), approve: true }).await?;
    let looks = (0..).map(|months| first + Months::new(months) + Days::new(4));
    let looks = looks.map(|day| day.and_time(today.time()).and_utc());
    Ok(PlannedSync::until(today, looks, &subscription))
}

impl Demo {
    /// Plays the payer at the bank's page.
    pub async fn answer_order(&self, answer: DemoAuthorisation) -> Result<()> {
        self.answer(&answer).await?;
        self.world.save()
    }

    async fn answer(&self, answer: &DemoAuthorisation) -> Result<()> {
        let order = hosted::get(&self.engine, &answer.subscription).await?;
        let answered = self.world.sandbox.answer(order.linked_id()?, answer.approve);
        hosted::sync(&self.engine, &order).await?;
        let closed =
            || Error::refused(message!("This standing order does not wait for its payer."));
        (answered > 0).then_some(()).ok_or_else(closed)
    }
}
