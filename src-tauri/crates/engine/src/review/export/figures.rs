//! Exports of a report, and of the rows behind one of its figures.

use duebook_billing::Currency;

use super::sheet::Sheet;
use crate::base::cell::{Cell, Column};
use crate::review::reports::{CurrencyReport, ReportRequest, ReportRow, Selection, Total};
use crate::{Engine, Result};

const ROWS: &[Column<ReportRow>] = &[
    ("date", |it| Cell::Day(it.day)),
    ("amount", |it| Cell::Amount(it.amount_minor)),
    ("currency", |it| Cell::text(it.currency)),
    ("part", |it| Cell::text(&it.part)),
    ("name", |it| Cell::text(&it.name)),
    ("reference", |it| Cell::maybe_text(it.reference.as_ref())),
    ("description", |it| Cell::text(&it.description)),
    ("iteration", |it| Cell::maybe_count(it.iteration)),
    ("attempt", |it| Cell::maybe_count(it.attempt)),
    ("account", |it| Cell::text(&it.account)),
    ("provider_id", |it| Cell::maybe_text(it.provider_id.as_ref())),
];

pub(super) async fn write_rows(engine: &Engine, rows: &Selection, sheet: &mut Sheet) -> Result<()> {
    sheet.header(ROWS);
    engine.each_report_row(rows, |row| sheet.add(ROWS, &row)).await
}

/// One figure: a total, or a rate.
struct FigureRow {
    figure: &'static str,
    currency: Currency,
    rows: Selection,
    total: Option<(i64, i64)>,
    rate: Option<f64>,
}

const LINES: &[Column<FigureRow>] = &[
    ("figure", |it| Cell::text(it.figure)),
    ("part", |it| Cell::maybe_text(it.rows.part.as_ref())),
    ("account", |it| Cell::maybe_text(it.rows.account.as_ref())),
    ("from", |it| Cell::Day(it.rows.from)),
    ("to", |it| Cell::Day(it.rows.to)),
    ("currency", |it| Cell::text(it.currency)),
    ("amount", |it| it.total.map_or(Cell::Empty, |(amount, _)| Cell::Amount(amount))),
    ("count", |it| it.total.map_or(Cell::Empty, |(_, count)| Cell::Count(count))),
    ("rate", |it| it.rate.map_or(Cell::Empty, Cell::Rate)),
];

pub(super) async fn write_report(
    engine: &Engine,
    request: ReportRequest,
    sheet: &mut Sheet,
) -> Result<()> {
    sheet.header(LINES);
    let report = crate::review::reports::final_report(engine, request).await?;
    let _ = report.currencies.iter().flat_map(lines).try_for_each(|line| sheet.add(LINES, &line));
    Ok(())
}

fn lines(report: &CurrencyReport) -> Vec<FigureRow> {
    use std::slice::from_ref as one;
    let currency = report.currency;
    let of_accounts = |pick: fn(&crate::review::reports::AccountTotals) -> &Total| -> Vec<Total> {
        report.accounts.iter().map(|account| pick(account).clone()).collect()
    };
    let totals: [(&'static str, &[Total]); 22] = [
        ("collected", one(&report.collected)),
        ("recovered", one(&report.recovered)),
        ("refunded", one(&report.refunded)),
        ("written_off", one(&report.written_off)),
        ("forgiven", one(&report.forgiven)),
        ("paid_elsewhere", one(&report.paid_elsewhere)),
        ("outstanding", one(&report.outstanding)),
        ("outstanding_by_age", &report.outstanding_by_age),
        ("revenue_at_start", one(&report.revenue_at_start)),
        ("revenue_movement", &report.revenue_movements),
        ("revenue_at_end", one(&report.revenue_at_end)),
        ("first_attempted", one(&report.first_attempted)),
        ("first_failed", one(&report.first_failed)),
        ("later_paid", one(&report.later_paid)),
        ("failures_by_reason", &report.failures_by_reason),
        ("recovery_by_attempt", &report.recovery_by_attempt),
        ("forecast", one(&report.forecast)),
        ("forecast_by_week", &report.forecast_by_week),
        ("collected_by_account", &of_accounts(|it| &it.collected)),
        ("refunded_by_account", &of_accounts(|it| &it.refunded)),
        ("outstanding_by_account", &of_accounts(|it| &it.outstanding)),
        ("revenue_by_account", &of_accounts(|it| &it.revenue)),
    ];
    let rates = [
        ("failure_rate", report.failure_rate),
        ("recovery_rate", report.recovery_rate),
        ("voluntary_churn_rate", report.voluntary_churn_rate),
        ("failed_payment_churn_rate", report.failed_payment_churn_rate),
    ];
    let totals = totals.into_iter().flat_map(|(figure, totals)| {
        totals.iter().map(move |Total { amount_minor, count, rows }| FigureRow {
            figure,
            currency,
            rows: rows.clone(),
            total: Some((*amount_minor, *count)),
            rate: None,
        })
    });
    let rate = |(figure, rate)| FigureRow {
        figure,
        currency,
        rows: report.collected.rows.clone(),
        total: None,
        rate,
    };
    totals.chain(rates.map(rate)).collect()
}
