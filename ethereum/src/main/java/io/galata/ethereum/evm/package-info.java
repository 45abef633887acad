/**
 * The interpreter, one for all forks. It runs the calls of one transaction against a {@code WorldState}; validating the
 * transaction and charging its fee are left to {@code execution}.
 */
package io.galata.ethereum.evm;
