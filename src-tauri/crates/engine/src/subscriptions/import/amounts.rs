//! Amounts as people write them: `1 234,50 zł`, `$1,234.50`.

use duebook_billing::{Currency, Message, decimal_amount, message};

use super::DecimalMark;

/// A currency's code or sign.
pub(super) fn currency(text: &str) -> Option<Currency> {
    match text.trim().to_lowercase().trim_end_matches('.') {
        "zł" | "zl" | "złoty" | "złotych" => Some(Currency::Pln),
        "₾" | "lari" | "ლარი" => Some(Currency::Gel),
        "$" | "us$" => Some(Currency::Usd),
        "€" | "euro" => Some(Currency::Eur),
        "£" => Some(Currency::Gbp),
        code => Currency::ALL.iter().copied().find(|it| it.as_str().eq_ignore_ascii_case(code)),
    }
}

/// Takes off a currency that stands before or after the number.
pub(super) fn split(text: &str) -> (&str, Option<Currency>) {
    let digit = |c: char| c.is_ascii_digit();
    let Some((first, last)) = text.find(digit).zip(text.rfind(digit)) else { return (text, None) };
    match (&text[..first], &text[last + 1..]) {
        // The point in `$.50` is the number's. Taking it for the sign's would make that 50 dollars.
        (sign, _) if sign.ends_with('.') => (text, None),
        ("", sign) | (sign, "") if !sign.is_empty() => match currency(sign) {
            Some(currency) => (&text[first..=last], Some(currency)),
            None => (text, None),
        },
        _ => (text, None),
    }
}

impl DecimalMark {
    fn of(character: char) -> Option<Self> {
        match character {
            '.' => Some(Self::Point),
            ',' => Some(Self::Comma),
            _ => None,
        }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// What a number shows of how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Whole,
    /// `49,90`
    Decimal(DecimalMark),
    /// `1.234,50` or `1.234.567`: this is the decimal mark, and the other one groups thousands.
    Grouped(DecimalMark),
    /// `1.234`: this mark could be either.
    Doubtful(DecimalMark),
}

pub(super) fn shape(number: &str) -> Shape {
    let mut marks = number.char_indices().filter_map(|(at, c)| Some((at, DecimalMark::of(c)?)));
    let Some((at, last)) = marks.next_back() else { return Shape::Whole };
    let (before, after) = (&number[..at], &number[at + 1..]);
    let could_group = digits(before) && before.len() <= 3 && !before.starts_with('0');
    match marks.next_back() {
        Some((_, earlier)) if earlier == last => Shape::Grouped(last.other()),
        Some(_) => Shape::Grouped(last),
        None if could_group && digits(after) && after.len() == 3 => Shape::Doubtful(last),
        None => Shape::Decimal(last),
    }
}

pub(super) fn digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Writes a number as forms do. `mark` decides only a doubtful one. What is no number is left as
/// it is, for the form's rules to refuse.
pub(super) fn respell(number: &str, mark: Option<DecimalMark>) -> Result<String, Message> {
    if let Some(exact) = from_float(number) {
        return Ok(exact);
    }
    let too_fine = || message!("“{value}” has more than two decimals.", value = number);
    let mark = match shape(number) {
        Shape::Whole => DecimalMark::Point,
        Shape::Decimal(mark) | Shape::Grouped(mark) => mark,
        Shape::Doubtful(written) if mark == Some(written.other()) => written.other(),
        // Even `1.000`: taking it for 1 would be too costly a mistake.
        Shape::Doubtful(_) => return Err(too_fine()),
    };
    let is_mark = |c: char| DecimalMark::of(c) == Some(mark);
    let (whole, fraction) = number.split_once(is_mark).unwrap_or((number, "0"));
    let groups: Vec<&str> =
        whole.split([' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '.', ',']).collect();
    let in_threes = groups.len() == 1
        || (groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3));
    if !in_threes || !groups.iter().all(|group| digits(group)) || !digits(fraction) {
        return Ok(number.to_owned());
    }
    match fraction.trim_end_matches('0') {
        cents if cents.len() <= 2 => Ok(format!("{}.{cents:0<2}", groups.concat())),
        _ => Err(too_fine()),
    }
}

/// What a program prints for a float: `89.90000000000001`, or `8.990E+01` with every cent written.
fn from_float(number: &str) -> Option<String> {
    let (whole, rest) = number.split_once(['.', ','])?;
    let (fraction, exponent) = rest.split_once("E+").or_else(|| rest.split_once("e+")).unzip();
    let (fraction, shift) = (fraction.unwrap_or(rest), exponent.unwrap_or("0").parse::<u8>().ok()?);
    let shift = usize::from(shift);
    if !digits(whole) || !digits(fraction) || fraction.len() < shift + 2 {
        return None;
    }
    let (cents, beyond) = fraction.split_at(shift + 2);
    let minor: i64 = format!("{whole}{cents}").parse().ok()?;
    let exact = exponent.is_some() && beyond.bytes().all(|digit| digit == b'0');
    let minor = match beyond.get(..6) {
        Some("999999") => minor.checked_add(1)?,
        Some("000000") => minor,
        _ if exact => minor,
        _ => return None,
    };
    Some(decimal_amount(minor))
}
