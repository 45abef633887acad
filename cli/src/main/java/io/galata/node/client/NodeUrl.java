package io.galata.node.client;

import io.galata.node.setup.Secrets;
import io.galata.node.setup.UserError;
import java.net.URI;
import java.net.URISyntaxException;

/** Where a node is, as people type it: a URL, {@code HOST:PORT}, a host alone, or a port of this machine. */
public final class NodeUrl {
    private NodeUrl() {}

    /** @param defaultPort for a host alone */
    public static URI parse(String typed, int defaultPort) {
        String text = typed.strip().replaceFirst("^:?(\\d+)$", "127.0.0.1:$1").replaceFirst("^ws(s?)://", "http$1://");
        boolean isUrl = text.contains("://");
        try {
            URI url = new URI(isUrl ? text : "http://" + text).parseServerAuthority();
            if (url.getHost() == null
                    || url.getPort() > 0xffff
                    || !url.getScheme().matches("https?")) {
                throw new URISyntaxException(text, "no HTTP server");
            }
            return isUrl || url.getPort() >= 0 ? url : withPort(url, defaultPort);
        } catch (URISyntaxException e) {
            throw new UserError(Secrets.url(typed.strip()) + " is not an HTTP URL, HOST:PORT or a port");
        }
    }

    /** For messages. */
    public static String shown(URI url) {
        return Secrets.url(url.toString());
    }

    static URI withPort(URI url, int port) {
        return URI.create(url.getScheme() + "://" + url.getHost() + ":" + port);
    }
}
