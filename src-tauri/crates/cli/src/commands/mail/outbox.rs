//! `mail list`.

use duebook_billing::Time;
use duebook_engine::mail::{MailFilter, MailKind, MailRow, MailStatus};
use serde::Serialize;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::time;
use crate::pages;
use crate::table::{Column, Table};

/// Scripts depend on these field names.
#[derive(Serialize)]
struct MailJson {
    id: String,
    kind: MailKind,
    name: String,
    status: MailStatus,
    changed_at: Time,
    send_at: Option<Time>,
    note: Option<String>,
}

const COLUMNS: &[Column<MailJson>] = &[
    Column::left("ID", |it| it.id.clone()),
    Column::left("PAYER", |it| it.name.clone()),
    Column::left("KIND", |it| it.kind.to_string()),
    Column::left("STATUS", |it| it.status.to_string()),
    Column::left("SINCE", |it| time(it.changed_at)),
    Column::left("NEXT TRY", |it| time(it.send_at)),
    Column::left("NOTE", |it| it.note.clone().unwrap_or_default()),
];

pub async fn list(context: &Context) -> Outcome {
    let (engine, mut table) = (context.engine().await?, Table::new(&context.out, COLUMNS));
    let page = async |cursor| engine.list_mail(MailFilter { payer: None, cursor }).await;
    pages::each(page, |row| table.add(&MailJson::from(row))).await?;
    table.finish("There is no mail.");
    Ok(())
}

impl From<MailRow> for MailJson {
    fn from(row: MailRow) -> Self {
        Self {
            id: row.id,
            kind: row.kind,
            name: row.payer.name,
            status: row.status,
            changed_at: row.changed_at,
            send_at: row.send_at,
            note: row.note.map(|it| it.to_string()),
        }
    }
}
