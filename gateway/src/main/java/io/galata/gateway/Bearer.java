package io.galata.gateway;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;

/** Bearer tokens, as both ports check them. */
public final class Bearer {
    private static final String SCHEME = "Bearer ";

    private Bearer() {}

    /** An empty token is nobody's. The comparison takes the same time wherever a guess goes wrong. */
    public static boolean isBorneBy(HttpRequest request, String token) {
        String offered =
                request.getHeader("Authorization").map(HttpHeader::value).orElse("");
        return !token.isEmpty()
                && offered.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                && MessageDigest.isEqual(
                        offered.substring(SCHEME.length()).getBytes(StandardCharsets.UTF_8),
                        token.getBytes(StandardCharsets.UTF_8));
    }
}
