//! The real window, driven as a person would drive it.

mod accessibility;
mod accounts;
mod api;
mod attention;
mod background;
mod blik;
mod cards;
mod fena;
mod health;
mod hosted;
mod import;
mod ipospays;
mod language;
mod ledger;
mod month_end;
mod palette;
mod payers;
mod refunds;
mod restore;
mod screenshots;
mod shell;
mod shop;
mod subscription;
mod tour;

const DIALOG: &str = "[role=dialog]";
const TIMELINE: &str = "[aria-label=Timeline] > li";
