package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Sender;
import java.security.cert.Certificate;
import org.jspecify.annotations.Nullable;

/**
 * What a connection to the peer channel has proved about its other end.
 *
 * @param anonymous the caller as a stranger: known by its certificate, or by its IP address
 * @param certificate null without TLS
 * @param node null if it has shown no {@link Passes pass} for this node
 */
public record Caller(
        Sender.Stranger anonymous,
        @Nullable Certificate certificate,
        @Nullable Address node) {}
