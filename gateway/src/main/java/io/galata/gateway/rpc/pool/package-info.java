/**
 * The methods that send signed transactions to the pool, wait for their receipts, and show what the pool holds. They
 * are the only methods that add to the pool.
 */
package io.galata.gateway.rpc.pool;
