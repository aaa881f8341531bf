//! Amounts in replies, which the documents give in cents and their sample in dollars.
//!
//! `1.11` can only be dollars, but `10` may be either. A whole number is read only where all the
//! evidence agrees on its unit; otherwise it is left unread, never guessed.

use std::collections::BTreeSet;

use duebook_billing::words;

use super::MAX_AMOUNT_MINOR;

/// A unit borrowed from another field must give an amount within this factor of a known one. It
/// cannot then be that amount in the wrong unit.
const NEAR: i64 = 10;

words! {
    pub enum IposUnit { Cents = "cents", Dollars = "dollars" }
}

/// A positive number from a reply, in hundredths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Figure(pub i64);

type Evidence = BTreeSet<IposUnit>;

impl Figure {
    fn is_whole(self) -> bool {
        self.0 % 100 == 0
    }

    fn minor(self, unit: IposUnit) -> i64 {
        if unit == IposUnit::Cents && self.is_whole() { self.0 / 100 } else { self.0 }
    }

    /// The unit that the figure shows by its form, or by being one of the `known` amounts in just
    /// one unit.
    fn shows(self, known: &[i64]) -> Option<IposUnit> {
        match (known.contains(&(self.0 / 100)), known.contains(&self.0)) {
            _ if !self.is_whole() => Some(IposUnit::Dollars),
            (true, false) => Some(IposUnit::Cents),
            (false, true) => Some(IposUnit::Dollars),
            _ => None,
        }
    }

    /// As [`Self::shows`]. A price also has a limit.
    pub fn price_shows(self, known: &[i64]) -> Option<IposUnit> {
        self.shows(known).or((self.0 > MAX_AMOUNT_MINOR).then_some(IposUnit::Cents))
    }

    fn read(self, own: &Evidence, borrowed: &Evidence, known: &[i64]) -> Option<i64> {
        let only = |units: &Evidence| units.first().copied().filter(|_| units.len() == 1);
        let near = |minor: &i64| known.iter().any(|it| *minor < it * NEAR && *it < minor * NEAR);
        match own.is_empty() {
            _ if !self.is_whole() => Some(self.0),
            false => only(own).map(|unit| self.minor(unit)),
            true => only(borrowed).map(|unit| self.minor(unit)).filter(near),
        }
    }
}

/// What is known before a reply is read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clues<'a> {
    /// Amounts that the subscription has had, in minor units.
    pub known: &'a [i64],
    /// The unit of its price when that was last certain.
    pub seen: Option<IposUnit>,
    /// The unit that a person has stated, which overrides the rest.
    pub stated: Option<IposUnit>,
}

/// The price and the payments in minor units. The two are not assumed to share a unit.
pub fn read(
    price: Option<Figure>,
    payments: &[Option<Figure>],
    Clues { known, seen, stated }: Clues,
) -> (Option<i64>, Vec<Option<i64>>) {
    if let Some(unit) = stated {
        let minor = |figure: &Option<Figure>| figure.map(|it| it.minor(unit));
        return (minor(&price), payments.iter().map(minor).collect());
    }
    let of_payments = |known: &[i64]| -> Evidence {
        payments.iter().flatten().filter_map(|it| it.shows(known)).collect()
    };
    let of_price: Evidence =
        price.and_then(|it| it.price_shows(known)).into_iter().chain(seen).collect();
    let price = price.and_then(|it| it.read(&of_price, &of_payments(known), known));
    let known: Vec<i64> = known.iter().copied().chain(price).collect();
    let mut own = of_payments(&known);
    // A price whose unit is in doubt may have changed a hundredfold, so payments that match a known
    // amount prove nothing.
    if of_price.len() > 1 && price.is_none() {
        own.extend(&of_price);
    }
    (price, payments.iter().map(|it| (*it)?.read(&own, &of_price, &known)).collect())
}
