//! `duebook-cli`, as scripts and people use it.

mod accounts;
mod attention;
mod card_cap;
mod check;
mod decisions;
mod fena;
mod health;
mod hosted;
mod import;
mod ipospays;
mod kills;
mod ledger;
mod listing;
mod refunds;
mod release;
mod run;
mod serve;
#[cfg(target_os = "linux")]
mod serve_set_up;
mod storage;
mod tpay;
mod usage;
mod walk_through;
