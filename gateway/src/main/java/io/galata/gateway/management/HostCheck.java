package io.galata.gateway.management;

import io.galata.gateway.http.HostNames;
import io.galata.sync.share.Warnings;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.RemoteAddress;
import org.apache.pekko.http.javadsl.model.StatusCodes;

/**
 * Keeps web pages from reading the management port under a name of their own. Callers on other machines may use any name
 * until some are listed, as monitoring that was set up without this check must go on working.
 */
public final class HostCheck {
    /** Nobody can register these in the public DNS, nor a name without a dot. Pods and containers have such names. */
    private static final List<String> PRIVATE =
            List.of("*.localhost", "*.svc", "*.local", "*.internal", "*.lan", "*.home.arpa");

    private final HostNames names;
    private final boolean isStrict;
    private final Warnings warnings = new Warnings(HostCheck.class);

    /** @param own the names that the node has in other settings */
    public HostCheck(List<String> listed, List<String> own) {
        this.isStrict = !listed.isEmpty();
        this.names = new HostNames(Stream.of(PRIVATE, listed, own)
                .flatMap(List::stream)
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .toList());
    }

    Optional<HttpResponse> refuse(HttpRequest request) {
        String host = HostNames.hostOf(request);
        int dot = host.indexOf('.');
        if (dot < 0 || dot == host.length() - 1 || names.admits(host)) {
            return Optional.empty();
        }
        boolean refused = isStrict || !isFromAnotherMachine(request);
        warnings.warn(
                refused,
                () -> "The management port %s a request for the host %.100s. List its names in management.allowed-hosts"
                        .formatted(refused ? "refused" : "served", host.replaceAll("[^ -~]", "?")));
        return refused
                ? Optional.of(Answers.refusal(
                        StatusCodes.FORBIDDEN, "Host not authorized: " + host + " (galata.management.allowed-hosts)"))
                : Optional.empty();
    }

    private static boolean isFromAnotherMachine(HttpRequest request) {
        return request.getAttribute(AttributeKeys.remoteAddress)
                .flatMap(RemoteAddress::getAddress)
                .map(InetAddress::isLoopbackAddress)
                .equals(Optional.of(false));
    }
}
