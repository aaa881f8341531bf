-- What people have said of a charge in Needs attention. Not in the events, so that it can be erased.
CREATE TABLE reviews (
    subscription_id INTEGER NOT NULL,
    iteration       INTEGER NOT NULL,
    note            TEXT NOT NULL DEFAULT '',
    reviewed_by     TEXT,
    -- Why it needed attention then. A review lapses when that changes.
    reviewed_kind   TEXT,
    PRIMARY KEY (subscription_id, iteration),
    FOREIGN KEY (subscription_id, iteration) REFERENCES iterations
) STRICT, WITHOUT ROWID;
