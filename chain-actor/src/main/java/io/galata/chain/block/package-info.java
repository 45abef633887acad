/**
 * Builds, checks and executes blocks, and holds the operator's pending votes. It reads the state store and puts
 * finalised blocks into it, on the caller's thread; it has no actor and does not touch the journal.
 */
package io.galata.chain.block;
