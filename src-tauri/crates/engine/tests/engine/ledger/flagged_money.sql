-- Made-up money as schema 16 held it, in flags and notes. It is added to `first_schema.sql`.

INSERT INTO subscriptions (id, ulid, account_id, payer_id, reference, description, search_text,
                           entry_digest, created_at, runner, currency, every, anchor, timezone,
                           retry_intervals, keep_billing, first_position, status, amount_minor, last_number)
VALUES (4, '01JB0000000000000000000004', 1, 1, 'a', '', 'a', 'd', 1790000000, 'provider', 'PLN',
        '1 week', '2026-10-01T09:00:00', 'UTC', 'none', 0, 0, 'canceled', 4500, 9);

WITH made (number, status, resolution, paid_twice, attention) AS (VALUES
    (1, 'unpaid', NULL, 0, 'short'),           -- 30.00 arrived
    (2, 'unpaid', 'written_off', 0, NULL),     -- the same, and written off
    (3, 'paid', 'paid_elsewhere', 0, NULL),
    (4, 'paid', NULL, 1, 'paid_twice'),        -- paid twice, and 5.00 refunded
    (5, 'paid', NULL, 0, NULL),                -- paid twice, and handled
    (6, 'paid', NULL, 0, NULL),                -- paid twice, and a refund of 0.01 cleared the flag
    (7, 'paid', 'paid_at_enrolment', 0, NULL),
    (8, 'paid', 'paid_at_enrolment', 0, NULL), -- a restore lost its payment
    (9, 'canceled', NULL, 0, NULL))
INSERT INTO iterations (subscription_id, number, due_at, amount_minor, status, resolution, closed_at,
                        tries_used, approved, doubted, paid_twice, live, attention, flag, account_id)
SELECT 4, number, unixepoch('2026-10-01 09:00') + number * 604800, 4500, status, resolution,
       unixepoch('2026-12-20 09:00'), 0, 0, 0, paid_twice, attention NOT NULL, attention,
       iif(number <= 2, 'short', NULL), 1
FROM made;

WITH made (iteration, number, status) AS (VALUES
    (1, 1, 'failed'), (2, 1, 'failed'), (4, 1, 'correct'), (4, 2, 'correct'), (5, 1, 'correct'),
    (5, 2, 'correct'), (6, 1, 'correct'))
INSERT INTO attempts (subscription_id, iteration, number, status, trigger, started_at, deadline,
                      finished_at, code, note, sending, payable, checks)
SELECT 4, iteration, number, status, 'schedule', unixepoch('2026-12-10'), 0, unixepoch('2026-12-10'),
       iif(status = 'failed', 'short', NULL),
       iif(status = 'failed', '{"template":"Only {amount} of {asked} arrived.","values":{"amount":"30.00","asked":"45.00"}}', NULL),
       0, 0, 0
FROM made;

WITH made (ulid, subscription_id, iteration, purpose, amount_minor) AS (VALUES
    ('LATE', 4, 6, 'first_charge', 4500), ('FIRST', 4, 7, 'first_charge', 4500),
    ('STRAY', 4, NULL, 'first_charge', 700), ('TICKET', NULL, NULL, 'one_off', 2000))
INSERT INTO payments (ulid, subscription_id, iteration, purpose, amount_minor, account_id, payer_id,
                      method, description, currency, operator, created_at, deadline, status, finished_at)
SELECT *, 1, 1, 'blik_code', '', 'PLN', 'tester', 0, 0, 'correct', unixepoch('2026-12-11') FROM made;

WITH made (payment, iteration, attempt, amount_minor) AS (VALUES
    ('01JB0000000000000000000004-4-1', 4, 1, 500), ('LATE', 6, NULL, 1))
INSERT INTO refunds (payment, iteration, attempt, amount_minor, number, account_id, payer_id,
                     subscription_id, kind, status, currency, started_at, finished_at, sending,
                     unreviewed, checks)
SELECT *, 1, 1, 1, 4, 'refund', 'done', 'PLN', unixepoch('2026-12-12'), unixepoch('2026-12-12'), 0, 0, 0
FROM made;

INSERT INTO events (at, operator, subscription_id, change) VALUES
    (0, 'tester', 4, '{"kind":"overpayment_handled","iteration":5}'),
    (0, NULL, 4, '{"kind":"overpayment_handled","iteration":6}');

INSERT INTO reviews (subscription_id, iteration, note) VALUES (4, 3, 'Paid at the desk');
