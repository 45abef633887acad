/**
 * Executes transactions, whole blocks and unsigned calls on the EVM. It changes only the {@code WorldState} that it is
 * given, and the caller stores the result.
 */
package io.galata.ethereum.execution;
