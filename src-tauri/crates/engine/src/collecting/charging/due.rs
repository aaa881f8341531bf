//! Which subscriptions' waking times have passed.

use crate::store::{Write, json};
use crate::{Engine, Result};

/// The accounts that have a subscription due.
pub(super) async fn accounts(engine: &Engine) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar(
        "SELECT id FROM accounts a
         WHERE EXISTS (SELECT 1 FROM subscriptions WHERE account_id = a.id AND wake_at <= ?)",
    );
    let query = query.bind(engine.now().timestamp());
    Ok(query.fetch_all(&mut *engine.store().reader().await?).await?)
}

/// An account's subscriptions, the longest due first. Without `+ 0`, SQLite would compile the
/// query again for each limit.
pub(super) async fn longest(
    write: &mut Write,
    account_id: i64,
    except: &[i64],
    most: usize,
) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar(
        "SELECT id FROM subscriptions
         WHERE account_id = ? AND wake_at <= ? AND id NOT IN (SELECT value FROM json_each(?))
         ORDER BY wake_at, id LIMIT ? + 0",
    );
    let query = query.bind(account_id).bind(write.now.timestamp()).bind(json(except)?);
    Ok(query.bind(most as i64).fetch_all(&mut **write).await?)
}
