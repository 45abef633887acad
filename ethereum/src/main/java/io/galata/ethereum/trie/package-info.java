/**
 * The Merkle Patricia trie. It reads nodes through a {@code NodeSource} and returns the ones that changed; it stores
 * nothing itself.
 */
package io.galata.ethereum.trie;
