//! The real window, driven as a person would drive it.

mod accounts;
mod attention;
mod hosted;
mod cards;
mod import;
mod refunds;
mod ipospays;
mod restore;
mod screenshots;
mod shell;
mod shop;
mod subscription;
