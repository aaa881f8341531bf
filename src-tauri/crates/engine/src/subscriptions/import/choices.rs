//! What a file cannot say for itself, and how a person is asked.

use std::collections::BTreeMap;

use duebook_billing::{Currency, Message, words};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::ImportField;

words! {
    pub enum TextEncoding {
        Utf8 = "utf-8",
        Windows1250 = "windows-1250",
        Iso88592 = "iso-8859-2",
        Windows1252 = "windows-1252",
        Windows1251 = "windows-1251",
    }
}

words! {
    pub enum DateOrder { DayFirst = "dmy", MonthFirst = "mdy" }
}

words! {
    pub enum DecimalMark { Point = "point", Comma = "comma" }
}

words! {
    /// What two references are that look alike, as `007` and `7`, and share a payer or instrument.
    pub enum SimilarReferences { Same = "same", Separate = "separate" }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
#[ts(optional_fields)]
pub struct ImportChoices {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<TextEncoding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal_mark: Option<DecimalMark>,
    /// For rows that name none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<Currency>,
    /// Whose rows to take from an export of several accounts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_account: Option<String>,
    /// The file is meant to have no column of tokens.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub without_instruments: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub similar_references: Option<SimilarReferences>,
    /// What each column holds, by its heading. No field means that it is ignored.
    pub columns: BTreeMap<String, Option<ImportField>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ImportQuestion {
    pub message: Message,
    pub answers: Vec<ImportAnswer>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ImportAnswer {
    pub label: Message,
    /// To be added to the choices made so far.
    pub choices: ImportChoices,
}

impl ImportAnswer {
    pub(super) fn new(label: Message, choose: impl FnOnce(&mut ImportChoices)) -> Self {
        let mut choices = ImportChoices::default();
        choose(&mut choices);
        Self { label, choices }
    }
}
