package io.galata.node.storage;

import java.nio.file.Files;
import java.nio.file.Path;

/** Where things are in one node's data folder. */
public record DataFolder(Path root) {
    public static final String LOCK = "node.lock";

    /** The embedded database: the journal, and so the one thing here that cannot be made again. */
    public Path postgres() {
        return root.resolve("postgres");
    }

    public Path state() {
        return root.resolve("state");
    }

    /** A copy of the genesis file that the chain last accepted. */
    public Path lastGenesis() {
        return root.resolve("last-genesis.json");
    }

    /** What a node without a key is known to its peers by. It never signs a consensus message. */
    public Path peerKey() {
        return root.resolve("peer.key");
    }

    /** How far the chain has been seen to go. */
    public Path highWaterMark() {
        return root.resolve("reached");
    }

    public Path savedPool() {
        return root.resolve("pool.rlp");
    }

    public boolean hasChain() {
        return Files.exists(lastGenesis());
    }
}
