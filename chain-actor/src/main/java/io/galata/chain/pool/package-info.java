/**
 * The transactions that wait for a block: the checks that admit them, their limits, and the actor that holds them. It
 * reads the chain through {@code ChainReader}, and never writes to it.
 */
package io.galata.chain.pool;
