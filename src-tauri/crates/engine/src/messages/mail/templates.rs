//! The text of each kind of mail: checking it, keeping the merchant's edits, and filling it in.

use chrono::TimeDelta;
use duebook_billing::{Currency, Message, Money, Reason, Time, message};
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

use super::letter::{MailPreview, one_line};
use super::occasions::TemplateValues;
use super::{MailKind, MailLanguage, settings, wording};
use crate::base::error::Checks;
use crate::base::text;
use crate::{Engine, Result};

const MAX_SUBJECT_CHARS: usize = 200;
const MAX_BODY_CHARS: usize = 10_000;

#[derive(Clone, Copy, Debug, Deserialize, TS)]
pub struct TemplateChoice {
    pub kind: MailKind,
    pub language: MailLanguage,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct MailTemplate {
    pub kind: MailKind,
    pub language: MailLanguage,
    pub subject: String,
    pub body: String,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct TemplateView {
    pub template: MailTemplate,
    /// It differs from Duebook's own text.
    pub edited: bool,
    pub placeholders: Vec<String>,
}

fn placeholders(kind: MailKind) -> Vec<&'static str> {
    let own: &[&str] = match kind {
        MailKind::FailedCharge | MailKind::LastRetry => &["amount", "date", "reason"],
        MailKind::ExpiringCard => &["amount", "card", "expiry"],
        MailKind::Link => &["link"],
    };
    [&["name", "merchant", "description", "reference"], own].concat()
}

fn check_placeholders(text: &str, kind: MailKind) -> Result<&str, Message> {
    let (known, mut pieces) = (placeholders(kind), text.split('{'));
    let unpaired =
        || message!("A curly bracket has no partner. Use them only around placeholders.");
    if pieces.next().is_some_and(|before| before.contains('}')) {
        return Err(unpaired());
    }
    for piece in pieces {
        let (name, _) =
            piece.split_once('}').filter(|(_, rest)| !rest.contains('}')).ok_or_else(unpaired)?;
        if !known.contains(&name) {
            return Err(message!(
                "This mail has no placeholder “{value}”. It has: {choices}.",
                value = name,
                choices = known.join(", ")
            ));
        }
    }
    Ok(text)
}

impl MailTemplate {
    fn standard(kind: MailKind, language: MailLanguage) -> Self {
        let (subject, body) = wording::template(kind, language);
        Self { kind, language, subject: subject.to_owned(), body: body.to_owned() }
    }

    pub(super) fn checked(&self) -> Result<Self> {
        let (mut checks, kind) = (Checks::default(), self.kind);
        let subject = text::one_line(&self.subject, MAX_SUBJECT_CHARS);
        let subject = checks.at("subject", subject.and_then(|it| check_placeholders(it, kind)));
        let body = text::required(&self.body, MAX_BODY_CHARS).and_then(|body| {
            if kind == MailKind::Link && !body.contains("{link}") {
                return Err(message!("This mail must hold {placeholder}.", placeholder = "{link}"));
            }
            check_placeholders(body, kind)
        });
        let body = checks.at("body", body);
        let (subject, body) = checks.finish(subject.zip(body))?;
        let body = body.replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { kind, language: self.language, subject: subject.to_owned(), body })
    }

    /// Each value is put on one line, and is never searched for placeholders itself.
    pub(super) fn fill(&self, facts: &TemplateValues, merchant: &str) -> MailPreview {
        let values = wording::values(facts, merchant, self.language);
        let values = values.iter().map(|(name, value)| ((*name).to_owned(), one_line(value)));
        let mut text = Message { template: self.subject.clone(), values: values.collect() };
        let subject = text.to_string();
        text.template.clone_from(&self.body);
        MailPreview { subject, body: text.to_string() }
    }
}

pub(super) fn sample(now: Time) -> TemplateValues {
    TemplateValues {
        name: "Anna Przykładowa".to_owned(),
        reference: "A-1001".to_owned(),
        description: "Premium".to_owned(),
        amount: Some(Money { minor: 4900, currency: Currency::Pln }),
        date: Some(now - TimeDelta::days(1)),
        zone: chrono_tz::UTC,
        reason: Some(Reason::InsufficientFunds),
        card: "Visa •••• 4242".to_owned(),
        link: "https://pay.made-up.example/1a2b3c".to_owned(),
    }
}

pub(super) async fn load(
    connection: &mut SqliteConnection,
    kind: MailKind,
    language: MailLanguage,
) -> Result<MailTemplate> {
    let query =
        sqlx::query_as("SELECT subject, body FROM mail_templates WHERE (kind, language) = (?, ?)");
    let edited = query.bind(kind.as_str()).bind(language.as_str()).fetch_optional(connection);
    Ok(match edited.await? {
        Some((subject, body)) => MailTemplate { kind, language, subject, body },
        None => MailTemplate::standard(kind, language),
    })
}

pub(super) async fn show(engine: &Engine, choice: TemplateChoice) -> Result<TemplateView> {
    let TemplateChoice { kind, language } = choice;
    let template = load(&mut *engine.read().await?, kind, language).await?;
    Ok(TemplateView {
        edited: template != MailTemplate::standard(kind, language),
        placeholders: placeholders(kind).into_iter().map(str::to_owned).collect(),
        template,
    })
}

pub(super) async fn preview(engine: &Engine, template: MailTemplate) -> Result<MailPreview> {
    let merchant = settings::show(engine, ()).await?.from_name;
    let merchant = if merchant.is_empty() { "Made-up Studio" } else { &merchant };
    Ok(template.checked()?.fill(&sample(engine.now()), merchant))
}

pub(super) async fn save(engine: &Engine, template: MailTemplate) -> Result<()> {
    let template = template.checked()?;
    let edited = template != MailTemplate::standard(template.kind, template.language);
    let mut write = engine.write().await?;
    sqlx::query(
        "DELETE FROM mail_templates WHERE (kind, language) = (?1, ?2);
         INSERT INTO mail_templates (kind, language, subject, body) SELECT ?1, ?2, ?3, ?4 WHERE ?5",
    )
    .bind(template.kind.as_str())
    .bind(template.language.as_str())
    .bind(&template.subject)
    .bind(&template.body)
    .bind(edited)
    .execute(&mut *write)
    .await?;
    write.note(Some(engine.operator()), message!("A mail template was changed.")).await?;
    write.commit().await
}

pub(super) async fn reset(engine: &Engine, choice: TemplateChoice) -> Result<()> {
    save(engine, MailTemplate::standard(choice.kind, choice.language)).await
}
