-- With aggregate signatures, a vote to add carries the BLS key of its subject.
ALTER TABLE pending_vote ADD COLUMN bls_key BYTEA;
