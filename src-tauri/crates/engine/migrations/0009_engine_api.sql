-- Bearer tokens of the engine API. The token itself is kept nowhere.
CREATE TABLE api_tokens (
    id         INTEGER PRIMARY KEY,
    public_id  TEXT NOT NULL UNIQUE,
    account_id INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    name       TEXT NOT NULL,
    digest     BLOB NOT NULL UNIQUE,
    -- Its last characters, for a person to know it by.
    tail       TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;

-- One row for each subscription that was created through the engine API.
CREATE TABLE api_subscriptions (
    subscription_id    INTEGER PRIMARY KEY REFERENCES subscriptions,
    -- Tells a repeated request from a conflicting one.
    request_digest     BLOB NOT NULL,
    hidden_description TEXT,
    callback_url       TEXT NOT NULL
) STRICT;

-- Spares the charging loop a look at api_subscriptions.
ALTER TABLE subscriptions ADD COLUMN has_callback INTEGER NOT NULL DEFAULT 0;

-- The outbox: an attempt's result, to be told to the shop. It holds nothing about the payer.
CREATE TABLE callbacks (
    id              INTEGER PRIMARY KEY,
    subscription_id INTEGER NOT NULL REFERENCES api_subscriptions,
    iteration       INTEGER NOT NULL,
    attempt         INTEGER NOT NULL,
    result          TEXT NOT NULL,
    reason          TEXT,
    next_charge_at  INTEGER,
    created_at      INTEGER NOT NULL,
    -- NULL once it is delivered or given up.
    send_at         INTEGER,
    tries           INTEGER NOT NULL DEFAULT 0,
    delivered_at    INTEGER,
    -- Why the last try failed.
    problem         TEXT
) STRICT;

CREATE INDEX callbacks_due ON callbacks (send_at) WHERE send_at IS NOT NULL;
CREATE INDEX callbacks_by_attempt ON callbacks (subscription_id, iteration, attempt);
CREATE INDEX callbacks_by_delivery ON callbacks (delivered_at);
