package io.galata.gateway.rpc.transport;

import io.galata.gateway.Bearer;
import io.galata.gateway.http.HostNames;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.RpcException;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;

/** Who may call the node, and who may also vote and debug. */
public record AccessPolicy(RpcSettings settings) {
    static Optional<String> origin(HttpRequest request) {
        return request.getHeader("Origin").map(HttpHeader::value);
    }

    /** The same methods, for a caller that is not trusted. */
    Methods restricted(Methods methods) {
        String why = settings.trustLoopback()
                ? "off loopback, and from a web page, this method needs a bearer token (galata.rpc.token)"
                : "galata.rpc.trust-loopback is false, so this method needs a bearer token"
                        + " (galata.rpc.token, or else the file rpc.token in the node's data folder)";
        return methods.refusing(
                name -> name.startsWith("debug_") || name.endsWith("ValidatorVote"),
                new RpcException(RpcException.UNAUTHORIZED, "Unauthorized: " + why));
    }

    /** Any web page can have a browser call this node: across origins, or by pointing a name of its own here. */
    Optional<RpcException> refuse(HttpRequest request) {
        String host = HostNames.hostOf(request);
        if (!host.equalsIgnoreCase(settings.host()) && !new HostNames(settings.allowedHosts()).admits(host)) {
            return Optional.of(RpcException.refused("Host not authorized: " + host + " (galata.rpc.allowed-hosts)"));
        }
        return origin(request)
                .filter(origin -> !matches(settings.allowedOrigins(), origin.toLowerCase(Locale.ROOT)))
                .map(origin ->
                        RpcException.refused("Origin not authorized: " + origin + " (galata.rpc.allowed-origins)"));
    }

    boolean trusts(HttpRequest request) {
        return (settings.trustLoopback() && isFromThisMachine(request)) || Bearer.isBorneBy(request, settings.token());
    }

    /** A browser or a proxy on this machine speaks for somebody else. */
    private static boolean isFromThisMachine(HttpRequest request) {
        return Stream.of("Origin", "Forwarded", "X-Forwarded-For", "X-Real-Ip")
                        .allMatch(name -> request.getHeader(name).isEmpty())
                && request.getAttribute(AttributeKeys.remoteAddress)
                        .flatMap(remote -> remote.getAddress().filter(InetAddress::isLoopbackAddress))
                        .isPresent();
    }

    private static boolean matches(List<String> patterns, String name) {
        return patterns.stream()
                .anyMatch(pattern -> pattern.endsWith("*")
                        ? name.startsWith(pattern.substring(0, pattern.length() - 1))
                        : name.equals(pattern));
    }
}
