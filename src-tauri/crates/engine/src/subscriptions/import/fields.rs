//! What a column can hold, and the headings by which it is known.

use std::collections::HashMap;
use std::sync::LazyLock;

use duebook_billing::{Currency, words};

use super::amounts;
use super::words::plain;

words! {
    pub enum ImportField {
        Reference = "reference",
        Name = "name",
        FirstName = "first_name",
        LastName = "last_name",
        Email = "email",
        Description = "description",
        Amount = "amount",
        Currency = "currency",
        Quantity = "quantity",
        Every = "every",
        EveryCount = "every_count",
        FirstCharge = "first_charge",
        NextCharge = "next_charge",
        PeriodStart = "period_start",
        Count = "count",
        EndDate = "end_date",
        InstrumentType = "instrument_type",
        Instrument = "instrument",
        BlikModel = "blik_model",
        RetryIntervals = "retry_intervals",
        KeepBilling = "keep_billing",
        PreAuthorise = "pre_authorise",
        StatementText = "statement_text",
        Status = "status",
        CancelAtPeriodEnd = "cancel_at_period_end",
        CanceledAt = "canceled_at",
        Timezone = "timezone",
        Runner = "runner",
        Account = "account",
        Id = "id",
        UnpaidCharges = "unpaid_charges",
        Credit = "credit",
    }
}

words! {
    /// The program that wrote the file.
    pub enum ImportLayout {
        Plain = "plain",
        Duebook = "duebook",
        Stripe = "stripe",
        WooCommerce = "woocommerce",
    }
}

use ImportField as F;

/// Longer text is no heading.
const MAX_HEADING_BYTES: usize = 100;

/// Other headings for each field, besides its own name. Written as [`plain`] leaves them, English
/// before Polish.
#[rustfmt::skip]
const ALIASES: &[(F, &str)] = &[
    (F::Reference, "ref|subscription id|subscription number|contract number|\
        referencja|identyfikator|numer|nr|numer umowy|nr umowy|numer subskrypcji|nr subskrypcji|\
        id subskrypcji|numer referencyjny|nr referencyjny|sygnatura"),
    (F::Name, "full name|payer|payer name|customer|customer name|client|client name|\
        imie i nazwisko|nazwisko i imie|imie nazwisko|platnik|klient|nazwa klienta|nazwa platnika|\
        nazwa|kontrahent"),
    (F::FirstName, "given name|imie"),
    (F::LastName, "surname|nazwisko"),
    (F::Email, "mail|email address|payer email|customer email|adres email|adres mailowy|email klienta"),
    (F::Description, "opis|tytul|tytul platnosci"),
    (F::Amount, "price|kwota|cena|kwota brutto|cena brutto|oplata|skladka"),
    (F::Currency, "waluta"),
    (F::Quantity, "qty"),
    (F::Every, "interval|frequency|billing period|billing cycle|schedule|\
        co ile|okres|cykl|czestotliwosc|interwal|okres rozliczeniowy|harmonogram"),
    (F::EveryCount, "interval count"),
    (F::FirstCharge, "start|start date|first payment|first charge date|first payment date|\
        pierwsza platnosc|pierwsze obciazenie|data pierwszej platnosci|data pierwszego obciazenia|\
        data rozpoczecia|data startu|poczatek|data od"),
    (F::NextCharge, "next payment|next charge date|next payment date|next billing date|\
        nastepna platnosc|nastepne obciazenie|kolejna platnosc|data nastepnej platnosci|\
        data nastepnego obciazenia|data kolejnej platnosci"),
    (F::Count, "charges left|payments left|remaining payments|\
        liczba platnosci|liczba obciazen|liczba rat|pozostale platnosci|pozostale raty"),
    (F::EndDate, "end|ends on|data zakonczenia|data konca|data koncowa|koniec|data do"),
    (F::InstrumentType, "token type|typ instrumentu|rodzaj instrumentu|typ tokenu|metoda platnosci"),
    (F::Instrument, "token|card token|rec id|token karty|alias blik"),
    (F::BlikModel, "model blik"),
    (F::RetryIntervals, "retries|ponowienia|odstepy ponowien"),
    (F::PreAuthorise, "pre authorize|preautoryzacja"),
    (F::StatementText, "tekst na wyciagu"),
    (F::Status, "subscription status|stan|status subskrypcji"),
    (F::CanceledAt, "cancelled at|data anulowania|data rezygnacji"),
    (F::Timezone, "strefa czasowa"),
];

/// Where two headings have one field, the earlier is taken.
const STRIPE: &[(&str, F)] = &[
    ("id", F::Reference),
    ("customername", F::Name),
    ("customeremail", F::Email),
    ("product", F::Description),
    ("plan", F::Description),
    ("interval", F::Every),
    ("intervalcount", F::EveryCount),
    ("startdate", F::FirstCharge),
    ("currentperiodstart", F::PeriodStart),
    ("currentperiodend", F::NextCharge),
];

