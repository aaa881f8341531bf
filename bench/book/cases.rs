//! What each screen asks of the engine.

use chrono::{Datelike, Days, Months, NaiveDate};
use duebook_engine::Host;
use serde_json::{Value, json};

use crate::Result;

/// How many pages on a deep page is, if the list is that long.
const DEEP: usize = 500;

pub struct Case {
    pub name: String,
    pub command: &'static str,
    /// Taken in turn.
    pub inputs: Vec<Value>,
}

struct Cases<'a> {
    host: &'a Host,
    all: Vec<Case>,
}

pub async fn all(host: &Host, subscriptions: u32, today: NaiveDate) -> Result<Vec<Case>> {
    let mut cases = Cases { host, all: Vec::new() };
    cases.subscriptions().await?;
    cases.search();
    cases.one_subscription(subscriptions);
    cases.attention(today).await?;
    cases.other_lists().await?;
    cases.reports(today).await?;
    Ok(cases.all)
}

impl Cases<'_> {
    fn add(&mut self, name: &str, command: &'static str, input: Value) {
        self.all.push(Case { name: name.to_owned(), command, inputs: vec![input] });
    }

    /// The first page, and a deep one.
    async fn paged(&mut self, name: &str, command: &'static str, mut input: Value) -> Result {
        self.add(name, command, input.clone());
        let mut page = 1;
        while page < DEEP {
            let next = self.host.dispatch(command, input.clone()).await?["next"].take();
            if next.is_null() {
                break;
            }
            (input["cursor"], page) = (next, page + 1);
        }
        self.add(&format!("{name}, page {page}"), command, input);
        Ok(())
    }

    async fn subscriptions(&mut self) -> Result {
        let list = "list_subscriptions";
        for sort in ["name", "amount", "next_charge", "created"] {
            let name = format!("Subscriptions by {}", sort.replace('_', " "));
            self.paged(&name, list, json!({ "sort": sort })).await?;
            let descending = json!({ "sort": sort, "descending": true });
            self.add(&format!("{name}, descending"), list, descending);
        }
        for (name, filter) in [
            ("active", json!({ "status": "active" })),
            ("paused", json!({ "status": "paused" })),
            ("of one account", json!({ "account": "school" })),
            ("canceled, by next charge", json!({ "status": "canceled", "sort": "next_charge" })),
            ("of one account, by amount", json!({ "account": "gym", "sort": "amount" })),
            ("of one payer", json!({ "payer": 1, "sort": "created" })),
        ] {
            self.add(&format!("Subscriptions {name}"), list, filter);
        }
        Ok(())
    }

    fn search(&mut self) {
        let words =
            ["M-000777", "lukasz zajac", "zofia", "ბერიძე", "example", "a", "qx", "77", "nobody"];
        for search in words {
            let input = json!({ "search": search });
            self.add(&format!("Search `{search}`"), "list_subscriptions", input);
        }
        for (name, input) in [
            ("`premium`, by amount", json!({ "search": "premium", "sort": "amount" })),
            ("`shvili`, by next charge", json!({ "search": "shvili", "sort": "next_charge" })),
            ("`post`, paused", json!({ "search": "post", "status": "paused" })),
        ] {
            self.add(&format!("Search {name}"), "list_subscriptions", input);
        }
        for (screen, command) in [
            ("payers", "list_payers"),
            ("cards", "list_instruments"),
            ("Needs attention", "list_attention"),
            ("events", "list_events"),
            ("payments", "list_received"),
        ] {
            for search in ["nobody", "lukasz zajac", "post"] {
                let input = json!({ "search": search, "blik": false });
                self.add(&format!("Search {screen} for `{search}`"), command, input);
            }
        }
        for search in ["TR-0A1B2", "TR-", "zofia", "M-000777"] {
            let input = json!({ "search": search });
            self.add(&format!("Search payments for `{search}`"), "list_received", input);
        }
        for search in ["M-000777", "failed", "written_off"] {
            let input = json!({ "search": search });
            self.add(&format!("Search events for `{search}`"), "list_events", input);
        }
    }

    fn one_subscription(&mut self, count: u32) {
        let spread = (0..97).map(|it| format!("M-{:06}", 1 + it * (count / 97)));
        let inputs: Vec<Value> = spread.map(|it| json!({ "subscription": it })).collect();
        for (name, command) in [
            ("Timeline", "show_subscription"),
            ("A subscription's history", "subscription_history"),
            ("A subscription's refunds", "subscription_refunds"),
        ] {
            self.all.push(Case { name: name.to_owned(), command, inputs: inputs.clone() });
        }
    }

    async fn attention(&mut self, today: NaiveDate) -> Result {
        self.add("Needs attention's counts", "attention_summary", Value::Null);
        self.add("Unknown payments", "list_payments", json!({ "status": "unknown" }));
        self.add("Refunds to review", "list_refunds", json!({ "needs_attention": true }));
        self.paged("Needs attention", "list_attention", json!({})).await?;
        for (name, filter) in [
            ("kind", json!({ "kind": "retrying" })),
            ("account", json!({ "account": "pool" })),
            ("reason", json!({ "reason": "payer rejected" })),
            ("month", json!({ "from": today - Months::new(1), "to": today })),
            ("review", json!({ "reviewed": false })),
        ] {
            self.add(&format!("Needs attention by {name}"), "list_attention", filter);
        }
        Ok(())
    }

    async fn other_lists(&mut self) -> Result {
        for (name, command, input) in [
            ("Payers", "list_payers", json!({})),
            ("Cards", "list_instruments", json!({ "blik": false })),
            ("BLIK aliases", "list_instruments", json!({ "blik": true })),
            ("Payments", "list_received", json!({})),
            ("Payments of one account", "list_received", json!({ "account": "school" })),
            ("One-off payments", "list_payments", json!({})),
            ("Outbox", "list_mail", json!({})),
            ("Events", "list_events", json!({})),
            ("Events by people", "list_events", json!({ "by_people": true })),
        ] {
            self.paged(name, command, input).await?;
        }
        for (name, command) in [
            ("A payer", "show_payer"),
            ("A payer's instruments", "list_instruments"),
            ("A payer's payments", "list_received"),
        ] {
            self.add(name, command, json!({ "payer": 1 }));
        }
        Ok(())
    }

    async fn reports(&mut self, today: NaiveDate) -> Result {
        let month = today - Days::new(today.day0().into());
        let year = today - Months::new(12);
        self.add("Overview", "overview", Value::Null);
        for (name, input) in [
            ("last month", json!({ "from": month - Months::new(1), "to": month - Days::new(1) })),
            ("a year", json!({ "from": year, "to": today })),
            ("a year, one account", json!({ "from": year, "to": today, "account": "club" })),
            ("the year before", json!({ "from": year - Months::new(12), "to": year })),
        ] {
            self.add(&format!("Report of {name}"), "report", input);
        }
        let rows = |figure: &str, part: Option<&str>| {
            let rows = json!({
                "figure": figure, "part": part, "from": year, "to": today, "currency": "PLN",
            });
            json!({ "rows": rows })
        };
        self.paged("Rows of Collected", "report_rows", rows("collected", None)).await?;
        self.add("Rows of Outstanding", "report_rows", rows("outstanding", None));
        self.add("Rows of Revenue", "report_rows", rows("revenue", None));
        self.add("Rows paid at attempt 12", "report_rows", rows("later_paid", Some("12")));
        Ok(())
    }
}
