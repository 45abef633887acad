/**
 * World state, blocks, receipts and indexes in RocksDB, all of which can be rebuilt from the journal. It is the only
 * package that touches RocksDB, and it has no actor and executes nothing.
 */
package io.galata.chain.store;
