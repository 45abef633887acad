package io.galata.node.setup;

import io.galata.ethereum.bytes.Address;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The node addresses that may peer with this one, one a line. An edit to the file counts within a second. */
public final class AllowedPeers implements Predicate<Address> {
    private static final Logger LOG = LoggerFactory.getLogger(AllowedPeers.class);

    private final Path file;
    private volatile Set<Address> allowed;
    private String lastProblem = "";

    public AllowedPeers(Path file) {
        this.file = file;
        this.allowed = read(file);
    }

    @Override
    public boolean test(Address node) {
        return allowed.contains(node);
    }

    /** A file that is missing or faulty leaves the last good list in force. */
    public synchronized void reload() {
        try {
            Set<Address> current = read(file);
            if (!current.equals(allowed)) {
                LOG.info("{} now allows {} peers", file, current.size());
            }
            allowed = current;
            lastProblem = "";
        } catch (UserError e) {
            if (!lastProblem.equals(UserError.describe(e))) {
                lastProblem = UserError.describe(e);
                LOG.warn("{}; the earlier list stays in force", lastProblem);
            }
        }
    }

    private static Set<Address> read(Path file) {
        return Set.copyOf(Addresses.readList(file, "the list of allowed peers", Addresses::parse));
    }
}
