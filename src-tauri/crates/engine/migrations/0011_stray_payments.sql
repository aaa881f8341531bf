-- First payments that arrived after their subscription had ended. They wait for a person.
CREATE INDEX payments_stray ON payments (id)
    WHERE purpose = 'first_charge' AND status = 'correct'
      AND subscription_id IS NOT NULL AND iteration IS NULL;
