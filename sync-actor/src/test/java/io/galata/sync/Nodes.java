package io.galata.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.protocol.Validators;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Status;
import java.math.BigInteger;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;

/** Peers for tests: node i has its own key, and a URL that nothing listens on. */
public final class Nodes {
    public static final Hash NETWORK = Keccak.hash(new byte[] {1});
    public static final Validators KEYS = new Validators(4);
    public static final Instant NOW = Instant.EPOCH.plusSeconds(1000);

    private Nodes() {}

    public static Identity identity(int node) {
        return new Identity(KEYS.key(node), NETWORK, anyone -> true, InstantSource.fixed(NOW));
    }

    public static Address stranger(int number) {
        return Address.of(Bytes.padded(BigInteger.valueOf(number), Address.SIZE));
    }

    public static URI url(int node) {
        return URI.create("http://127.0.0.1:" + (1 + node));
    }

    public static Status.Link link(int node, boolean onPubSub) {
        return new Status.Link(KEYS.address(node), url(node), onPubSub);
    }

    public static Status status(int node, long head, Status.Link... hears) {
        return new Status(head, Instant.EPOCH, url(node), null, List.of(hears));
    }
}
