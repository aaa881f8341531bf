-- One table for all money that arrived, and one for the parts of it that pay iterations.

-- What `payments` held were requests for money, so they are attempts like any other.
DROP TRIGGER new_payment_to_report;
DROP TRIGGER payment_to_report;
DROP TRIGGER account_zone_to_report;
DROP INDEX payments_due;
DROP INDEX payments_by_payer;
DROP INDEX payments_by_instrument;
DROP INDEX payments_by_subscription;
DROP INDEX payments_by_time;
DROP INDEX payments_by_status;
DROP INDEX payments_by_provider_id;
DROP INDEX payments_stray;
ALTER TABLE payments RENAME TO one_off_attempts;
ALTER TABLE one_off_attempts ADD COLUMN sending INTEGER NOT NULL DEFAULT 0;
ALTER TABLE one_off_attempts ADD COLUMN checked_at INTEGER;
-- How much less than its iteration it asks for. NULL means whatever the difference is.
ALTER TABLE one_off_attempts ADD COLUMN discount_minor INTEGER;
UPDATE one_off_attempts SET sending = 1 WHERE status = 'pending' AND provider_id IS NULL;
CREATE INDEX one_offs_due ON one_off_attempts (check_at) WHERE check_at IS NOT NULL;
CREATE INDEX one_offs_by_payer ON one_off_attempts (payer_id);
CREATE INDEX one_offs_by_instrument ON one_off_attempts (instrument_id);
CREATE INDEX one_offs_by_subscription ON one_off_attempts (subscription_id);
CREATE INDEX one_offs_by_time ON one_off_attempts (created_at);
CREATE INDEX one_offs_by_status ON one_off_attempts (status, created_at);
CREATE INDEX one_offs_by_provider_id ON one_off_attempts (provider_id);

-- A chargeback holds the next charge.
ALTER TABLE subscriptions ADD COLUMN charged_back INTEGER NOT NULL DEFAULT 0;

ALTER TABLE attempts ADD COLUMN amount_minor INTEGER NOT NULL DEFAULT 0;
ALTER TABLE attempts ADD COLUMN link TEXT;
UPDATE attempts SET amount_minor = coalesce((
    SELECT amount_minor FROM iterations i
    WHERE (i.subscription_id, i.number) = (attempts.subscription_id, attempts.iteration)), 0);

-- These two are sums over the iteration's payments, which `check` compares them with.
ALTER TABLE iterations RENAME COLUMN paid_twice TO overpaid_minor;
ALTER TABLE iterations ADD COLUMN paid_minor INTEGER NOT NULL DEFAULT 0;
-- As JSON. NULL is one line: the price.
ALTER TABLE iterations ADD COLUMN lines TEXT;
-- The first and last day, as JSON. NULL means that the subscription's schedule gives them.
ALTER TABLE iterations ADD COLUMN period TEXT;
ALTER TABLE iterations ADD COLUMN requested_while_stopped INTEGER NOT NULL DEFAULT 0;
-- What people wrote. It is not in the events, so that it can be erased.
ALTER TABLE iterations ADD COLUMN note TEXT;
ALTER TABLE iterations ADD COLUMN write_off_reason TEXT;
-- Not NULL while the provider that runs it has reported nothing. Its attempts tell the rest.
ALTER TABLE iterations RENAME COLUMN flag TO unreported;
UPDATE iterations SET unreported = NULL WHERE unreported != 'unreported';
UPDATE iterations SET note = r.note FROM reviews r
WHERE (r.subscription_id, r.iteration) = (iterations.subscription_id, iterations.number)
  AND r.note != '';
ALTER TABLE reviews DROP COLUMN note;

CREATE TABLE payments (
    id              INTEGER PRIMARY KEY,
    -- For an attempt's payment, the reference that the provider was given.
    public_id       TEXT NOT NULL,
    account_id      INTEGER NOT NULL REFERENCES accounts,
    payer_id        INTEGER NOT NULL REFERENCES payers,
    subscription_id INTEGER REFERENCES subscriptions,
    -- 'attempt', 'one_off' or 'person'.
    source          TEXT NOT NULL,
    -- The iteration that it was meant for, and the attempt of that iteration that brought it.
    iteration       INTEGER,
    attempt         INTEGER,
    status          TEXT NOT NULL DEFAULT 'received',
    method          TEXT NOT NULL,
    amount_minor    INTEGER NOT NULL CHECK (amount_minor > 0),
    currency        TEXT NOT NULL,
    received_at     INTEGER NOT NULL,
    provider_id     TEXT,
    note            TEXT,
    -- What has paid nothing yet: credit, unless it is set aside for a person.
    surplus_minor   INTEGER NOT NULL DEFAULT 0,
    set_aside       INTEGER NOT NULL DEFAULT 0,
    -- What pays nothing by a person's decision, such as a fee.
    handled_minor   INTEGER NOT NULL DEFAULT 0,
    -- What refunds took of those two, as JSON.
    given_back      TEXT
) STRICT;

