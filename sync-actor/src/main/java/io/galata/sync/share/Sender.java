package io.galata.sync.share;

import io.galata.ethereum.bytes.Address;

/**
 * Whose share of a queue a piece of work uses. A sender is named only by what has been proved, because anyone can make
 * a key or claim an origin.
 */
public sealed interface Sender {
    /** A node that has room of its own: a validator, or one that one more vote would make a validator. */
    record Node(Address node) implements Sender {
        @Override
        public String toString() {
            return "node " + node;
        }
    }

    /** What a validator passes on for others, which must not use up the room for its own frames. */
    record RelayedBy(Address node) implements Sender {
        @Override
        public String toString() {
            return "the nodes that validator " + node + " relays";
        }
    }

    /** Any other caller, known by its certificate, or by its IP address if there is no TLS. */
    record Stranger(String name) implements Sender {
        @Override
        public String toString() {
            return name;
        }
    }

    /** The whole cluster, as Pekko does not prove which member published a message. */
    record Cluster() implements Sender {
        @Override
        public String toString() {
            return "pub-sub";
        }
    }
}
