package io.galata.node.setup;

import com.typesafe.config.ConfigException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps passwords and tokens out of what Galata prints. They are found by their place, not by their value: to blank out
 * each "postgres" in a log would both spoil it and tell the password.
 */
public final class Secrets {
    private static final String HIDDEN = "***";
    private static final String NAME = "(?:password|passwd|pwd|token|secret|api[-_]?key)";

    private static final Pattern PARAMETER = Pattern.compile("(?is)(" + NAME + "\\s*(?:=|%3D)).*");
    private static final Pattern SCHEME = Pattern.compile("(?i)^(?:jdbc:)?[a-z][a-z0-9+]*://");
    private static final Pattern BEFORE_QUERY =
            Pattern.compile("[^@?:/]*(?::\\d+)?(?:,[^@?:/]*(?::\\d+)?){0,16}/[^@?]*\\?\\w+=");

    private static final Pattern VALUE_IN_TEXT = Pattern.compile("(?i)(" + NAME + "(?:=|%3D)|-" + NAME + "', ')\\S+");
    private static final Pattern USER_IN_TEXT = Pattern.compile("(?<=://)(?!gossip@)\\S{1,1024}@");
    private static final Pattern IN_FILE = Pattern.compile("(?i)" + NAME + "(?!-file)|://\\S*@|\\binclude\\b");

    private Secrets() {}

    /**
     * A URL as somebody typed it, valid or not, without its user, password and parameters. A password may hold any
     * character, so where there is doubt more is hidden.
     */
    public static String url(String typed) {
        Matcher found = SCHEME.matcher(typed);
        String scheme = found.find() ? found.group() : "";
        String rest = PARAMETER.matcher(typed.substring(scheme.length())).replaceFirst("$1" + HIDDEN);
        // In HOST/NAME?user=me@server the @ ends no password.
        int at = BEFORE_QUERY.matcher(rest).lookingAt() ? -1 : rest.lastIndexOf('@');
        String place = rest.substring(at + 1)
                .replaceFirst("(?s)[?#].*", "")
                // What is no port may be a password that lost its host, at a comma for one.
                .replaceFirst("^([^:/\\[]+:)(?!\\d*([/,]|$)|postgres)[^/]+", "$1" + HIDDEN);
        // Hosted JSON-RPC services put their keys in the path.
        boolean isDatabase = typed.startsWith("jdbc:");
        return scheme
                + (at < 0 ? "" : HIDDEN + "@")
                + (isDatabase ? place : place.replaceAll("(?<=/)[\\w-]{20,}", HIDDEN));
    }

    /** Any text, such as a driver's message or a line of the log. */
    public static String mask(String text) {
        String masked = text;
        if (text.contains("=") || text.contains("%3") || text.contains("', '")) {
            masked = VALUE_IN_TEXT.matcher(masked).replaceAll("$1" + HIDDEN);
        }
        return masked.contains("@") ? USER_IN_TEXT.matcher(masked).replaceAll(HIDDEN + "@") : masked;
    }

    /** The parser quotes what it stumbles on, which is often a password that needed quotes. */
    static UserError badConfiguration(String text, ConfigException failure) {
        if (failure instanceof ConfigException.UnresolvedSubstitution
                || failure instanceof ConfigException.IO
                || !IN_FILE.matcher(text).find()) {
            return new UserError("bad configuration", failure);
        }
        String place = failure.origin() == null ? "" : failure.origin().description() + ": ";
        return new UserError("bad configuration: " + place
                + "not valid HOCON, and not quoted here as the file may hold a password. Look for a missing brace or"
                + " =, and put each URL, password and token in double quotes, with \\\\ for a backslash");
    }
}
