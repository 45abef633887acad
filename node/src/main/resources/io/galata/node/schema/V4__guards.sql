-- A server may be a standby that lacks the latest blocks. It must refuse the next one, and not leave a gap.
CREATE FUNCTION galata_refuse_gap() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  has CONSTANT TEXT := format(
    'SELECT EXISTS (SELECT FROM %I.%I WHERE persistence_id = $1 AND sequence_number = $2)', TG_TABLE_SCHEMA, TG_TABLE_NAME);
  present BOOLEAN;
  followed BOOLEAN;
BEGIN
  IF TG_OP <> 'DELETE' AND NEW.sequence_number <> 1 THEN
    EXECUTE has INTO present USING NEW.persistence_id, NEW.sequence_number - 1;
    IF NOT present THEN
      RAISE integrity_constraint_violation USING MESSAGE = format(
        'the journal lacks block %s, and so refuses block %s', NEW.sequence_number - 1, NEW.sequence_number);
    END IF;
  END IF;
  IF TG_OP <> 'INSERT' THEN
    EXECUTE has INTO present USING OLD.persistence_id, OLD.sequence_number;
    EXECUTE has INTO followed USING OLD.persistence_id, OLD.sequence_number + 1;
    IF followed AND NOT present THEN
      RAISE integrity_constraint_violation USING MESSAGE = format(
        'block %s cannot leave the journal while block %s is there', OLD.sequence_number, OLD.sequence_number + 1);
    END IF;
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER no_gaps AFTER INSERT OR DELETE OR UPDATE OF persistence_id, sequence_number ON event_journal
  FOR EACH ROW EXECUTE FUNCTION galata_refuse_gap();

-- Set once a search of the whole journal has found no gap. From then on the trigger keeps it so.
ALTER TABLE chain ADD COLUMN journal_whole BOOLEAN NOT NULL DEFAULT FALSE;

-- Blocks that stood above a gap which the node could not fill. They go back when peers have supplied what was missing.
CREATE TABLE stranded_block (
  number BIGINT PRIMARY KEY,
  block  BYTEA NOT NULL
);

-- For each transaction and not each session, so that neither a reload nor a pooler can undo it. A stricter value stays.
CREATE FUNCTION galata_commit_durably() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF current_setting('synchronous_commit') = 'off' THEN
    PERFORM set_config('synchronous_commit', 'on', TRUE);
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER durable BEFORE INSERT ON event_journal EXECUTE FUNCTION galata_commit_durably();
CREATE TRIGGER durable BEFORE INSERT ON signing_log EXECUTE FUNCTION galata_commit_durably();
CREATE TRIGGER durable BEFORE INSERT OR UPDATE ON chain EXECUTE FUNCTION galata_commit_durably();
CREATE TRIGGER durable BEFORE INSERT OR DELETE ON pending_vote EXECUTE FUNCTION galata_commit_durably();
CREATE TRIGGER durable BEFORE INSERT ON equivocation EXECUTE FUNCTION galata_commit_durably();

-- Fails on a connection that a failover has left behind on the old server, so that the journal's pool replaces it.
CREATE FUNCTION galata_require_lock(lock_key BIGINT) RETURNS BOOLEAN LANGUAGE plpgsql AS $$
BEGIN
  IF current_setting('transaction_read_only')::BOOLEAN THEN
    RAISE read_only_sql_transaction USING MESSAGE = 'the database is read-only';
  END IF;
  IF NOT EXISTS (
    SELECT FROM pg_locks l JOIN pg_database d ON d.oid = l.database
    WHERE l.locktype = 'advisory' AND l.granted AND (l.classid::BIGINT << 32) + l.objid::BIGINT = lock_key
      AND d.datname = current_database()
  ) THEN
    RAISE object_not_in_prerequisite_state USING MESSAGE = 'the node does not hold this database''s lock';
  END IF;
  RETURN TRUE;
END $$;
