//! Paging and searching, on books long enough for each way of finding a page.

use std::collections::HashSet;
use std::path::PathBuf;

use duebook_sandbox::Decline;
use serde_json::{Value, json};

use crate::mishaps::DUE;
use crate::support::{Shop, iteration, target};

const SUBSCRIPTIONS: &str = "list_subscriptions";

impl Shop {
    /// Payers share seven names, subscriptions three amounts and five dates, so every sort has ties.
    pub fn many_rows(&self, account: &str, count: usize, first_day: usize) -> PathBuf {
        let currency = if account == "tbc" { "GEL" } else { "PLN" };
        let row = |n: usize| {
            let (name, amount, day) = (n % 7, 10 + n % 3, first_day + n % 5);
            format!(
                "{account}-{n:05},Payer {name},p{n}@made-up.example,{amount},{currency},1 month,\
                 2027-01-{day:02},card_token,card-of-{account}-{n:05}\n"
            )
        };
        let header =
            "reference,name,email,amount,currency,every,first_charge,instrument_type,instrument";
        let path = self.folder.path().join("many.csv");
        std::fs::write(&path, format!("{header}\n{}", String::from_iter((0..count).map(row))))
            .unwrap();
        path
    }

    pub async fn import_many(&self, account: &str, count: usize, first_day: usize) {
        let path = self.many_rows(account, count, first_day);
        self.ask(
            "import_subscriptions",
            json!({ "account": account, "path": path, "dry_run": false }),
        )
        .await;
    }

    /// From the input's cursor to the end.
    async fn all_pages(&self, command: &str, mut input: Value) -> Vec<Value> {
        let mut items = Vec::new();
        loop {
            let mut page = self.ask(command, input.clone()).await;
            items.append(page["items"].as_array_mut().unwrap());
            input["cursor"] = page["next"].take();
            if input["cursor"].is_null() {
                return items;
            }
        }
    }

    async fn found(&self, command: &str, search: &str) -> Vec<String> {
        let items = self.all_pages(command, json!({ "search": search })).await;
        let reference = |it: &Value| text(it.get("subject").unwrap_or(it), "reference");
        items.iter().map(reference).collect()
    }
}

fn text(item: &Value, field: &str) -> String {
    item[field].as_str().unwrap_or_default().to_owned()
}

fn distinct(items: &[Value], pointer: &str) -> usize {
    items.iter().map(|it| it.pointer(pointer).unwrap().to_string()).collect::<HashSet<_>>().len()
}

#[tokio::test]
async fn every_sort_pages_through_ties_with_each_row_once() {
    let shop = Shop::open().await;
    shop.import_many("tpay", 2100, 15).await;
    shop.import_many("tbc", 150, 15).await;
    // A paused one wakes with no charge to make, and a canceled one never does.
    for n in 0..60 {
        shop.engine.pause_subscription(target(&format!("tpay-{n:05}"))).await.unwrap();
        shop.engine.cancel_subscription(target(&format!("tbc-{n:05}"))).await.unwrap();
    }
    let key = |sort: &str, it: &Value| match sort {
        "name" => format!("{} {}", text(it, "name"), text(it, "email")),
        "amount" => format!("{} {}", text(it, "currency"), it["amount_minor"]),
        "next_charge" => text(it, "next_charge_at"),
        _ => text(it, "reference").replace("tbc", "z"),
    };
    let filters = [
        (json!({}), 2250),
        (json!({ "search": "tpay", "status": "active" }), 2040),
        (json!({ "account": "TBC" }), 150),
    ];
    for (mut input, count) in filters {
        for (sort, descending) in ["name", "amount", "next_charge", "created"]
            .into_iter()
            .flat_map(|sort| [(sort, false), (sort, true)])
        {
            (input["sort"], input["descending"]) = (json!(sort), json!(descending));
            let items = shop.all_pages(SUBSCRIPTIONS, input.clone()).await;
            assert_eq!((items.len(), distinct(&items, "/id")), (count, count), "{input}");
            let keys: Vec<String> = items.iter().map(|it| key(sort, it)).collect();
            let in_order = |a: &String, b: &String| {
                b.is_empty() || !a.is_empty() && (a == b || (a > b) == descending)
            };
            assert!(keys.is_sorted_by(in_order), "{input}");
        }
        assert_eq!(shop.ask(SUBSCRIPTIONS, input).await["total"], count);
    }
    for (command, search, count) in [
        ("list_payers", "", 2100),
        ("list_payers", "p1", 1111),
        ("list_instruments", "", 2250),
        ("list_instruments", "payer", 2250),
        ("list_instruments", "p14", 122),
        ("list_events", "made-up", 2370),
        ("list_events", "tbc-", 210),
    ] {
        let items = shop.all_pages(command, json!({ "search": search })).await;
        assert_eq!((items.len(), distinct(&items, "/id")), (count, count), "{command} {search}");
    }
}

