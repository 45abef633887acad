-- The chain for queries: docs/sql.md. Hashes and addresses are lower-case hex text, as JSON-RPC gives them.
CREATE DOMAIN hex AS TEXT COLLATE "C";

CREATE TABLE blocks (
  number            BIGINT PRIMARY KEY,
  hash              hex NOT NULL,
  parent_hash       hex NOT NULL,
  timestamp         NUMERIC NOT NULL,
  proposer          hex NOT NULL,
  round             INTEGER NOT NULL,
  gas_limit         NUMERIC NOT NULL,
  gas_used          BIGINT NOT NULL,
  base_fee          NUMERIC,
  state_root        hex NOT NULL,
  transaction_count INTEGER NOT NULL,
  size              INTEGER NOT NULL
);
CREATE INDEX ON blocks (hash);

CREATE TABLE transactions (
  block_number      BIGINT NOT NULL,
  transaction_index INTEGER NOT NULL,
  hash              hex NOT NULL,
  type              SMALLINT NOT NULL,
  from_address      hex NOT NULL,
  to_address        hex,
  contract_address  hex,
  nonce             NUMERIC NOT NULL,
  value             NUMERIC NOT NULL,
  gas_limit         BIGINT NOT NULL,
  gas_used          BIGINT NOT NULL,
  gas_price         NUMERIC NOT NULL,
  succeeded         BOOLEAN NOT NULL,
  input             hex NOT NULL,
  PRIMARY KEY (block_number, transaction_index)
);
CREATE INDEX ON transactions (hash);
CREATE INDEX ON transactions (from_address);
CREATE INDEX ON transactions (to_address);

CREATE TABLE logs (
  block_number      BIGINT NOT NULL,
  log_index         INTEGER NOT NULL,
  transaction_index INTEGER NOT NULL,
  transaction_hash  hex NOT NULL,
  address           hex NOT NULL,
  topic0            hex,
  topic1            hex,
  topic2            hex,
  topic3            hex,
  data              hex NOT NULL,
  PRIMARY KEY (block_number, log_index)
);
CREATE INDEX ON logs (address, topic0);

-- block_number is the first block that the changed set finalised.
CREATE TABLE validator_changes (
  block_number BIGINT NOT NULL,
  validator    hex NOT NULL,
  added        BOOLEAN NOT NULL,
  PRIMARY KEY (block_number, validator)
);