CREATE TABLE allocations (
    payment_id      INTEGER NOT NULL REFERENCES payments,
    iteration       INTEGER NOT NULL,
    subscription_id INTEGER NOT NULL,
    amount_minor    INTEGER NOT NULL CHECK (amount_minor > 0),
    PRIMARY KEY (payment_id, iteration),
    FOREIGN KEY (subscription_id, iteration) REFERENCES iterations
) STRICT, WITHOUT ROWID;

-- What arrived of a short payment was kept only in its attempt's note.
CREATE TEMP TABLE shorts AS
SELECT * FROM (
    SELECT subscription_id, iteration, number,
           CAST(replace(note->>'$.values.amount', '.', '') AS INTEGER) AS amount_minor
    FROM attempts WHERE code = 'short' AND status = 'failed' AND json_valid(note))
WHERE amount_minor > 0;

-- Payments are added in the order in which they pay their iteration. Those that closed it go first.
INSERT INTO payments (public_id, account_id, payer_id, subscription_id, source, iteration, method,
                      currency, received_at, amount_minor)
SELECT * FROM (
    SELECT s.ulid || '-' || i.number || iif(i.resolution = 'paid_elsewhere', '-elsewhere', '-enrolment'),
           s.account_id, s.payer_id, s.id, iif(i.resolution = 'paid_elsewhere', 'person', 'one_off'),
           i.number, 'other', s.currency, coalesce(i.closed_at, i.due_at),
           i.amount_minor - (SELECT coalesce(sum(amount_minor), 0) FROM shorts
                             WHERE (subscription_id, iteration) = (s.id, i.number)) AS amount_minor
    FROM iterations i JOIN subscriptions s ON s.id = i.subscription_id
    WHERE i.resolution = 'paid_elsewhere'
       -- A restore has lost the payment's own record.
       OR i.resolution = 'paid_at_enrolment' AND NOT EXISTS (
           SELECT 1 FROM one_off_attempts m
           WHERE (m.subscription_id, m.iteration) = (s.id, i.number)
             AND m.status IN ('correct', 'pending', 'unknown')))
WHERE amount_minor > 0;

CREATE TEMP TABLE one_offs AS
SELECT m.ulid, m.account_id, m.payer_id, m.subscription_id, 'one_off', m.iteration,
       CASE m.method WHEN 'card' THEN 'card' WHEN 'bank_transfer' THEN 'transfer' ELSE 'blik' END,
       m.currency, coalesce(m.finished_at, m.created_at), m.amount_minor, m.provider_id,
       iif(m.purpose = 'first_charge', 0, m.amount_minor) AS handled_minor,
       i.resolution IS 'paid_at_enrolment' AS closed_it
FROM one_off_attempts m
LEFT JOIN iterations i ON (i.subscription_id, i.number) = (m.subscription_id, m.iteration)
-- After a restore, the guard's mark can know that a waiting one was paid.
WHERE m.status = 'correct'
   OR m.status IN ('pending', 'unknown') AND i.resolution = 'paid_at_enrolment' AND NOT EXISTS (
       SELECT 1 FROM one_off_attempts o
       WHERE (o.subscription_id, o.iteration, o.status) = (m.subscription_id, m.iteration, 'correct'))
ORDER BY m.finished_at, m.id;

INSERT INTO payments (public_id, account_id, payer_id, subscription_id, source, iteration, method,
                      currency, received_at, amount_minor, provider_id, handled_minor, set_aside)
SELECT * FROM one_offs WHERE closed_it;

INSERT INTO payments (public_id, account_id, payer_id, subscription_id, source, iteration, attempt,
                      method, currency, received_at, amount_minor, provider_id, set_aside)