#[tokio::test]
async fn a_change_above_the_cursor_neither_repeats_nor_skips_a_row() {
    let shop = Shop::open().await;
    shop.import_many("tbc", 130, 11).await;
    // Two kinds need attention, so the second page starts inside one and goes on to the other.
    for n in 0..130 {
        let decline = if n < 115 { Decline::Expired } else { Decline::InsufficientFunds };
        shop.decline(&format!("tbc-{n:05}"), decline, 1);
    }
    shop.run_at(DUE).await;
    let failures = json!({
        "figure": "failures", "from": "2027-01-01", "to": "2027-01-31", "currency": "GEL",
    });
    let mut lists = [
        (SUBSCRIPTIONS, json!({ "status": "active" }), "/id"),
        ("list_attention", json!({}), "/subscription/id"),
        ("list_payers", json!({}), "/id"),
        ("list_instruments", json!({}), "/id"),
        ("report_rows", json!({ "rows": failures }), "/subscription"),
    ]
    .map(|(command, input, id)| (command, input, id, Vec::new()));
    for (command, input, _, items) in &mut lists {
        let first = shop.ask(command, input.clone()).await;
        assert_eq!(first["total"], 130, "{command}");
        input["cursor"] = first["next"].clone();
        items.clone_from(first["items"].as_array().unwrap());
    }

    shop.engine.write_off(iteration("tbc-00000", 1)).await.unwrap();
    shop.engine.cancel_subscription(target("tbc-00000")).await.unwrap();
    for name in ["Abel", "Adam"] {
        shop.subscribe("tbc", name, json!({ "name": name })).await;
    }
    for (command, input, id, mut items) in lists {
        items.extend(shop.all_pages(command, input).await);
        assert_eq!((items.len(), distinct(&items, id)), (130, 130), "{command}");
    }
    let refused = shop.engine.dispatch(SUBSCRIPTIONS, json!({ "cursor": "3" })).await.unwrap_err();
    assert_eq!(refused.fields[0].field, "cursor");
}

#[tokio::test]
async fn a_search_finds_parts_of_words_and_takes_its_text_literally() {
    let shop = Shop::open().await;
    for (reference, name, description) in [
        ("A-1", "Łukasz Żak", "Gym \"Plus\" NEAR home"),
        ("B-2", "ნინო ბერიძე", "50% off [x] a*b"),
        ("C-3", "Anna Nowak", "Pool"),
    ] {
        let fields = json!({ "name": name, "description": description, "email": "p@q.example" });
        shop.subscribe("tbc", reference, fields).await;
    }
    for (search, expected) in [
        ("lukasz", "A-1"),
        ("UKAS żak", "A-1"),
        ("ბერიძე", "B-2"),
        ("ნი", "B-2"),
        ("ak", "C-3 A-1"),
        ("ak pool", "C-3"),
        ("anna -3", "C-3"),
        ("anna lukasz", ""),
        ("\"plus\"", "A-1"),
        ("\"", "A-1"),
        ("NEAR", "A-1"),
        ("anna OR lukasz", ""),
        ("words:anna", ""),
        ("ann*", ""),
        ("*", "B-2"),
        ("[x]", "B-2"),
        ("[", "B-2"),
        ("?", ""),
        ("%", "B-2"),
    ] {
        assert_eq!(shop.found(SUBSCRIPTIONS, search).await.join(" "), expected, "{search}");
    }
}

