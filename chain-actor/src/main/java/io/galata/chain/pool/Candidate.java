package io.galata.chain.pool;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;

/**
 * A transaction that has passed every check but the pool's own.
 *
 * @param accountNonce the sender's, at the head that it was checked against
 * @param meetsBaseFee whether it offers enough for the block after that head
 */
record Candidate(Transaction transaction, Address sender, long accountNonce, boolean meetsBaseFee) {}
