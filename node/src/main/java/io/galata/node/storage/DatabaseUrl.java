package io.galata.node.storage;

import io.galata.node.setup.Secrets;
import io.galata.node.setup.UserError;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.postgresql.ds.PGSimpleDataSource;

/** Hands {@code database.url} to the driver, so that a password in it reaches no log, name server or exception. */
final class DatabaseUrl {
    /** The driver logs a URL that it refuses, whole. Its logger is held, or the level would be collected with it. */
    private static final Logger DRIVER_LOG = Logger.getLogger("org.postgresql");

    private DatabaseUrl() {}

    static void set(PGSimpleDataSource source, String url) {
        DRIVER_LOG.setLevel(Level.OFF);
        if (!takes(source, url)) {
            boolean hasLogin = url.contains("@") || !Secrets.mask(url).equals(url);
            throw new UserError("database.url must look like jdbc:postgresql://HOST:PORT/NAME, and " + Secrets.url(url)
                    + " does not" + (hasLogin ? "; give the login as database.user and database.password" : ""));
        }
    }

    private static boolean takes(PGSimpleDataSource source, String url) {
        try {
            source.setUrl(url);
        } catch (RuntimeException quotesTheUrl) {
            return false;
        }
        // The driver would take USER:PASSWORD@HOST for a host, and NAME;password=... for a name, and send them out.
        return Stream.of(source.getServerNames()).noneMatch(host -> host.contains("@") || host.contains("="))
                && Stream.of(source.getDatabaseName(), source.getUser())
                        .filter(Objects::nonNull)
                        .allMatch(name -> Secrets.mask(name).equals(name));
    }
}