#[tokio::test]
async fn the_list_follows_edits_and_erasing_leaves_nothing_in_the_index() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "kept", json!({})).await;
    shop.subscribe("tbc", "gone", json!({ "name": "Olga ~q~", "description": "~z~" })).await;
    let payer = shop.show("gone").await.payer;
    let edit = json!({ "payer": payer, "name": "Olga ~j~", "email": "o@made-up.example" });
    shop.ask("edit_payer", edit).await;
    shop.ask("change_amount", json!({ "subscription": "gone", "amount": "1" })).await;
    assert_eq!(
        shop.ask(SUBSCRIPTIONS, json!({ "sort": "amount" })).await["items"][0]["reference"],
        "gone"
    );
    assert_eq!(shop.found(SUBSCRIPTIONS, "~q~").await, [""; 0]);
    assert_eq!(shop.found(SUBSCRIPTIONS, "~j~ ~z~").await, ["gone"]);

    shop.engine.cancel_subscription(target("gone")).await.unwrap();
    shop.ask("erase_payer", json!({ "payer": payer })).await;
    assert_eq!(shop.found(SUBSCRIPTIONS, "olga").await, [""; 0]);
    assert_eq!(shop.found(SUBSCRIPTIONS, "gone").await, ["gone"]);
    // The index stores a trigram without what it shares with the one before, so look for their ends.
    let index = "SELECT count(*) FROM listing_search_data
                 WHERE instr(block, CAST('q~' AS BLOB)) OR instr(block, CAST('j~' AS BLOB))
                    OR instr(block, CAST('z~' AS BLOB))";
    let mut database = crate::mishaps::connect(&shop.database_file()).await;
    assert_eq!(sqlx::query_scalar::<_, i64>(index).fetch_one(&mut database).await.unwrap(), 0);
    let payers = shop.all_pages("list_payers", json!({})).await;
    assert_eq!((payers.len(), &payers[1]["id"]), (2, &json!(payer)), "the erased come last");
    shop.assert_sound().await;
}

#[tokio::test]
async fn the_event_log_finds_a_word_in_the_payer_the_operator_or_the_event() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "first", json!({ "name": "Łucja Paused" })).await;
    shop.subscribe("tbc", "second", json!({})).await;
    shop.decline("second", Decline::InsufficientFunds, 1);
    shop.run_at(DUE).await;
    shop.engine.pause_subscription(target("second")).await.unwrap();
    for (search, expected) in [
        ("lucja", "first first first"),
        ("lucja paid", "first"),
        ("paused", "second first first first"),
        ("paused second", "second"),
        ("funds", "second"),
        ("failed", "second"),
        ("created", "second first"),
        ("created lucja", "first"),
        ("created paid", ""),
        ("TESTER second", "second second"),
        ("cj", "first first first"),
        ("l_cja", ""),
        ("%", ""),
    ] {
        assert_eq!(shop.found("list_events", search).await.join(" "), expected, "{search}");
    }
}

#[tokio::test]
async fn a_search_stops_counting_at_ten_thousand_and_says_so() {
    let shop = Shop::open().await;
    shop.import_many("tbc", 10_001, 15).await;
    for command in [SUBSCRIPTIONS, "list_payers", "list_instruments"] {
        for (search, total, more) in
            [("", 10_001, None), ("payer", 10_000, Some(true)), ("p10000@", 1, None)]
        {
            let page = shop.ask(command, json!({ "search": search })).await;
            assert_eq!(
                (&page["total"], page["more"].as_bool()),
                (&json!(total), more),
                "{command}"
            );
        }
    }
}

#[tokio::test]
async fn a_large_import_leaves_every_index_whether_it_ends_well_or_not() {
    let shop = Shop::open().await;
    let indexes = async || {
        let query =
            "SELECT sql FROM sqlite_schema WHERE type = 'index' AND sql NOT NULL ORDER BY 1";
        let mut database = crate::mishaps::connect(&shop.database_file()).await;
        sqlx::query_scalar::<_, String>(query).fetch_all(&mut database).await.unwrap()
    };
    let before = indexes().await;
    let path = shop.many_rows("tbc", 20_000, 15);
    let import = json!({ "account": "tbc", "path": path, "dry_run": false });

    shop.tamper(
        "CREATE TRIGGER fails BEFORE INSERT ON subscriptions WHEN NEW.reference = 'tbc-01500'
         BEGIN SELECT RAISE(ABORT, 'no room'); END",
    )
    .await;
    shop.engine.dispatch("import_subscriptions", import.clone()).await.unwrap_err();
    assert_eq!(shop.ask(SUBSCRIPTIONS, json!({})).await["total"], 0);
    assert_eq!(indexes().await, before);

    shop.tamper("DROP TRIGGER fails").await;
    shop.ask("import_subscriptions", import).await;
    assert_eq!(indexes().await, before);
    let first = shop.ask(SUBSCRIPTIONS, json!({ "sort": "name" })).await;
    assert_eq!((&first["total"], &first["items"][0]["name"]), (&json!(20_000), &json!("Payer 0")));
}
