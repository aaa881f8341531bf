-- A made-up ledger as the first schema held it on 1 January 2027. It never changes with the schema.

INSERT INTO settings VALUES ('max_lateness_days', 10);
UPDATE guard SET mark_id = 7, sequence = 5, nonce = 11, charged_until = unixepoch('2026-12-20 09:00');

INSERT INTO accounts VALUES
    (1, '01JA0000000000000000000001', 'tpay', 'tpay', 'production', '', 'UTC', 'UNUSED', 4, 30, 1, NULL, 1790000000),
    (2, '01JA0000000000000000000002', 'tbc', 'tbc', 'production', '', 'UTC', 'UNUSED', 4, 30, 1, NULL, 1790000000);

INSERT INTO payers VALUES
    (1, 'Zażółć Made-up', 'one@made-up.example', 'zazolc made-up one@made-up.example', 1790000000),
    (2, 'ნინო Made-up', 'two@made-up.example', 'nino made-up two@made-up.example', 1790000000);

INSERT INTO instruments VALUES
    (1, 1, 1, 'card_token', 'card-of-yoga', NULL, 'active', 0, 1790000000),
    (2, 2, 2, 'card_token', 'card-of-wine', NULL, 'active', 0, 1790000000),
    (3, 1, 1, 'blik_payid', 'alias-of-gone', 'M', 'active', 1, 1790000000);

INSERT INTO subscriptions VALUES
    (1, '01JB0000000000000000000001', 1, 1, 'yoga', 'Yoga', 'yoga', 'a', 1790000000, 'local', 'PLN',
     '1 month', '2026-11-15T09:00:00', 'UTC', NULL, NULL, '1 day|1 day', 0, 0, 'active', 5900, 1, 2, 0,
     NULL, 0, NULL, NULL, 0, unixepoch('2027-01-15 09:00'), unixepoch('2027-01-15 09:00')),
    (2, '01JB0000000000000000000002', 2, 2, 'wine', '', 'wine', 'b', 1790000000, 'local', 'GEL',
     '1 month', '2026-11-20T09:00:00', 'UTC', NULL, 12, '1 day', 1, 0, 'active', 12000, 2, 2, 0,
     NULL, 0, NULL, NULL, 0, unixepoch('2027-01-20 09:00'), unixepoch('2027-01-20 09:00')),
    (3, '01JB0000000000000000000003', 1, 1, 'gone', '', 'gone', 'c', 1790000000, 'local', 'PLN',
     '1 month', '2026-12-01T09:00:00', 'UTC', '2027-12-31', NULL, 'none', 0, 0, 'canceled', 820, 3, 1, 0,
     NULL, 0, NULL, NULL, 0, NULL, NULL);

INSERT INTO iterations VALUES
    (1, 1, unixepoch('2026-11-15 09:00'), 4900, 'paid', NULL, NULL, unixepoch('2026-11-15 09:00'),
     NULL, 0, NULL, 0, NULL, 0, NULL, 0, 0, NULL),
    (1, 2, unixepoch('2026-12-15 09:00'), 4900, 'paid', NULL, NULL, unixepoch('2026-12-16 09:00'),
     NULL, 1, NULL, 0, NULL, 0, NULL, 0, 0, NULL),
    (2, 1, unixepoch('2026-11-20 09:00'), 12000, 'held', 'superseded', NULL, NULL,
     NULL, 0, NULL, 0, NULL, 0, NULL, 0, 1, 'held'),
    (2, 2, unixepoch('2026-12-20 09:00'), 12000, 'open', NULL, NULL, NULL,
     unixepoch('2026-12-20 09:00'), 0, NULL, 0, NULL, 0, NULL, 0, 1, 'unknown'),
    (3, 1, unixepoch('2026-12-01 09:00'), 820, 'unpaid', NULL, 'written_off', unixepoch('2026-12-02 12:00'),
     NULL, 1, NULL, 0, NULL, 0, NULL, 0, 0, NULL);

INSERT INTO attempts VALUES
    (1, 1, 1, 'correct', 'schedule', 1, unixepoch('2026-11-15 09:00'), unixepoch('2026-11-15 09:15'),
     unixepoch('2026-11-15 09:00'), NULL, NULL, NULL, 'TR-1', 0, 0, NULL, 0, NULL),
    (1, 2, 1, 'failed', 'schedule', 1, unixepoch('2026-12-15 09:00'), unixepoch('2026-12-15 09:15'),
     unixepoch('2026-12-15 09:00'), 'insufficient funds', '103', NULL, 'TR-2', 0, 0, NULL, 1, NULL),
    (1, 2, 2, 'correct', 'retry', 1, unixepoch('2026-12-16 09:00'), unixepoch('2026-12-16 09:15'),
     unixepoch('2026-12-16 09:00'), NULL, NULL, NULL, 'TR-3', 0, 0, NULL, 0, NULL),
    (2, 2, 1, 'unknown', 'schedule', 2, unixepoch('2026-12-20 09:00'), unixepoch('2026-12-20 09:15'),
     NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, 0, NULL),
    (3, 1, 1, 'failed', 'schedule', 3, unixepoch('2026-12-01 09:00'), unixepoch('2026-12-04 09:15'),
     unixepoch('2026-12-01 09:00'), 'instrument invalid', '105', NULL, 'TR-4', 0, 0, NULL, 1, NULL);

INSERT INTO events (at, operator, subscription_id, change) VALUES
    (1790000000, 'owner', 1, '{"kind":"created"}'),
    (unixepoch('2026-12-16 09:00'), NULL, 1, '{"kind":"attempt_paid","iteration":2,"attempt":2}'),
    (unixepoch('2026-12-17 10:00'), 'owner', 1, '{"kind":"amount_changed","from_minor":4900,"to_minor":5900}'),
    (unixepoch('2026-12-02 12:00'), 'owner', 3, '{"kind":"written_off","iteration":1}'),
    (unixepoch('2026-12-02 12:01'), 'owner', 3, '{"kind":"canceled"}');
