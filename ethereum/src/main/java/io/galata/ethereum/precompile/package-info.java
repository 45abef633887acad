/**
 * The precompiled contracts, and their prices in each fork. Each is a function from bytes to bytes, and sees no state.
 */
package io.galata.ethereum.precompile;
