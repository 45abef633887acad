-- The journal, in the layout of Pekko Persistence JDBC: one row per block, and sequence_number is its height.
CREATE TABLE event_journal (
  ordering           BIGSERIAL UNIQUE,
  persistence_id     VARCHAR(255) NOT NULL,
  sequence_number    BIGINT NOT NULL,
  deleted            BOOLEAN NOT NULL DEFAULT FALSE,
  writer             VARCHAR(255) NOT NULL,
  write_timestamp    BIGINT,
  adapter_manifest   VARCHAR(255),
  event_ser_id       INTEGER NOT NULL,
  event_ser_manifest VARCHAR(255) NOT NULL,
  event_payload      BYTEA NOT NULL,
  meta_ser_id        INTEGER,
  meta_ser_manifest  VARCHAR(255),
  meta_payload       BYTEA,
  PRIMARY KEY (persistence_id, sequence_number)
);

CREATE TABLE event_tag (
  event_id BIGINT REFERENCES event_journal (ordering) ON DELETE CASCADE,
  tag      VARCHAR(256),
  PRIMARY KEY (event_id, tag)
);

CREATE TABLE chain (
  only_row     BOOLEAN PRIMARY KEY DEFAULT TRUE CHECK (only_row),
  genesis_hash BYTEA NOT NULL,
  config       TEXT NOT NULL,
  node_key     BYTEA
);

-- The primary key refuses a second message for one step, whatever the code above it does.
CREATE TABLE signing_log (
  height        BIGINT NOT NULL,
  validator_set BYTEA NOT NULL,
  signer        BYTEA NOT NULL,
  round         INTEGER NOT NULL,
  message_type  SMALLINT NOT NULL,
  entry         BYTEA NOT NULL,
  PRIMARY KEY (height, validator_set, signer, round, message_type)
);

-- Blocks are mostly hashes and signatures: compressing them costs time on the way to finality, and gains little.
ALTER TABLE event_journal ALTER COLUMN event_payload SET STORAGE EXTERNAL;
ALTER TABLE signing_log ALTER COLUMN entry SET STORAGE EXTERNAL;

CREATE TABLE pending_vote (
  subject BYTEA PRIMARY KEY,
  adds    BOOLEAN NOT NULL
);

CREATE TABLE equivocation (
  validator     BYTEA PRIMARY KEY,
  height        BIGINT NOT NULL,
  round         INTEGER NOT NULL,
  message_type  SMALLINT NOT NULL,
  first_signed  BYTEA NOT NULL,
  second_signed BYTEA NOT NULL,
  times         BIGINT NOT NULL DEFAULT 1,
  last_seen     TIMESTAMPTZ NOT NULL DEFAULT now()
);
