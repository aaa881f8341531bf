//! Reading a paged list to its end.

use std::ops::ControlFlow;

use duebook_engine::{Page, Result};

/// Gives `visit` each row of each page that `fetch` returns for a cursor, until it breaks.
pub async fn each<T>(
    fetch: impl AsyncFn(Option<String>) -> Result<Page<T>>,
    mut visit: impl FnMut(T) -> ControlFlow<()>,
) -> Result<()> {
    let mut cursor = None;
    loop {
        let page = fetch(cursor).await?;
        cursor = page.next;
        if page.items.into_iter().try_for_each(&mut visit).is_break() || cursor.is_none() {
            return Ok(());
        }
    }
}

pub async fn all<T>(fetch: impl AsyncFn(Option<String>) -> Result<Page<T>>) -> Result<Vec<T>> {
    let mut rows = Vec::new();
    each(fetch, keep(&mut rows)).await?;
    Ok(rows)
}

/// A visitor that collects every row.
pub fn keep<T>(rows: &mut Vec<T>) -> impl FnMut(T) -> ControlFlow<()> {
    |row| {
        rows.push(row);
        ControlFlow::Continue(())
    }
}
