//! Searching: every word must be somewhere in a row's folded text, also as a part of a word.

use sqlx::{QueryBuilder, Sqlite, SqliteConnection};

use crate::base::page::Count;
use crate::base::text;
use crate::{Error, Result};

/// Counting every match of a word like `a` would take longer than all the rest of a search.
const MAX_COUNTED: usize = 10_000;
/// Up to this many matches are looked up and sorted. With more, going along the sort's index fills
/// a page sooner.
pub(crate) const FEW: usize = 2000;
/// The index is made of trigrams.
const SHORTEST_INDEXED: usize = 3;

#[derive(Clone)]
pub(crate) struct Search(Vec<String>);

impl Search {
    /// From what was typed into a search field.
    pub fn new(typed: Option<&str>) -> Result<Self> {
        let typed = text::optional(typed.unwrap_or_default(), 200);
        let folded = text::fold(typed.map_err(|why| Error::field("search", why))?);
        Ok(Self(folded.split_whitespace().map(str::to_owned).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub fn keeping(&self, wanted: impl Fn(&str) -> bool) -> Self {
        Self(self.words().filter(|word| wanted(word)).map(str::to_owned).collect())
    }

    /// Adds a condition for each word. `GLOB` scans faster than `instr`.
    pub fn push(&self, query: &mut QueryBuilder<Sqlite>, column: &'static str) {
        let literal = |c| if "*?[".contains(c) { format!("[{c}]") } else { String::from(c) };
        for word in self.words() {
            let pattern = format!("*{}*", word.chars().map(literal).collect::<String>());
            query.push(format_args!(" AND {column} GLOB ")).push_bind(pattern);
        }
    }

    /// Whether [`Self::indexed`] looks at any word.
    pub fn is_indexed(&self) -> bool {
        self.words().any(|word| word.len() >= SHORTEST_INDEXED)
    }

    /// Whether it looks at every word.
    pub fn is_all_indexed(&self) -> bool {
        self.words().all(|word| word.len() >= SHORTEST_INDEXED)
    }

    /// The subscriptions that have the words long enough for the index, if there is such a word.
    pub async fn indexed(&self, connection: &mut SqliteConnection) -> Result<Option<Matches>> {
        self.look_up(connection, MAX_COUNTED).await
    }

    /// The same, if they are [`FEW`].
    pub async fn few_indexed(&self, connection: &mut SqliteConnection) -> Result<Option<Matches>> {
        Ok(self.look_up(connection, FEW).await?.filter(Matches::is_few))
    }

    async fn look_up(
        &self,
        connection: &mut SqliteConnection,
        most: usize,
    ) -> Result<Option<Matches>> {
        // In quotes nothing is syntax but a quote, which is doubled.
        let long = self.words().filter(|word| word.len() >= SHORTEST_INDEXED);
        let phrases: Vec<_> = long.map(|it| format!("\"{}\"", it.replace('"', "\"\""))).collect();
        if phrases.is_empty() {
            return Ok(None);
        }
        let select = |query: &mut QueryBuilder<Sqlite>| {
            query.push("SELECT rowid AS id FROM listing_search WHERE listing_search MATCH ");
            query.push_bind(phrases.join(" "));
        };
        Matches::find_up_to(connection, most, select).await.map(Some)
    }
}

/// The ids of a query's rows, as far as they are counted.
pub(crate) struct Matches {
    /// A JSON array, which is cheaper to fetch than as many rows, and is bound as it is.
    pub ids: String,
    length: usize,
}

impl Matches {
    /// The count of those that are not whole.
    pub const TOO_MANY: Count = Count { total: MAX_COUNTED as i64, more: true };

    /// `select` adds a query with a column `id`, and no limit.
    pub async fn find(
        connection: &mut SqliteConnection,
        select: impl FnOnce(&mut QueryBuilder<Sqlite>),
    ) -> Result<Self> {
        Self::find_up_to(connection, MAX_COUNTED, select).await
    }

    async fn find_up_to(
        connection: &mut SqliteConnection,
        most: usize,
        select: impl FnOnce(&mut QueryBuilder<Sqlite>),
    ) -> Result<Self> {
        let mut query = QueryBuilder::new("SELECT json_group_array(id), count(*) FROM (");
        select(&mut query);
        query.push(format_args!(" LIMIT {most} + 1)"));
        let (ids, length): (String, u32) = query.build_query_as().fetch_one(connection).await?;
        Ok(Self { ids, length: length as usize })
    }

    pub fn is_whole(&self) -> bool {
        self.length <= MAX_COUNTED
    }

    pub fn is_few(&self) -> bool {
        self.length <= FEW
    }

    pub fn count(&self) -> Count {
        Count { total: self.length.min(MAX_COUNTED) as i64, more: !self.is_whole() }
    }

    pub fn to_vec(&self) -> Result<Vec<i64>> {
        serde_json::from_str(&self.ids).map_err(Error::damaged)
    }
}
