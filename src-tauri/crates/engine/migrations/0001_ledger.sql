-- Times are Unix seconds, money is minor units, and messages are JSON.

-- "DUEB", so that another program's database is never mistaken for ours.
PRAGMA application_id = 1146438978;

CREATE TABLE settings (
    key   TEXT PRIMARY KEY,
    value ANY NOT NULL
) STRICT, WITHOUT ROWID;

-- This database's side of the mark that is kept outside the data folder.
CREATE TABLE guard (
    id             INTEGER PRIMARY KEY CHECK (id = 1),
    database_id    TEXT NOT NULL,
    mark_id        INTEGER NOT NULL DEFAULT 0,
    sequence       INTEGER NOT NULL DEFAULT 0,
    nonce          INTEGER NOT NULL DEFAULT 0,
    charged_until  INTEGER,
    decisions_seen INTEGER NOT NULL DEFAULT 0,
    -- Set while charging is stopped after a restore or a copy.
    stop           TEXT
) STRICT;

INSERT INTO guard (id, database_id) VALUES (1, lower(hex(randomblob(16))));

CREATE TABLE accounts (
    id              INTEGER PRIMARY KEY,
    ulid            TEXT NOT NULL UNIQUE,
    name            TEXT NOT NULL UNIQUE COLLATE NOCASE,
    provider        TEXT NOT NULL,
    environment     TEXT NOT NULL,
    base_url        TEXT NOT NULL,
    timezone        TEXT NOT NULL,
    -- NULL when the credentials are in the OS keychain.
    secrets_env     TEXT,
    concurrency     INTEGER NOT NULL,
    timeout_seconds INTEGER NOT NULL,
    -- Raised by each edit, so that a running charger drops its cached client.
    revision        INTEGER NOT NULL DEFAULT 1,
    problem         TEXT,
    created_at      INTEGER NOT NULL
) STRICT;

CREATE TABLE payers (
    id          INTEGER PRIMARY KEY,
    name        TEXT NOT NULL,
    email       TEXT NOT NULL COLLATE NOCASE,
    search_text TEXT NOT NULL,
    created_at  INTEGER NOT NULL
) STRICT;

CREATE INDEX payers_by_email ON payers (email, name);

CREATE TABLE instruments (
    id         INTEGER PRIMARY KEY,
    account_id INTEGER NOT NULL REFERENCES accounts,
    payer_id   INTEGER NOT NULL REFERENCES payers,
    kind       TEXT NOT NULL,
    value      TEXT NOT NULL,
    blik_model TEXT,
    status     TEXT NOT NULL,
    blocked    INTEGER NOT NULL DEFAULT 0,
    created_at INTEGER NOT NULL,
    UNIQUE (account_id, kind, value)
) STRICT;

CREATE TABLE subscriptions (
    id              INTEGER PRIMARY KEY,
    ulid            TEXT NOT NULL UNIQUE,
    account_id      INTEGER NOT NULL REFERENCES accounts,
    payer_id        INTEGER NOT NULL REFERENCES payers,
    reference       TEXT NOT NULL,
    description     TEXT NOT NULL,
    search_text     TEXT NOT NULL,
    -- A digest of what was entered, to tell a repeated import from a conflicting one.
    entry_digest    TEXT NOT NULL,
    created_at      INTEGER NOT NULL,
    runner          TEXT NOT NULL,
    currency        TEXT NOT NULL,
    every           TEXT NOT NULL,
    anchor          TEXT NOT NULL,
    timezone        TEXT NOT NULL,
    ends_on         TEXT,
    ends_after      INTEGER,
    retry_intervals TEXT NOT NULL,
    keep_billing    INTEGER NOT NULL,
    first_position  INTEGER NOT NULL,
    status          TEXT NOT NULL,
    amount_minor    INTEGER NOT NULL CHECK (amount_minor > 0),
    instrument_id   INTEGER REFERENCES instruments,
    last_number     INTEGER NOT NULL DEFAULT 0,
    skipped         INTEGER NOT NULL DEFAULT 0,
    problem         TEXT,
    failures        INTEGER NOT NULL DEFAULT 0,
    backoff_until   INTEGER,
    doubt_until     INTEGER,
    -- A record of it cannot be read; `problem` says which.
    unreadable      INTEGER NOT NULL DEFAULT 0,
    -- Derived by the billing rules at each save.
    next_charge_at  INTEGER,
    wake_at         INTEGER,
    UNIQUE (reference, account_id)
) STRICT;

CREATE INDEX subscriptions_due ON subscriptions (account_id, wake_at);
CREATE INDEX subscriptions_with_problem ON subscriptions (id) WHERE problem IS NOT NULL;

CREATE TABLE iterations (
    subscription_id INTEGER NOT NULL REFERENCES subscriptions,
    number          INTEGER NOT NULL CHECK (number > 0),
    due_at          INTEGER NOT NULL,
    amount_minor    INTEGER NOT NULL CHECK (amount_minor > 0),
    status          TEXT NOT NULL,
    hold            TEXT,
    resolution      TEXT,
    closed_at       INTEGER,
    next_attempt_at INTEGER,
    tries_used      INTEGER NOT NULL,
    waits_until     INTEGER,
    approved        INTEGER NOT NULL,
    requested_at    INTEGER,
    doubted         INTEGER NOT NULL,
    searched_at     INTEGER,
    paid_twice      INTEGER NOT NULL,
    -- Derived by the billing rules at each save.
    live            INTEGER NOT NULL,
    attention       TEXT,
    PRIMARY KEY (subscription_id, number)
) STRICT, WITHOUT ROWID;

CREATE INDEX iterations_live ON iterations (subscription_id, number) WHERE live = 1;
CREATE INDEX iterations_attention ON iterations (attention, due_at) WHERE attention IS NOT NULL;

CREATE TABLE attempts (
    subscription_id INTEGER NOT NULL,
    iteration       INTEGER NOT NULL,
    number          INTEGER NOT NULL CHECK (number > 0),
    status          TEXT NOT NULL,
    trigger         TEXT NOT NULL,
    instrument_id   INTEGER REFERENCES instruments,
    started_at      INTEGER NOT NULL,
    deadline        INTEGER NOT NULL,
    finished_at     INTEGER,
    reason          TEXT,
    code            TEXT,
    note            TEXT,
    provider_id     TEXT,
    sending         INTEGER NOT NULL,
    payable         INTEGER NOT NULL,
    check_at        INTEGER,
    checks          INTEGER NOT NULL,
    checked_at      INTEGER,
    -- The attempt's reference is made of these three, so it cannot be committed twice.
    PRIMARY KEY (subscription_id, iteration, number),
    FOREIGN KEY (subscription_id, iteration) REFERENCES iterations
) STRICT, WITHOUT ROWID;

-- What counts, or may yet count, towards a card's cap of declines.
CREATE INDEX attempts_unpaid ON attempts (instrument_id, started_at, sending)
    WHERE status IN ('pending', 'unknown', 'failed');
CREATE INDEX attempts_sending ON attempts (subscription_id) WHERE sending = 1;

CREATE TABLE events (
    id              INTEGER PRIMARY KEY,
    at              INTEGER NOT NULL,
    -- NULL when Duebook acted by itself.
    operator        TEXT,
    subscription_id INTEGER REFERENCES subscriptions,
    change          TEXT NOT NULL
) STRICT;

CREATE INDEX events_by_subscription ON events (subscription_id);

CREATE TRIGGER events_never_change BEFORE UPDATE ON events
BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;

CREATE TRIGGER events_never_go BEFORE DELETE ON events
BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