const WOOCOMMERCE: &[(&str, F)] = &[
    ("subscriptionid", F::Reference),
    ("subscriptionstatus", F::Status),
    ("billingfirstname", F::FirstName),
    ("billinglastname", F::LastName),
    ("billingemail", F::Email),
    ("ordertotal", F::Amount),
    ("ordercurrency", F::Currency),
    ("billingperiod", F::Every),
    ("billinginterval", F::EveryCount),
    ("startdate", F::FirstCharge),
    ("nextpaymentdate", F::NextCharge),
];

struct KnownHeading {
    words: String,
    field: F,
    /// It is the field's own name, which wins over an alias.
    own: bool,
}

/// Every known heading, keyed by its words run together.
static KNOWN: LazyLock<HashMap<String, KnownHeading>> = LazyLock::new(|| {
    let own = F::ALL.iter().map(|field| KnownHeading {
        words: plain(field.as_str()),
        field: *field,
        own: true,
    });
    let aliases = ALIASES.iter().flat_map(|(field, names)| {
        names.split('|').map(|name| KnownHeading {
            words: name.to_owned(),
            field: *field,
            own: false,
        })
    });
    aliases.chain(own).map(|known| (known.words.replace(' ', ""), known)).collect()
});

/// A heading without its case, accents and punctuation.
pub(super) struct Heading {
    words: String,
    pub key: String,
    /// The heading ended in `(UTC)`.
    pub utc: bool,
    /// The currency that the heading ended in, like `(PLN)`.
    pub currency: Option<Currency>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = if text.len() > MAX_HEADING_BYTES { "" } else { text };
        let bracketed = text.strip_suffix([')', ']']).and_then(|it| it.rsplit_once(['(', '[']));
        let (name, unit) = bracketed.unwrap_or((text, ""));
        let (utc, currency) = (unit.eq_ignore_ascii_case("utc"), amounts::currency(unit));
        let words = plain(if utc || currency.is_some() { name } else { text });
        Self { key: words.replace(' ', ""), words, utc, currency }
    }

    /// The field, and its rank against other columns that could hold it: the lowest wins.
    pub fn guess(&self, layout: ImportLayout) -> Option<(F, usize)> {
        let table = match layout {
            ImportLayout::Stripe => STRIPE,
            ImportLayout::WooCommerce => WOOCOMMERCE,
            ImportLayout::Plain | ImportLayout::Duebook => &[],
        };
        if let Some(place) = table.iter().position(|(key, _)| *key == self.key) {
            return Some((table[place].1, place + 1));
        }
        let known = KNOWN.get(&self.key).filter(|known| known.own || table.is_empty())?;
        // Anybody's file may have an account column, with a bank account in it, or a credit
        // column that counts classes.
        let meant =
            !matches!(known.field, F::Account | F::Credit) || layout == ImportLayout::Duebook;
        meant.then_some((known.field, usize::from(!known.own)))
    }

    /// The wanted field whose heading this one nearly is, or includes.
    pub fn resembles(&self, wanted: impl Fn(F) -> bool) -> Option<F> {
        let spaced = format!(" {} ", self.words);
        let distance = |key: &str, known: &KnownHeading| {
            let edits = strsim::osa_distance(key, &self.key);
            let misspelt = key.len() >= 5 && edits <= 1 + usize::from(key.len() >= 8);
            let included = key.len() >= 5 && spaced.contains(&format!(" {} ", known.words));
            (misspelt || included).then_some((edits, known.field))
        };
        let candidates = KNOWN.iter().filter(|(_, known)| wanted(known.field));
        candidates.filter_map(|(key, known)| distance(key, known)).min().map(|(_, field)| field)
    }
}

pub(super) fn is_heading(text: &str) -> bool {
    let key = Heading::new(text).key;
    KNOWN.contains_key(&key) || STRIPE.iter().chain(WOOCOMMERCE).any(|(known, _)| *known == key)
}

impl ImportLayout {
    pub(super) fn of(headings: &[Heading]) -> Self {
        let has = |keys: &[&str]| keys.iter().all(|key| headings.iter().any(|it| it.key == *key));
        if has(&["currentperiodend", "interval"]) {
            Self::Stripe
        } else if has(&["billingperiod", "billinginterval", "ordertotal"]) {
            Self::WooCommerce
        } else if has(&["reference", "status", "runner", "account", "id"]) {
            Self::Duebook
        } else {
            Self::Plain
        }
    }

    /// Whether another billing program wrote the file: its times are in UTC, and its tokens belong
    /// to another provider.
    pub(super) fn is_foreign(self) -> bool {
        matches!(self, Self::Stripe | Self::WooCommerce)
    }
}
