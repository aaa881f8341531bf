//! The made-up studio's Brooklyn branch, whose made-up members pay by card or ACH.

use chrono::{Days, TimeDelta, Utc};
use duebook_billing::Time;
use duebook_providers::ipospays::IposOptions;
use duebook_providers::{Provider, ProviderOptions};
use duebook_sandbox::IposResult::{Fail, Pay, Return};
use duebook_sandbox::{IposControl, IposResult};

use super::{Demo, accounts, payers};
use crate::Result;
use crate::accounts::AccountInput;
use crate::hosted::ipospays::{
    IposCustomer, IposPayer, IposScheduleInput, IposTermsInput, NewIposSubscription,
};
use crate::subscriptions::Target;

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

/// Lives through each member's time apart, since iPOSpays needs no pass of the engine.
pub(super) async fn play(demo: &Demo) -> Result<()> {
    let options = IposOptions { tpn: "100000000001".to_owned(), ..IposOptions::default() };
    let account = AccountInput {
        options: Some(ProviderOptions::Ipospays(options)),
        ..accounts::input(Provider::Ipospays)
    };
    demo.engine.add_account(account).await?;
    let today = demo.engine.now();
    for (index, (name, days_ago, offer, method, results)) in MEMBERS.into_iter().enumerate() {
        demo.set_clock(today - TimeDelta::days(days_ago));
        let reference = format!("BK{}", 201 + index);
        demo.world.sandbox.control_ipospays(&reference, IposControl::Script(results.to_vec()));
        let subscription = join(demo, reference, name, offer, method).await?;
        follow(demo, Target { subscription }, today).await?;
    }
    demo.set_clock(Utc::now());
    Ok(())
}

async fn join(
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

/// Syncs just after each payment, so that one which is returned is first seen as paid.
async fn follow(demo: &Demo, target: Target, today: Time) -> Result<()> {
    loop {
        let next = demo.engine.show_subscription(target.clone()).await?.upcoming.into_iter().next();
        let look = next.map(|it| it.due_at + TimeDelta::hours(1)).filter(|at| *at < today);
        demo.set_clock(look.unwrap_or(today));
        demo.engine.sync_subscription(target.clone()).await?;
        if look.is_none() {
            return Ok(());
        }
    }
}
