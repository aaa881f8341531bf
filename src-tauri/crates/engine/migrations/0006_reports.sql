-- What a subscription was worth, from when. Recurring revenue and its movement come from this.
ALTER TABLE subscriptions ADD COLUMN saved_at INTEGER;

CREATE TABLE subscription_states (
    id              INTEGER PRIMARY KEY,
    subscription_id INTEGER NOT NULL REFERENCES subscriptions ON DELETE CASCADE,
    at              INTEGER NOT NULL,
    status          TEXT NOT NULL,
    amount_minor    INTEGER NOT NULL,
    every           TEXT NOT NULL
) STRICT;

CREATE INDEX subscription_states_in_order ON subscription_states (subscription_id);

CREATE TRIGGER subscription_entered AFTER INSERT ON subscriptions BEGIN
    INSERT INTO subscription_states (subscription_id, at, status, amount_minor, every)
    VALUES (NEW.id, NEW.created_at, NEW.status, NEW.amount_minor, NEW.every);
END;

CREATE TRIGGER subscription_changed AFTER UPDATE OF status, amount_minor, every ON subscriptions
WHEN (NEW.status, NEW.amount_minor, NEW.every) != (OLD.status, OLD.amount_minor, OLD.every) BEGIN
    INSERT INTO subscription_states (subscription_id, at, status, amount_minor, every)
    VALUES (NEW.id, coalesce(NEW.saved_at, NEW.created_at), NEW.status, NEW.amount_minor, NEW.every);
END;

-- The rest is derived from the ledger when a report is asked for, so charging pays nothing for it.

-- What must be worked out again. Number 0 of a subscription is its revenue, others its iterations.
CREATE TABLE report_queue (
    source TEXT NOT NULL,
    id     INTEGER NOT NULL,
    number INTEGER NOT NULL,
    PRIMARY KEY (source, id, number)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER state_to_report AFTER INSERT ON subscription_states BEGIN
    INSERT INTO report_queue VALUES ('subscription', NEW.subscription_id, 0) ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER new_payment_to_report AFTER INSERT ON payments BEGIN
    INSERT INTO report_queue VALUES ('payment', NEW.id, 0) ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER payment_to_report AFTER UPDATE OF status, amount_minor ON payments BEGIN
    INSERT INTO report_queue VALUES ('payment', NEW.id, 0) ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER new_refund_to_report AFTER INSERT ON refunds BEGIN
    INSERT INTO report_queue VALUES ('refund', NEW.id, 0) ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER refund_to_report AFTER UPDATE OF status, amount_minor, kind ON refunds BEGIN
    INSERT INTO report_queue VALUES ('refund', NEW.id, 0) ON CONFLICT DO NOTHING;
END;

-- The rows behind every figure. Days are ISO dates in the zone of the subscription or account.
CREATE TABLE facts (
    source       TEXT NOT NULL,
    id           INTEGER NOT NULL,
    -- As in the queue; -1 is a subscription's forecast.
    number       INTEGER NOT NULL,
    kind         TEXT NOT NULL,
    -- The attempt's number, or whatever else keeps facts of one kind apart.
    serial       INTEGER NOT NULL,
    part         TEXT NOT NULL,
    day          TEXT NOT NULL,
    -- For money owed, the day on which it no longer was.
    until        TEXT,
    account_id   INTEGER NOT NULL,
    currency     TEXT NOT NULL,
    amount_minor INTEGER NOT NULL,
    PRIMARY KEY (source, id, number, kind, serial)
) STRICT, WITHOUT ROWID;

CREATE INDEX facts_by_day ON facts (kind, currency, day);
CREATE INDEX facts_owed ON facts (until, day, account_id, currency, amount_minor) WHERE kind = 'owed';

CREATE TABLE fact_totals (
    kind         TEXT NOT NULL,
    day          TEXT NOT NULL,
    account_id   INTEGER NOT NULL,
    currency     TEXT NOT NULL,
    part         TEXT NOT NULL,
    count        INTEGER NOT NULL,
    amount_minor INTEGER NOT NULL,
    PRIMARY KEY (kind, day, account_id, currency, part)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER fact_added AFTER INSERT ON facts BEGIN
    INSERT INTO fact_totals
    VALUES (NEW.kind, NEW.day, NEW.account_id, NEW.currency, NEW.part, 1, NEW.amount_minor)
    ON CONFLICT DO UPDATE SET count = count + 1, amount_minor = amount_minor + NEW.amount_minor;
END;

CREATE TRIGGER fact_removed AFTER DELETE ON facts BEGIN
    UPDATE fact_totals SET count = count - 1, amount_minor = amount_minor - OLD.amount_minor
    WHERE (kind, day, account_id, currency, part)
        = (OLD.kind, OLD.day, OLD.account_id, OLD.currency, OLD.part);
END;

-- The day on which a subscription's stored forecast runs out.
CREATE TABLE forecast_ends (
    subscription_id INTEGER PRIMARY KEY,
    day             TEXT NOT NULL
) STRICT;

CREATE INDEX forecast_ends_by_day ON forecast_ends (day);

INSERT INTO subscription_states (subscription_id, at, status, amount_minor, every)
SELECT id, created_at, status, amount_minor, every FROM subscriptions;
INSERT INTO report_queue SELECT 'payment', id, 0 FROM payments;
INSERT INTO report_queue SELECT 'refund', id, 0 FROM refunds;
