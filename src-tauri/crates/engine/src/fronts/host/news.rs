//! How a desktop notification words what has come to need a person.

use std::collections::BTreeSet;

use duebook_billing::{Message, message};

use crate::waiting::kind::NeedKind;
use crate::waiting::problems::awaiting_payers_title;
use crate::waiting::query::{Item, NamedItem};

const NAMES_SHOWN: usize = 3;
const MAX_NAME_CHARS: usize = 40;

fn line(item: Item, names: &str) -> Option<Message> {
    Some(match item.kind {
        // Its trouble is told instead, which has the cause.
        NeedKind::Account => return None,
        NeedKind::PaidTwice => message!("Paid twice: {names}", names = names),
        NeedKind::Unknown | NeedKind::UnknownPayment => {
            message!("Result unknown: {names}", names = names)
        }
        NeedKind::Reversed => message!("Payment taken back: {names}", names = names),
        NeedKind::Short => message!("Paid only in part: {names}", names = names),
        NeedKind::Unreported => message!("No word from the provider: {names}", names = names),
        NeedKind::ReservationEnding => {
            message!("Reservation about to lapse: {names}", names = names)
        }
        NeedKind::Reserved => message!("Reserved, to take or release: {names}", names = names),
        NeedKind::Held => message!("Held for your approval: {names}", names = names),
        NeedKind::Waiting => message!("Declined, with no retry planned: {names}", names = names),
        NeedKind::Unpaid => message!("Left unpaid: {names}", names = names),
        NeedKind::Stopped | NeedKind::Unusable | NeedKind::Rejected => {
            message!("Cannot be charged: {names}", names = names)
        }
        NeedKind::Refund => message!("Refund or chargeback to review: {names}", names = names),
        NeedKind::Resumable => {
            message!("Debt settled, to resume or cancel: {names}", names = names)
        }
        NeedKind::StrayPayment => message!("Ended with money left over: {names}", names = names),
        NeedKind::Duplicate => message!("May have been entered twice: {names}", names = names),
        NeedKind::Foreseen => message!("Payment method to check: {names}", names = names),
        NeedKind::AwaitingPayers => awaiting_payers_title(item.position.other),
        NeedKind::Retrying => message!("Declined, to be retried: {names}", names = names),
    })
}

/// `Ann, Bob, Cy +4`. A name can neither start a line of its own nor fill the notification.
fn list(names: &BTreeSet<&str>) -> String {
    let short = |name: &&str| {
        let mut short: String = name.chars().take(MAX_NAME_CHARS).collect();
        if short.len() < name.len() {
            short.push('…');
        }
        short.replace(|it: char| it.is_control() || it.is_whitespace(), " ")
    };
    let shown = names.iter().take(NAMES_SHOWN).map(short).collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(NAMES_SHOWN) {
        0 => shown,
        more => format!("{shown} +{more}"),
    }
}

/// One line for each run of items that are worded alike.
pub(super) fn lines<'a>(news: impl Iterator<Item = &'a NamedItem>) -> Vec<Message> {
    let news: Vec<&NamedItem> = news.collect();
    let alike = |a: &&NamedItem, b: &&NamedItem| {
        a.item.kind == b.item.kind || line(a.item, "") == line(b.item, "")
    };
    let group_line = |group: &[&NamedItem]| {
        line(group.first()?.item, &list(&group.iter().map(|it| it.name.as_str()).collect()))
    };
    news.chunk_by(alike).filter_map(group_line).collect()
}
