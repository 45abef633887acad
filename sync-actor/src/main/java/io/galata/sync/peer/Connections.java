package io.galata.sync.peer;

import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Limits the open connections by closing old ones. Refusing new ones would let idle strangers keep a validator out, as a
 * connection is a stranger's until its first request. Safe for any thread.
 */
final class Connections {
    static final int FOR_A_VALIDATOR = 32;
    static final int FOR_ALL_STRANGERS = 1024;

    interface Connection {
        void close();
    }

    private final Warnings warnings = new Warnings(Connections.class);
    private final Map<Connection, Sender> owners = new HashMap<>();

    /** The least recently used comes first. */
    private final Map<Sender, Set<Connection>> owned = new HashMap<>();

    private int ofStrangers;

    synchronized void opened(Connection connection, Sender owner) {
        owners.put(connection, owner);
        Set<Connection> own = owned.computeIfAbsent(owner, first -> new LinkedHashSet<>());
        own.add(connection);
        if (!(owner instanceof Sender.Stranger)) {
            if (own.size() > FOR_A_VALIDATOR) {
                closeFirstOf(own, owner);
            }
        } else if (++ofStrangers > FOR_ALL_STRANGERS) {
            owned.entrySet().stream()
                    .filter(entry -> entry.getKey() instanceof Sender.Stranger)
                    .max(Comparator.comparingInt(entry -> entry.getValue().size()))
                    .ifPresent(most -> closeFirstOf(most.getValue(), most.getKey()));
        }
    }

    /** A request has come, and has shown whose connection it is. */
    synchronized void used(Connection connection, Sender owner) {
        if (owners.containsKey(connection)) {
            closed(connection);
            opened(connection, owner);
        }
    }

    synchronized void closed(Connection connection) {
        Sender owner = owners.remove(connection);
        if (owner != null) {
            ofStrangers -= owner instanceof Sender.Stranger ? 1 : 0;
            owned.computeIfPresent(owner, (same, own) -> own.remove(connection) && own.isEmpty() ? null : own);
        }
    }

    private void closeFirstOf(Set<Connection> connections, Sender owner) {
        Connection first = connections.iterator().next();
        closed(first);
        first.close();
        warnings.warn(owner, () -> "Too many connections from " + owner + ": closing the least used");
    }
}
