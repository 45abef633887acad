/**
 * Transactions of every type: their fields, their bytes, and the recovery of their senders. It sees no state, so
 * whether a transaction can run is for {@code execution} to say.
 */
package io.galata.ethereum.transaction;
