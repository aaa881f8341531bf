-- Signed notifications that were accepted.
CREATE TABLE notifications (
    id          INTEGER PRIMARY KEY,
    account_id  INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    digest      BLOB NOT NULL,
    -- Of the latest delivery.
    received_at INTEGER NOT NULL,
    deliveries  INTEGER NOT NULL DEFAULT 1,
    kind        TEXT NOT NULL,
    outcome     TEXT NOT NULL,
    -- It may hold a card token: never shown or logged, and cleared after a few days.
    body        BLOB,
    UNIQUE (account_id, digest)
) STRICT;

CREATE INDEX notifications_by_time ON notifications (received_at);

-- A link to a provider's page on which a payer saves a card.
CREATE TABLE card_enrolments (
    id              INTEGER PRIMARY KEY,
    -- Also the reference that the provider is given, and the id of its payment if it has one.
    ulid            TEXT NOT NULL UNIQUE,
    account_id      INTEGER NOT NULL REFERENCES accounts,
    payer_id        INTEGER NOT NULL REFERENCES payers,
    subscription_id INTEGER REFERENCES subscriptions,
    payment_id      INTEGER REFERENCES payments,
    provider_id     TEXT NOT NULL,
    link            TEXT NOT NULL,
    created_at      INTEGER NOT NULL,
    expires_at      INTEGER,
    status          TEXT NOT NULL,
    note            TEXT,
    -- Named by the provider but not confirmed yet, so not an instrument.
    token           TEXT,
    instrument_id   INTEGER REFERENCES instruments,
    check_at        INTEGER,
    checked_at      INTEGER,
    UNIQUE (account_id, provider_id)
) STRICT;

CREATE INDEX card_enrolments_due ON card_enrolments (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX card_enrolments_waiting ON card_enrolments (payment_id) WHERE status = 'waiting';
CREATE INDEX card_enrolments_by_subscription ON card_enrolments (subscription_id);
CREATE INDEX cards_due ON instruments (check_at) WHERE kind = 'card_token' AND check_at IS NOT NULL;
