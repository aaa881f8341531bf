//! Which subscriptions' waking times have passed.

use crate::store::{Columns, Write, json};
use crate::{Engine, Result};

/// The accounts that have any.
pub(super) async fn accounts(engine: &Engine) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar(
        "SELECT id FROM accounts a
         WHERE EXISTS (SELECT 1 FROM subscriptions WHERE account_id = a.id AND wake_at <= ?)",
    );
    let query = query.bind(engine.now().timestamp());
    Ok(query.fetch_all(&mut *engine.store().reader().await?).await?)
}

/// An account's, the longest due first.
pub(super) async fn longest(
    write: &mut Write,
    account_id: i64,
    except: &[i64],
    most: usize,
) -> Result<Vec<i64>> {
    // One row, as each is a message between threads. A bare `LIMIT ?` is compiled at every call.
    let query = sqlx::query(
        "SELECT json_group_array(id) AS ids FROM (
             SELECT id FROM subscriptions
             WHERE account_id = ? AND wake_at <= ? AND id NOT IN (SELECT value FROM json_each(?))
             ORDER BY wake_at, id LIMIT ? + 0)",
    );
    let query = query.bind(account_id).bind(write.now.timestamp()).bind(json(except)?);
    Ok(query.bind(most as i64).fetch_one(&mut **write).await?.json("ids")?)
}
