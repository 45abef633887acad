package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.InstantSource;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Issues and checks passes. A pass is a frame in a request's header, and proves who is calling before the body is read.
 * It names the URL being called, so the node that is shown it cannot use it anywhere else. No other frame proves the
 * caller, as any of those may have been relayed.
 */
public final class Passes {
    static final String HEADER = "Galata-Pass";

    private static final int MAX_LENGTH = 1024;

    private final Identity identity;
    private final URI url;
    private final InstantSource clock;
    private final Warnings warnings = new Warnings(LoggerFactory.getLogger(Passes.class)::info);

    /** @param url this node's own */
    public Passes(Identity identity, URI url, InstantSource clock) {
        this.identity = identity;
        this.url = url;
        this.clock = clock;
    }

    static String issue(Identity identity, URI peer) {
        Frame pass = identity.sign(Frame.Kind.PASS, peer.toString().getBytes(StandardCharsets.US_ASCII));
        return Base64.getEncoder().encodeToString(pass.encoded().array());
    }

    /** The node that signed the pass, if it is good here and now. */
    public Optional<Address> holder(String pass) {
        try {
            return pass.length() > MAX_LENGTH
                    ? Optional.empty()
                    : Optional.of(identity.verifyPass(Base64.getDecoder().decode(pass)))
                            .filter(frame -> isFresh(frame) && isForThisNode(frame))
                            .map(Frame::origin);
        } catch (IllegalArgumentException invalid) {
            return Optional.empty();
        }
    }

    private boolean isFresh(Frame pass) {
        return Math.abs(TimeUnit.MICROSECONDS.toMillis(pass.sequence()) - clock.millis())
                <= Timing.PASS_LIFE.toMillis();
    }

    private boolean isForThisNode(Frame pass) {
        URI called = Status.peerUrl(new String(pass.payload().array(), StandardCharsets.US_ASCII));
        if (!called.equals(url) && !pass.origin().equals(identity.self())) {
            warnings.warn(
                    url,
                    () ->
                            "Node %s calls this one as %s, not as %s, and such calls get no room of their own: see peer.advertised-host"
                                    .formatted(pass.origin(), called, url));
        }
        return called.equals(url);
    }
}
