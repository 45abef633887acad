package io.galata.ethereum.execution;

/** A transaction either cannot run at all, or runs to a success or a failure. */
public sealed interface TransactionResult permits Rejection, Executed {}