SELECT s.ulid || '-' || t.iteration || '-' || t.number, s.account_id, s.payer_id, s.id, 'attempt',
       t.iteration, t.number,
       CASE WHEN n.kind = 'card_token' THEN 'card' WHEN n.kind = 'ach_token' THEN 'ach'
            WHEN n.kind NOT NULL THEN 'blik' WHEN a.provider = 'fena' THEN 'transfer' ELSE 'other' END,
       s.currency, iif(t.reservation IS NULL, t.started_at, coalesce(t.finished_at, t.started_at)),
       t.paid_minor, t.provider_id, 1
FROM (SELECT *, amount_minor AS paid_minor FROM attempts WHERE status = 'correct' AND amount_minor > 0
      UNION ALL
      SELECT t.*, h.amount_minor FROM shorts h CROSS JOIN attempts t USING (subscription_id, iteration, number)) t
CROSS JOIN subscriptions s ON s.id = t.subscription_id CROSS JOIN accounts a ON a.id = s.account_id
LEFT JOIN instruments n ON n.id = t.instrument_id;

INSERT INTO payments (public_id, account_id, payer_id, subscription_id, source, iteration, method,
                      currency, received_at, amount_minor, provider_id, handled_minor, set_aside)
SELECT * FROM one_offs WHERE NOT closed_it;
UPDATE payments SET set_aside = iteration NOT NULL WHERE source = 'one_off';

CREATE INDEX payments_by_subscription ON payments (subscription_id, iteration);

INSERT INTO allocations
SELECT * FROM (
    SELECT m.id, m.iteration, m.subscription_id,
           min(m.amount_minor, i.amount_minor - (
               SELECT coalesce(sum(o.amount_minor), 0) FROM payments o
               WHERE (o.subscription_id, o.iteration) = (m.subscription_id, m.iteration) AND o.id < m.id
           )) AS amount_minor
    FROM payments m NOT INDEXED
    CROSS JOIN iterations i ON (i.subscription_id, i.number) = (m.subscription_id, m.iteration))
WHERE amount_minor > 0;

CREATE INDEX allocations_by_iteration ON allocations (subscription_id, iteration, amount_minor);

UPDATE iterations SET paid_minor = (
    SELECT coalesce(sum(amount_minor), 0) FROM allocations l
    WHERE (l.subscription_id, l.iteration) = (iterations.subscription_id, iterations.number))
WHERE status IN ('paid', 'unpaid');

-- A smaller payment at enrolment settled its iteration.
UPDATE iterations SET amount_minor = paid_minor, lines = json_array(
    json_object('kind', 'price', 'amount_minor', amount_minor),
    json_object('kind', 'discount', 'amount_minor', paid_minor - amount_minor))
WHERE resolution = 'paid_at_enrolment' AND paid_minor BETWEEN 1 AND amount_minor - 1;

UPDATE payments SET surplus_minor = left_minor FROM (
    SELECT id AS payment_id, amount_minor - handled_minor - (
        SELECT coalesce(sum(amount_minor), 0) FROM allocations WHERE payment_id = m.id) AS left_minor
    FROM payments m)
WHERE id = payment_id AND left_minor != 0;

CREATE INDEX payments_with_surplus ON payments (subscription_id) WHERE surplus_minor > 0;

-- The refunds of an iteration's payments come out of their surplus first.
UPDATE payments SET surplus_minor = surplus_minor - r.back_minor, given_back = json_array(json_object(
    'refund', r.refund, 'amount_minor', r.back_minor, 'was_handled', json('false')))
FROM (
    SELECT m.id AS payment_id, f.refund,
           min(m.surplus_minor, f.total_minor + m.surplus_minor - sum(m.surplus_minor)
               OVER (PARTITION BY m.subscription_id, m.iteration ORDER BY m.id)) AS back_minor
    FROM (SELECT subscription_id, iteration, sum(amount_minor) AS total_minor,
                 payment || '#' || number AS refund, max(id)
          FROM refunds WHERE status != 'failed' GROUP BY 1, 2) f
    CROSS JOIN payments m USING (subscription_id, iteration) WHERE m.surplus_minor > 0) r
WHERE id = r.payment_id AND r.back_minor > 0;

