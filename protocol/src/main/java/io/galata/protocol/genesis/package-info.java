/**
 * Parses a genesis file, as Besu does, into a chain's rules and first block, and warns of likely slips. It is given the
 * file's content, and is the only package of the protocol that uses a JSON parser.
 */
package io.galata.protocol.genesis;
