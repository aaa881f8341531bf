-- Money that went back to payers, and charges that first reserve the money on the card.

CREATE TABLE refunds (
    id                INTEGER PRIMARY KEY,
    -- The reference that the provider was given for the attempt or other payment.
    payment           TEXT NOT NULL,
    number            INTEGER NOT NULL CHECK (number > 0),
    account_id        INTEGER NOT NULL REFERENCES accounts,
    payer_id          INTEGER NOT NULL REFERENCES payers,
    -- These three are set when the payment is an attempt.
    subscription_id   INTEGER,
    iteration         INTEGER,
    attempt           INTEGER,
    kind              TEXT NOT NULL,
    status            TEXT NOT NULL,
    amount_minor      INTEGER NOT NULL CHECK (amount_minor > 0),
    currency          TEXT NOT NULL,
    -- What had gone back when a person asked for it. NULL if it was found at the provider.
    asked_after_minor INTEGER,
    started_at        INTEGER NOT NULL,
    finished_at       INTEGER,
    sending           INTEGER NOT NULL,
    -- The refund's own id, never its payment's.
    provider_id       TEXT,
    code              TEXT,
    note              TEXT,
    unreviewed        INTEGER NOT NULL,
    check_at          INTEGER,
    checks            INTEGER NOT NULL,
    UNIQUE (payment, number),
    FOREIGN KEY (subscription_id, iteration, attempt) REFERENCES attempts
) STRICT;

CREATE UNIQUE INDEX refunds_one_in_flight ON refunds (payment)
    WHERE status IN ('pending', 'unknown') AND provider_id IS NULL;
CREATE INDEX refunds_done ON refunds (finished_at) WHERE status = 'done';
CREATE INDEX refunds_by_attempt ON refunds (subscription_id, iteration, attempt);
CREATE INDEX refunds_due ON refunds (check_at) WHERE check_at IS NOT NULL;

-- When the provider was last asked what has gone back from a payment.
CREATE TABLE refund_checks (
    payment    TEXT PRIMARY KEY,
    checked_at INTEGER,
    -- A notification hinted at news.
    wanted_at  INTEGER
) STRICT, WITHOUT ROWID;

CREATE INDEX refund_checks_wanted ON refund_checks (wanted_at) WHERE wanted_at IS NOT NULL;

ALTER TABLE subscriptions ADD COLUMN pre_authorise TEXT NOT NULL DEFAULT 'no';
ALTER TABLE subscriptions ADD COLUMN statement_text TEXT NOT NULL DEFAULT '';
ALTER TABLE attempts ADD COLUMN reservation TEXT;
