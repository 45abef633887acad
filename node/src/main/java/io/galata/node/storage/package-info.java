/**
 * Opens a node's data folder and its Postgres database, embedded or external, and keeps checking that both can be
 * trusted. It owns the schema and the locks, and knows nothing of peers.
 */
package io.galata.node.storage;
