/**
 * The methods that read blocks, transactions, receipts and accounts. They read the state store and ask the pool what is
 * pending, and change neither.
 */
package io.galata.gateway.rpc.chain;
