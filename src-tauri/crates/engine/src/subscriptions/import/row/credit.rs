//! What a row has paid ahead. It comes along as a recorded payment.

use duebook_billing::{Currency, Message, message, parse_decimal};

use super::{Cells, Reader};
use crate::subscriptions::import::source::Kind;
use crate::subscriptions::import::table::Row;
use crate::subscriptions::import::{ImportField as F, amounts, words};

impl Reader {
    pub fn has_credit(&self, row: &Row) -> bool {
        self.credit_minor(row) != Ok(0)
    }

    fn credit_minor(&self, row: &Row) -> Result<i64, Message> {
        let (number, _) = amounts::split(row.text(F::Credit));
        match row.kind(F::Credit) {
            _ if words::is_nothing(number) => Ok(0),
            Kind::Text => parse_decimal(&amounts::respell(number, self.settled.decimal_mark)?),
            Kind::Number | Kind::Date => parse_decimal(number),
        }
    }
}

impl Cells<'_> {
    pub(super) fn credit_minor(&mut self, named: Currency) -> i64 {
        let credit = match amounts::split(self.row.text(F::Credit)).1 {
            Some(signed) if signed != named => Err(message!(
                "The amount is in {signed}, but the row's currency is {named}.",
                signed = signed,
                named = named
            )),
            _ => self.reader.credit_minor(self.row),
        };
        self.or_refuse(F::Credit, credit).unwrap_or_default()
    }
}
