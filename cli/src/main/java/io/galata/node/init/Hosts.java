package io.galata.node.init;

import io.galata.node.setup.UserError;
import java.util.Locale;
import java.util.regex.Pattern;
import org.bouncycastle.util.IPAddress;

/** The names that go into certificates and configurations. */
final class Hosts {
    private static final Pattern NAME =
            Pattern.compile("([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\\.){0,30}[a-z]([a-z0-9-]{0,61}[a-z0-9])?");

    private Hosts() {}

    static String check(String typed) {
        String host = typed.strip().toLowerCase(Locale.ROOT).replaceFirst("^\\[(.*)]$", "$1");
        if (!(NAME.matcher(host).matches() || IPAddress.isValid(host)) || host.matches("[0.:]+")) {
            throw new UserError("\"" + typed + "\" is not one host's name or IP address, without a port");
        }
        return host;
    }
}
