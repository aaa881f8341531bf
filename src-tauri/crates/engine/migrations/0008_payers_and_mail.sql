-- The language of their mail. NULL means the merchant's default.
ALTER TABLE payers ADD COLUMN language TEXT;
-- Kept so that erasing can find them in the events.
ALTER TABLE payers ADD COLUMN former_names TEXT NOT NULL DEFAULT '[]';
ALTER TABLE payers ADD COLUMN erased_at INTEGER;

CREATE INDEX subscriptions_by_payer ON subscriptions (payer_id);

-- The one change that an event allows: losing the name of a payer who is erased.
DROP TRIGGER events_never_change;
CREATE TRIGGER events_never_change BEFORE UPDATE ON events
WHEN (NEW.id, NEW.at, NEW.operator, NEW.subscription_id)
        IS NOT (OLD.id, OLD.at, OLD.operator, OLD.subscription_id)
    OR OLD.change->>'$.note.values.name' IS NULL
    OR NEW.change IS NOT json_replace(OLD.change, '$.note.values.name', '(erased)')
BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;

-- Only those that the merchant has edited.
CREATE TABLE mail_templates (
    kind     TEXT NOT NULL,
    language TEXT NOT NULL,
    subject  TEXT NOT NULL,
    body     TEXT NOT NULL,
    PRIMARY KEY (kind, language)
) STRICT, WITHOUT ROWID;

CREATE TABLE outbox (
    id              INTEGER PRIMARY KEY,
    -- Also in its Message-ID.
    ulid            TEXT NOT NULL UNIQUE,
    -- Names what it is about, so that nothing is mailed about twice.
    occasion        TEXT NOT NULL UNIQUE,
    kind            TEXT NOT NULL,
    payer_id        INTEGER NOT NULL REFERENCES payers,
    subscription_id INTEGER REFERENCES subscriptions,
    status          TEXT NOT NULL,
    changed_at      INTEGER NOT NULL,
    -- Set while it waits.
    send_at         INTEGER,
    tries           INTEGER NOT NULL DEFAULT 0,
    note            TEXT,
    -- Written when it is handed to the server, from the facts of that moment.
    recipient       TEXT,
    subject         TEXT,
    body            TEXT
) STRICT;

CREATE INDEX outbox_open ON outbox (status, send_at) WHERE status IN ('waiting', 'sending');
CREATE INDEX outbox_by_payer ON outbox (payer_id);
