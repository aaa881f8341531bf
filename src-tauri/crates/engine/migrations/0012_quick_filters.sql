-- What Needs attention is filtered by, so that counting its matches reads one index. Both are
-- written at each save, and may be missing from an iteration that is no longer live.
ALTER TABLE iterations ADD COLUMN account_id INTEGER;
-- Why its last failed attempt failed.
ALTER TABLE iterations ADD COLUMN failure TEXT;

UPDATE iterations AS i INDEXED BY iterations_live
SET account_id = (SELECT account_id FROM subscriptions WHERE id = i.subscription_id),
    failure = (SELECT reason FROM attempts t
               WHERE (t.subscription_id, t.iteration) = (i.subscription_id, i.number)
                 AND t.status = 'failed' ORDER BY t.number DESC LIMIT 1)
WHERE live = 1;

DROP INDEX iterations_attention;
CREATE INDEX iterations_attention
    ON iterations (attention, due_at, subscription_id, number, account_id, failure)
    WHERE attention IS NOT NULL;

-- All but the two events of a charge that is simply paid.
CREATE INDEX events_occasional ON events (id, operator, change)
    WHERE NOT (instr(change, '"kind":"attempt_paid"') OR instr(change, '"trigger":"schedule"'));
