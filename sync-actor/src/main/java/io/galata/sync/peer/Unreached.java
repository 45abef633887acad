package io.galata.sync.peer;

import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/**
 * Why a call to a peer's URL brought no status.
 *
 * @param refused whether something listens there, but it refuses this node or this node refuses it
 */
public record Unreached(URI url, boolean refused, String cause) {
    private static final int MOST_CAUSES = 8;
    private static final int MOST_CHARACTERS = 300;
    private static final String HANGS_UP = "it hangs up without an answer";

    public static Unreached of(URI url, Throwable failure) {
        List<Throwable> causes = Stream.iterate(failure, cause -> cause != null, Throwable::getCause)
                .limit(MOST_CAUSES)
                .toList();
        Optional<String> tls = message(causes, SSLException.class);
        Optional<String> refusal = message(causes, IllegalArgumentException.class);
        if (has(causes, UnresolvedAddressException.class)) {
            return new Unreached(url, false, "its name does not resolve");
        } else if (has(causes, TimeoutException.class) || has(causes, HttpTimeoutException.class)) {
            return new Unreached(url, false, "it does not answer in time");
        } else if (has(causes, ConnectException.class)) {
            return new Unreached(url, false, "it takes no connection");
        } else if (tls.isPresent()) {
            return new Unreached(url, true, "TLS failed (" + tls.get() + "), so check peer.tls on both nodes");
        } else if (refusal.isPresent()) {
            return new Unreached(url, !refusal.get().startsWith("it answered 503"), refusal.get());
        } else if (has(causes, IOException.class)) {
            return new Unreached(
                    url,
                    true,
                    "https".equals(url.getScheme())
                            ? HANGS_UP + ", as a node does that refuses this one's TLS certificate"
                            : HANGS_UP + ", as a node does that uses TLS while this one does not");
        }
        return new Unreached(url, false, printable(causes.get(causes.size() - 1).toString()));
    }

    /**
     * Whether the peer closed the connection without an answer. A peer that is stopping does so too, so one hang-up
     * proves no refusal.
     */
    public boolean isHangUp() {
        return cause.startsWith(HANGS_UP);
    }

    private static boolean has(List<Throwable> causes, Class<? extends Throwable> type) {
        return causes.stream().anyMatch(type::isInstance);
    }

    private static Optional<String> message(List<Throwable> causes, Class<? extends Throwable> type) {
        return causes.stream()
                .filter(type::isInstance)
                .findFirst()
                .map(cause -> printable(String.valueOf(cause.getMessage())));
    }

    /** Shortens the text and replaces unprintable characters, because it may quote what the peer sent. */
    private static String printable(String text) {
        return text.substring(0, Math.min(text.length(), MOST_CHARACTERS)).replaceAll("[^ -~]", "?");
    }
}
