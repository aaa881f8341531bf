//! No date of a schedule goes without its iteration.

use chrono::{Months, NaiveDateTime, TimeDelta};

use crate::simulation::world::World;

impl World {
    /// Every date up to the last iteration has one, and when `settled`, so has every date so far.
    pub(super) async fn audit_dates(&self, settled: bool) {
        type Columns = (String, String, String, String, bool);
        let subscriptions = "
            SELECT ulid, anchor, every,
                   (SELECT json_group_array(due_at ORDER BY number) FROM iterations
                    WHERE subscription_id = s.id),
                   status = 'canceled' OR coalesce(ends_on <= date(?1, 'unixepoch'), 0)
                     OR coalesce(ends_after <= last_number - skipped, 0) OR status = 'finished'
            FROM subscriptions s WHERE runner = 'local'";
        for (id, anchor, every, dates, over) in self.select::<Columns>(subscriptions).await {
            let anchor = anchor.parse::<NaiveDateTime>().unwrap().and_utc();
            let date = |n: usize| match every.split_once(' ').unwrap() {
                (_, "month") => anchor + Months::new(n as u32),
                (days, _) => anchor + TimeDelta::days(days.parse::<i64>().unwrap() * n as i64),
            };
            let dates: Vec<i64> = serde_json::from_str(&dates).unwrap();
            let expected: Vec<i64> = (0..dates.len()).map(|n| date(n).timestamp()).collect();
            assert_eq!(dates, expected, "the dates of {id}");
            let missed = settled && !over && date(dates.len()) <= self.engine.now();
            assert!(!missed, "{id} has no iteration for {}", date(dates.len()));
        }
    }
}
