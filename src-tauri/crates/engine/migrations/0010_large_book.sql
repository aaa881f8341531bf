-- What keeps the screens quick on a large book. A charge that is simply paid writes to none of it.

-- What the list of subscriptions is filtered, sorted and searched by. Indexes on `subscriptions`
-- itself would be rewritten at every save, and its rows are too wide to scan.
CREATE TABLE listing (
    id           INTEGER PRIMARY KEY,
    status       TEXT NOT NULL,
    account_id   INTEGER NOT NULL,
    currency     TEXT NOT NULL,
    amount_minor INTEGER NOT NULL,
    -- The payer's search text and then the subscription's, so it also sorts by name.
    words        TEXT NOT NULL
) STRICT;

INSERT INTO listing
SELECT s.id, s.status, s.account_id, s.currency, s.amount_minor, p.search_text || ' ' || s.search_text
FROM subscriptions s JOIN payers p ON p.id = s.payer_id;

CREATE INDEX listing_by_name ON listing (words, id, status, account_id);
CREATE INDEX listing_by_amount ON listing (currency, amount_minor, id, status, account_id, words);
CREATE INDEX listing_by_status ON listing (status, account_id);

-- Trigrams, so that any part of a word is found. The text is folded already.
CREATE VIRTUAL TABLE listing_search USING fts5 (
    words, content = listing, content_rowid = id, columnsize = 0,
    tokenize = 'trigram case_sensitive 1'
);

INSERT INTO listing_search (listing_search) VALUES ('rebuild');

CREATE TRIGGER subscription_listed AFTER INSERT ON subscriptions BEGIN
    INSERT INTO listing
    SELECT NEW.id, NEW.status, NEW.account_id, NEW.currency, NEW.amount_minor,
           search_text || ' ' || NEW.search_text
    FROM payers WHERE id = NEW.payer_id;
    INSERT INTO listing_search (rowid, words) SELECT id, words FROM listing WHERE id = NEW.id;
END;

CREATE TRIGGER subscription_unlisted AFTER DELETE ON subscriptions BEGIN
    INSERT INTO listing_search (listing_search, rowid, words)
    SELECT 'delete', id, words FROM listing WHERE id = OLD.id;
    DELETE FROM listing WHERE id = OLD.id;
END;

CREATE TRIGGER state_listed AFTER INSERT ON subscription_states BEGIN
    UPDATE listing SET status = NEW.status, amount_minor = NEW.amount_minor
    WHERE id = NEW.subscription_id AND (status, amount_minor) != (NEW.status, NEW.amount_minor);
END;

CREATE TRIGGER subscription_reworded AFTER UPDATE OF search_text ON subscriptions BEGIN
    UPDATE listing SET words = p.search_text || ' ' || NEW.search_text
    FROM payers p WHERE p.id = NEW.payer_id AND listing.id = NEW.id;
END;

CREATE TRIGGER payer_reworded AFTER UPDATE OF search_text ON payers BEGIN
    UPDATE listing SET words = NEW.search_text || ' ' || s.search_text
    FROM subscriptions s WHERE s.payer_id = NEW.id AND listing.id = s.id;
END;

CREATE TRIGGER listing_reworded AFTER UPDATE OF words ON listing BEGIN
    INSERT INTO listing_search (listing_search, rowid, words) VALUES ('delete', OLD.id, OLD.words);
    INSERT INTO listing_search (rowid, words) VALUES (NEW.id, NEW.words);
END;

-- Nearly every subscription wakes at its next charge, so `subscriptions_due` has those in order.
CREATE INDEX subscriptions_waking_apart ON subscriptions (next_charge_at)
    WHERE next_charge_at IS NOT wake_at;

CREATE INDEX payers_by_name ON payers (search_text) WHERE erased_at IS NULL;
CREATE INDEX payers_erased ON payers (id) WHERE erased_at IS NOT NULL;

DROP INDEX instruments_by_payer;
CREATE INDEX instruments_by_payer ON instruments (payer_id, kind, account_id, status);

CREATE INDEX payments_by_time ON payments (created_at);
CREATE INDEX payments_by_status ON payments (status, created_at);
CREATE INDEX payments_by_provider_id ON payments (provider_id);
CREATE INDEX refunds_to_review ON refunds (id) WHERE status = 'unknown' OR unreviewed;

CREATE INDEX events_by_people ON events (id) WHERE operator IS NOT NULL;
CREATE INDEX events_by_operator ON events (operator) WHERE operator IS NOT NULL;
CREATE INDEX events_unusual ON events (id, operator, change)
    WHERE NOT (instr(change, '"kind":"attempt_started"') OR instr(change, '"kind":"attempt_paid"')
               OR instr(change, '"kind":"attempt_failed"') OR change = '{"kind":"created"}');

-- The facts behind each row of `fact_totals` lie together.
DROP INDEX facts_by_day;
CREATE INDEX facts_by_total ON facts (kind, day, account_id, currency, part);
CREATE INDEX facts_of_revenue ON facts (currency, id, day, account_id, amount_minor)
    WHERE kind = 'revenue';
