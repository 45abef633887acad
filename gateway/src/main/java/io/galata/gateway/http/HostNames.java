package io.galata.gateway.http;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.pekko.http.javadsl.model.HttpRequest;

/**
 * The names that a request's Host header may give. A web page can point a name of its own at a node and then read the
 * answers, which is called DNS rebinding. It cannot do that with an IP address, so those always pass.
 *
 * @param patterns in lower case. A * at the start stands for any beginning, and one at the end for any ending
 */
public record HostNames(List<String> patterns) {
    private static final Pattern IP_ADDRESS = Pattern.compile("[\\d.]+|\\[?[\\p{XDigit}.]*:[\\p{XDigit}.:]*]?");

    /** In lower case, and without its port. */
    public static String hostOf(HttpRequest request) {
        return request.getUri().getHost().address().toLowerCase(Locale.ROOT);
    }

    public boolean admits(String host) {
        String unrooted = host.endsWith(".") ? host.substring(0, host.length() - 1) : host;
        return IP_ADDRESS.matcher(host).matches()
                || patterns.stream().anyMatch(pattern -> matches(pattern, host) || matches(pattern, unrooted));
    }

    private static boolean matches(String pattern, String host) {
        if (pattern.endsWith("*")) {
            return host.startsWith(pattern.substring(0, pattern.length() - 1));
        }
        return pattern.startsWith("*") ? host.endsWith(pattern.substring(1)) : host.equals(pattern);
    }
}
