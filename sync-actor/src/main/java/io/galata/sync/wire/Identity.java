package io.galata.sync.wire;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.rlp.RlpException;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** This node on one network: it signs frames, and verifies those of the nodes that may peer with it. */
public final class Identity {
    /** Stands for having no list of allowed peers. */
    public static final Predicate<Address> ANYONE = node -> true;

    private final Signer key;
    private final Hash network;
    private final Predicate<Address> allowed;
    private final InstantSource clock;
    private final AtomicLong sequence = new AtomicLong();

    /** @param network the genesis hash */
    public Identity(Signer key, Hash network, Predicate<Address> allowed, InstantSource clock) {
        this.key = key;
        this.network = network;
        this.allowed = allowed;
        this.clock = clock;
    }

    public Address self() {
        return key.address();
    }

    public Frame sign(Frame.Kind kind, byte[] payload) {
        long now = clock.millis() * 1000;
        return Frame.sign(key, network, kind, sequence.updateAndGet(last -> Math.max(last + 1, now)), payload);
    }

    public boolean allowsAnyone() {
        return allowed.equals(ANYONE);
    }

    public boolean allows(Address node) {
        return node.equals(self()) || allowed.test(node);
    }

    /** @throws IllegalArgumentException if the frame is malformed, for another network, or from a node that is not allowed */
    public Frame verify(byte[] encoded) {
        Frame frame = Frame.verify(encoded, network);
        if (!allows(frame.origin())) {
            throw new IllegalArgumentException("node " + frame.origin() + " is not on the list of allowed peers");
        }
        return frame;
    }

    public Frame verify(byte[] encoded, Frame.Kind expected) {
        requireKind(encoded, expected);
        return verify(encoded);
    }

    /**
     * Verifies a pass without asking whether its node is allowed. A pass is checked once for a connection, and the list
     * may change while that lasts.
     */
    public Frame verifyPass(byte[] encoded) {
        requireKind(encoded, Frame.Kind.PASS);
        return Frame.verify(encoded, network);
    }

    private static void requireKind(byte[] encoded, Frame.Kind expected) {
        if (Frame.Kind.of(encoded) != expected) {
            throw new RlpException("expected a " + expected + " frame");
        }
    }
}
