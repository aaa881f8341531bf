-- The id that screens and scripts use in place of the value.
ALTER TABLE instruments ADD COLUMN public_id TEXT;
UPDATE instruments SET public_id = lower(hex(randomblob(12)));
CREATE UNIQUE INDEX instruments_by_public_id ON instruments (public_id);

ALTER TABLE instruments ADD COLUMN label TEXT;
ALTER TABLE instruments ADD COLUMN card_brand TEXT;
ALTER TABLE instruments ADD COLUMN card_mask TEXT;
ALTER TABLE instruments ADD COLUMN expires_at INTEGER;
-- When the provider last answered about it, and when to ask again.
ALTER TABLE instruments ADD COLUMN refreshed_at INTEGER;
ALTER TABLE instruments ADD COLUMN check_at INTEGER;
-- Why it has its status.
ALTER TABLE instruments ADD COLUMN note TEXT;
-- The subscription that takes it once it is active.
ALTER TABLE instruments ADD COLUMN for_subscription INTEGER REFERENCES subscriptions;

-- A BLIK mandate's terms, and what attempts have collected under it.
ALTER TABLE instruments ADD COLUMN frequency TEXT;
ALTER TABLE instruments ADD COLUMN single_limit_minor INTEGER;
ALTER TABLE instruments ADD COLUMN total_limit_minor INTEGER;
ALTER TABLE instruments ADD COLUMN starts_at INTEGER;
ALTER TABLE instruments ADD COLUMN no_delay INTEGER NOT NULL DEFAULT 0;
ALTER TABLE instruments ADD COLUMN collected_minor INTEGER NOT NULL DEFAULT 0;
-- For an alias that is registered more than once: the choices while none is made, then the one.
ALTER TABLE instruments ADD COLUMN alternatives TEXT;
ALTER TABLE instruments ADD COLUMN alias_key TEXT;

CREATE INDEX instruments_by_payer ON instruments (payer_id);
CREATE INDEX instruments_of_blik ON instruments (status, check_at) WHERE kind != 'card_token';

-- Derived by the billing rules at each save.
ALTER TABLE subscriptions ADD COLUMN warning TEXT;
ALTER TABLE subscriptions ADD COLUMN warning_from INTEGER;
CREATE INDEX subscriptions_with_warning ON subscriptions (warning_from)
    WHERE warning_from IS NOT NULL;
CREATE INDEX subscriptions_by_instrument ON subscriptions (instrument_id);

-- Any payment that is not an attempt. All the money taken is the correct attempts plus the
-- correct payments: an iteration that a payment settled has no correct attempt for it.
CREATE TABLE payments (
    id              INTEGER PRIMARY KEY,
    -- Also the reference that the provider is given.
    ulid            TEXT NOT NULL UNIQUE,
    account_id      INTEGER NOT NULL REFERENCES accounts,
    payer_id        INTEGER NOT NULL REFERENCES payers,
    instrument_id   INTEGER REFERENCES instruments,
    subscription_id INTEGER REFERENCES subscriptions,
    -- The iteration that it settles once it is correct.
    iteration       INTEGER,
    purpose         TEXT NOT NULL,
    method          TEXT NOT NULL,
    description     TEXT NOT NULL,
    tax_id          TEXT,
    amount_minor    INTEGER NOT NULL CHECK (amount_minor > 0),
    currency        TEXT NOT NULL,
    operator        TEXT NOT NULL,
    created_at      INTEGER NOT NULL,
    deadline        INTEGER NOT NULL,
    status          TEXT NOT NULL,
    finished_at     INTEGER,
    reason          TEXT,
    code            TEXT,
    note            TEXT,
    provider_id     TEXT,
    link            TEXT,
    payable         INTEGER NOT NULL DEFAULT 0,
    check_at        INTEGER,
    checks          INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE INDEX payments_due ON payments (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX payments_by_payer ON payments (payer_id);
CREATE INDEX payments_by_instrument ON payments (instrument_id);
CREATE INDEX payments_by_subscription ON payments (subscription_id);
