package io.galata.gateway.management;

import io.galata.gateway.http.HostNames;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.StatusCodes;

/** Keeps web pages from reading the management port under a name of their own. */
final class HostCheck {
    /** Nobody can register these in the public DNS, nor a name without a dot. Pods and containers have such names. */
    private static final List<String> PRIVATE = List.of("*.localhost", "*.svc", "*.cluster.local", "*.internal");

    private final HostNames names;

    HostCheck(List<String> allowed) {
        this.names = new HostNames(Stream.concat(PRIVATE.stream(), allowed.stream())
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .toList());
    }

    Optional<HttpResponse> refuse(HttpRequest request) {
        String host = HostNames.hostOf(request);
        int dot = host.indexOf('.');
        return dot < 0 || dot == host.length() - 1 || names.admits(host)
                ? Optional.empty()
                : Optional.of(Answers.refusal(
                        StatusCodes.FORBIDDEN, "Host not authorized: " + host + " (galata.management.allowed-hosts)"));
    }
}
