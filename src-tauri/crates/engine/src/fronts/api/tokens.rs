//! Bearer tokens. They are 256 random bits, so a plain hash is enough to keep them by.

use std::path::PathBuf;

use duebook_billing::{Runner, Time, message};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sqlx::Row;
use ts_rs::TS;

use crate::base::files::{create_private_dir, open_private, sync_parent};
use crate::base::text;
use crate::messages::callbacks;
use crate::store::Columns;
use crate::{Engine, Error, ErrorCode, Result, accounts};

const PREFIX: &str = "duebook_";
const MAX_NAME_CHARS: usize = 64;
const TAIL_CHARS: usize = 4;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct NewApiToken {
    pub account: String,
    /// What uses it. May be empty.
    pub name: String,
}

#[derive(Clone, Serialize, TS)]
pub struct IssuedApiToken {
    pub id: String,
    pub token: String,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct ApiToken {
    pub id: String,
    pub account: String,
    pub name: String,
    pub masked: String,
    pub created_at: Time,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct ApiTokenTarget {
    pub id: String,
}

fn random_hex<const BYTES: usize>() -> Result<String> {
    Ok(text::hex(&callbacks::random::<BYTES>()?))
}

/// An empty file outside the data folder, so that restoring a backup does not revive the token.
fn revocation(engine: &Engine, id: &str) -> PathBuf {
    let id: String = id.chars().filter(char::is_ascii_alphanumeric).collect();
    engine.options().state_dir.join(format!("{id}.revoked"))
}

pub(super) async fn create(engine: &Engine, input: NewApiToken) -> Result<IssuedApiToken> {
    let name = text::optional(&input.name, MAX_NAME_CHARS);
    let name = name.map_err(|why| Error::field("name", why))?;
    let mut write = engine.write().await?;
    let account = accounts::named(&mut write, &input.account).await?;
    account.require(Runner::Local)?;
    callbacks::ensure_secret(engine, &mut write, &account).await?;
    let (id, token) = (random_hex::<6>()?, format!("{PREFIX}{}", random_hex::<32>()?));
    sqlx::query(
        "INSERT INTO api_tokens (public_id, account_id, name, digest, tail, created_at)
         VALUES (?, ?, ?, ?, ?, ?)",
    )
    .bind(&id)
    .bind(account.id)
    .bind(name)
    .bind(Sha256::digest(&token).to_vec())
    .bind(&token[token.len() - TAIL_CHARS..])
    .bind(write.now.timestamp())
    .execute(&mut *write)
    .await?;
    let note = message!("API token {id} was created for {name}.", id = id, name = account.name);
    write.note(Some(engine.operator()), note).await?;
    write.commit().await?;
    Ok(IssuedApiToken { id, token })
}

pub(super) async fn list(engine: &Engine, (): ()) -> Result<Vec<ApiToken>> {
    let query = sqlx::query(
        "SELECT t.*, a.name AS account FROM api_tokens t JOIN accounts a ON a.id = t.account_id
         ORDER BY t.id",
    );
    let mut tokens = Vec::new();
    for row in query.fetch_all(&mut *engine.read().await?).await? {
        tokens.push(ApiToken {
            id: row.try_get("public_id")?,
            account: row.try_get("account")?,
            name: row.try_get("name")?,
            masked: format!("••••{}", row.try_get::<&str, _>("tail")?),
            created_at: row.time("created_at")?,
        });
    }
    tokens.retain(|token| !revocation(engine, &token.id).exists());
    Ok(tokens)
}

pub(super) async fn revoke(engine: &Engine, target: ApiTokenTarget) -> Result<()> {
    let (mut write, id) = (engine.write().await?, target.id.trim());
    let deleted = sqlx::query("DELETE FROM api_tokens WHERE public_id = ?").bind(id);
    if deleted.execute(&mut *write).await?.rows_affected() == 0 {
        // The id is not echoed, because a token may have been given by mistake.
        return Err(Error::new(ErrorCode::NotFound, message!("No API token has this id.")));
    }
    let path = revocation(engine, id);
    create_private_dir(&engine.options().state_dir)?;
    open_private(&path)?;
    sync_parent(&path);
    write.note(Some(engine.operator()), message!("API token {id} was revoked.", id = id)).await?;
    write.commit().await
}

/// A valid token's id, and its account's.
pub(super) async fn recognise(engine: &Engine, token: &str) -> Result<Option<(String, i64)>> {
    if !token.starts_with(PREFIX) {
        return Ok(None);
    }
    let query = sqlx::query_as("SELECT public_id, account_id FROM api_tokens WHERE digest = ?");
    let found: Option<(String, i64)> = query
        .bind(Sha256::digest(token).to_vec())
        .fetch_optional(&mut *engine.read().await?)
        .await?;
    Ok(found.filter(|(id, _)| !revocation(engine, id).exists()))
}