-- What a person has dealt with stays so, and no coming charge is paid from a larger first payment.
UPDATE payments INDEXED BY payments_with_surplus SET handled_minor = surplus_minor, surplus_minor = 0
WHERE surplus_minor > 0 AND iteration NOT NULL AND (
    source = 'one_off' AND EXISTS (SELECT 1 FROM allocations WHERE payment_id = payments.id)
    OR EXISTS (SELECT 1 FROM iterations i CROSS JOIN events e ON e.subscription_id = i.subscription_id
               WHERE (i.subscription_id, i.number) = (payments.subscription_id, payments.iteration)
                 AND NOT i.overpaid_minor AND e.operator NOT NULL
                 AND e.change = json_object('kind', 'overpayment_handled', 'iteration', i.number)));

-- The iterations whose sums say something else than their flags did.
CREATE TEMP TABLE recounted AS
SELECT subscription_id, number FROM iterations INDEXED BY iterations_live WHERE live = 1 AND overpaid_minor
UNION SELECT subscription_id, iteration FROM payments INDEXED BY payments_with_surplus
      WHERE surplus_minor > 0 AND set_aside
UNION SELECT subscription_id, iteration FROM shorts;

UPDATE iterations SET status = 'paid', resolution = NULL
WHERE (subscription_id, number) IN recounted AND status = 'unpaid' AND paid_minor = amount_minor;

UPDATE iterations AS i
SET overpaid_minor = (SELECT coalesce(sum(surplus_minor), 0) FROM payments m
                      WHERE (m.subscription_id, m.iteration) = (i.subscription_id, i.number)),
    account_id = (SELECT account_id FROM subscriptions WHERE id = i.subscription_id),
    failure = (SELECT reason FROM attempts t
               WHERE (t.subscription_id, t.iteration) = (i.subscription_id, i.number)
                 AND t.status = 'failed' ORDER BY t.number DESC LIMIT 1)
WHERE (subscription_id, number) IN recounted;

UPDATE iterations AS i
SET (attention, live) = (
    SELECT CASE WHEN i.overpaid_minor > 0 THEN 'paid_twice' WHEN max(t.status = 'unknown') THEN 'unknown' END,
           i.overpaid_minor > 0 OR i.doubted
               OR coalesce(max(t.status IN ('pending', 'unknown') OR t.check_at NOT NULL), 0)
    FROM attempts t WHERE (t.subscription_id, t.iteration) = (i.subscription_id, i.number))
WHERE (subscription_id, number) IN recounted AND status = 'paid';

CREATE UNIQUE INDEX payments_by_public_id ON payments (public_id);
CREATE INDEX payments_by_time ON payments (received_at);
CREATE INDEX payments_by_provider_id ON payments (provider_id) WHERE provider_id NOT NULL;
CREATE INDEX payments_apart ON payments (payer_id) WHERE subscription_id IS NULL;
CREATE INDEX payments_not_by_attempt ON payments (received_at) WHERE source != 'attempt';

-- An attempt's payment is among its iteration's facts. Any other has its own.
CREATE TRIGGER new_payment_to_report AFTER INSERT ON payments WHEN NEW.source != 'attempt' BEGIN
    INSERT INTO report_queue VALUES ('payment', NEW.id, 0) ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER payment_to_report AFTER UPDATE OF status ON payments WHEN NEW.source != 'attempt' BEGIN
    INSERT INTO report_queue VALUES ('payment', NEW.id, 0) ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER account_zone_to_report AFTER UPDATE OF timezone ON accounts
WHEN NEW.timezone != OLD.timezone BEGIN
    INSERT INTO report_queue
    SELECT 'subscription', id, 0 FROM subscriptions WHERE account_id = NEW.id
    UNION ALL SELECT 'subscription', s.id, i.number
              FROM subscriptions s JOIN iterations i ON i.subscription_id = s.id
              WHERE s.account_id = NEW.id
    UNION ALL SELECT 'payment', id, 0 FROM payments WHERE source != 'attempt' AND account_id = NEW.id
    UNION ALL SELECT 'refund', id, 0 FROM refunds WHERE account_id = NEW.id
    ON CONFLICT DO NOTHING;
END;

DELETE FROM facts WHERE source = 'payment';
DELETE FROM report_queue WHERE source = 'payment';
INSERT OR IGNORE INTO report_queue
SELECT 'payment', id, 0 FROM payments WHERE source != 'attempt'
UNION ALL SELECT 'subscription', subscription_id, number FROM iterations
          WHERE status = 'canceled' OR resolution = 'paid_elsewhere'
UNION ALL SELECT 'subscription', subscription_id, iteration FROM shorts;

DROP TABLE shorts;
DROP TABLE one_offs;
DROP TABLE recounted;
