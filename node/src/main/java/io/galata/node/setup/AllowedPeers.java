package io.galata.node.setup;

import io.galata.ethereum.bytes.Address;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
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
        Set<Address> addresses = new HashSet<>();
        List<String> lines =
                UserFiles.readText(file, "the list of allowed peers").lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String entry = lines.get(i).replaceFirst("#.*", "").strip();
            if (entry.matches("(0[xX])?[0-9a-fA-F]{40}")) {
                addresses.add(Address.fromHex(entry));
            } else if (!entry.isEmpty()) {
                throw new UserError(file + ": line " + (i + 1) + " is not a node's address of 40 hex digits");
            }
        }
        return Set.copyOf(addresses);
    }
}
