-- The provider's own settings, as JSON. NULL means its defaults.
ALTER TABLE accounts ADD COLUMN options TEXT;

ALTER TABLE subscriptions ADD COLUMN next_due_at INTEGER;
ALTER TABLE iterations ADD COLUMN flag TEXT;

-- One row for each subscription that its provider runs.
CREATE TABLE hosted (
    subscription_id INTEGER PRIMARY KEY REFERENCES subscriptions,
    account_id      INTEGER NOT NULL REFERENCES accounts,
    -- NULL until the provider is known to have it.
    provider_id     TEXT,
    stage           TEXT NOT NULL,
    adopted         INTEGER NOT NULL,
    -- Terms that only this provider has, as JSON.
    details         TEXT NOT NULL,
    -- The first date that was expected; what the provider reports from before it is history.
    first_date      INTEGER NOT NULL,
    link            TEXT,
    raw_status      TEXT,
    synced_at       INTEGER,
    -- When to ask the provider next. NULL if it never had the subscription.
    sync_at         INTEGER,
    -- Raised by each change, so that a reply which was overtaken is not applied.
    revision        INTEGER NOT NULL DEFAULT 0,
    UNIQUE (provider_id, account_id)
) STRICT;

CREATE INDEX hosted_due ON hosted (account_id, sync_at);
