/**
 * IBFT 2.0's headers and blocks: the validators, vote, round and seals in extraData, and the two hashes. It uses only
 * {@code ethereum}.
 */
package io.galata.protocol.header;
