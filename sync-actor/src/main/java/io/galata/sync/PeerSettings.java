package io.galata.sync;

import io.galata.sync.peer.MutualTls;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How this node meets its peers.
 *
 * @param host the name by which other nodes reach this one
 * @param clusterPort empty to do without pub-sub
 * @param discover whether to dial nodes that call, or that peers tell of, besides the configured ones
 * @param patienceWhenEmpty how long a node without blocks waits for its configured peers before it may sign
 */
public record PeerSettings(
        String bindHost,
        String host,
        int port,
        OptionalInt clusterPort,
        List<URI> peers,
        boolean discover,
        @Nullable MutualTls tls,
        Duration patienceWhenEmpty) {

    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[?::1]?");

    /** Judges by the spelling alone. A name is not looked up, because its address may change. */
    public static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host).matches();
    }

    public URI url() {
        return URI.create(
                (tls == null ? "http" : "https") + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port);
    }

    /**
     * Whether a URL that a peer told of may be dialled. It must have this node's scheme, and be on loopback exactly
     * if this node is. So no peer can lead this node out of TLS, off loopback, or onto it.
     */
    boolean mayDiscover(URI url) {
        return discover && url.getScheme().equals(url().getScheme()) && isLoopback(url.getHost()) == isLoopback(host);
    }
}
