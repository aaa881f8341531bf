//! The made-up studio's Brooklyn branch, whose made-up members pay by card or ACH.

use chrono::{Days, TimeDelta};
use duebook_billing::Time;
use duebook_providers::ipospays::IposOptions;
use duebook_providers::{Provider, ProviderOptions};
use duebook_sandbox::IposResult::{Fail, Pay, Return};
use duebook_sandbox::{IposControl, IposResult};

use super::{Demo, PlannedSync, accounts, payers};
use crate::Result;
use crate::accounts::AccountInput;
use crate::subscriptions::hosted;
use crate::subscriptions::hosted::ipospays::{
    IposCustomer, IposPayer, IposScheduleInput, IposTermsInput, NewIposSubscription,
};

/// Places in each sandbox customer's list.
const CARD: usize = 0;
const BANK: usize = 2;

/// Description, amount, frequency and number of payments.
type Offer = [&'static str; 4];

const MONTHLY: Offer = ["Monthly pass", "89.00", "MONTHLY", ""];
const TWICE_MONTHLY: Offer = ["Private lessons", "62.50", "BI_MONTHLY", ""];
const QUARTERLY: Offer = ["Quarterly pass", "240.00", "QUARTERLY", ""];
const COURSE: Offer = ["Beginners’ course, 6 instalments", "35.00", "BI_WEEKLY", "6"];

/// Name, days since joining, offer, method, and the results of the first payments.
const MEMBERS: [(&str, i64, Offer, usize, &[IposResult]); 6] = [
    ("Maya Alder", 330, MONTHLY, CARD, &[]),
    ("Daniel Birch", 290, QUARTERLY, BANK, &[]),
    ("Sofia Cedar", 190, COURSE, CARD, &[]),
    ("Marcus Elm", 120, TWICE_MONTHLY, BANK, &[]),
    ("Grace Hawthorn", 76, MONTHLY, BANK, &[Pay, Pay, Return { after_days: 4 }]),
    ("Ethan Maple", 40, MONTHLY, CARD, &[Pay, Fail]),
];

pub(super) fn account() -> AccountInput {
    let options = IposOptions { tpn: "100000000001".to_owned(), ..IposOptions::default() };
    AccountInput {
        options: Some(ProviderOptions::Ipospays(options)),
        ..accounts::input(Provider::Ipospays)
    }
}

/// How many days before today each member joins.
pub(super) fn joinings() -> impl Iterator<Item = i64> {
    MEMBERS.iter().map(|(_, days_ago, ..)| *days_ago)
}

/// Returns when to sync: just after each payment, so that one which is returned is first seen as
/// paid, and today.
pub(super) async fn join(demo: &Demo, index: usize, today: Time) -> Result<Vec<PlannedSync>> {
    let ((name, _, offer, method, results), reference) =
        (MEMBERS[index], format!("BK{}", 201 + index));
    demo.world.sandbox.control_ipospays(&reference, IposControl::Script(results.to_vec()));
    let subscription = subscribe(demo, reference, name, offer, method).await?;
    let dates = hosted::get(&demo.engine, &subscription).await?.record.state.upcoming();
    Ok(PlannedSync::until(
        today,
        dates.map(|(_, due_at)| due_at + TimeDelta::hours(1)),
        &subscription,
    ))
}

async fn subscribe(
    demo: &Demo,
    reference: String,
    name: &str,
    offer: Offer,
    method: usize,
) -> Result<String> {
    let account = accounts::name(Provider::Ipospays).to_owned();
    let customer_id = format!("MADEUP{reference}");
    let customer = IposCustomer { account: account.clone(), customer_id: customer_id.clone() };
    let method = demo.engine.list_ipospays_methods(customer).await?.swap_remove(method).key;
    let [description, amount, recurring_frequency, end_value] = offer.map(str::to_owned);
    let schedule = IposScheduleInput {
        recurring_frequency,
        start_date: (demo.engine.now().date_naive() + Days::new(2)).to_string(),
        preferred_day: "TUESDAY".to_owned(),
        day_1: "1".to_owned(),
        day_2: "15".to_owned(),
        end_criteria: if end_value.is_empty() { "NEVER" } else { "COUNT" }.to_owned(),
        end_value,
        ..Default::default()
    };
    let (reference_id, sec_code) = (reference.clone(), String::new());
    let terms = IposTermsInput { customer_id, method, sec_code, amount, reference_id, schedule };
    let email = payers::email(name);
    let payer = IposPayer { reference, name: name.to_owned(), email, description };
    demo.engine.create_ipospays_subscription(NewIposSubscription { account, payer, terms }).await
}
