package io.galata.ethereum.state;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.trie.NodeKey;
import java.util.Map;

/** A new state root, and the trie nodes and code that the source needs in order to open it. */
public record StateChanges(Hash root, Map<NodeKey, byte[]> nodes) {}
