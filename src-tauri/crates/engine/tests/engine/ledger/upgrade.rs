//! Money that was kept in flags and notes becomes payments.

use super::*;
use crate::upgrades::shop_upgraded_from;

#[tokio::test]
async fn each_flag_becomes_the_sums_that_it_stood_for() {
    let shop = shop_upgraded_from(16, include_str!("flagged_money.sql")).await;
    assert_eq!(shop.balance("a").await, [1500, 700, 4000 + 4499]);
    let iterations = shop.show("a").await.iterations.into_iter().rev();
    let iterations: Vec<_> =
        iterations.map(|it| (it.paid_minor, it.overpaid_minor, it.note)).collect();
    let paid: Vec<_> = iterations.iter().map(|it| (it.0, it.1)).collect();
    let rest = [(4500, 0), (4500, 4000), (4500, 0), (4500, 4499), (4500, 0), (4500, 0), (0, 0)];
    assert_eq!((&paid[..2], &paid[2..]), (&[(3000, 0), (3000, 0)][..], &rest[..]));
    assert_eq!(iterations[2].2, "Paid at the desk");
    assert_eq!(shop.ask("list_attention", json!({"kind": "paid_twice"})).await["total"], 2);
    let figures = ["written_off", "forgiven", "paid_elsewhere"];
    assert_eq!(shop.figures("2026-12-31", figures).await, [820 + 1500, 4500, 4500]);
    let ticket = shop.ask("show_received", json!({"payment": "TICKET"})).await;
    assert_eq!((&ticket["handled_minor"], &ticket["method"]), (&json!(2000), &json!("blik")));
}
