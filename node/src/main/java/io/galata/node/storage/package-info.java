/**
 * Opens a node's data folder and its Postgres database, embedded or external, and keeps checking that both can be
 * trusted. It owns the schema and the locks, and knows nothing of peers. The commands that work on a stopped node use it
 * too.
 */
package io.galata.node.storage;
