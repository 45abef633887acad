/** Byte strings, addresses, hashes and 256-bit words, as immutable values. It uses no other package of Galata. */
package io.galata.ethereum.bytes;
