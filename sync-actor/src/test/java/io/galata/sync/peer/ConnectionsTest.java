package io.galata.sync.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.sync.Nodes;
import io.galata.sync.share.Sender;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConnectionsTest {
    private static final Sender VALIDATOR = new Sender.Node(Nodes.KEYS.address(0));

    private final Connections connections = new Connections();
    private final List<String> closed = new ArrayList<>();

    @Test
    void aCrowdOfConnectionsClosesOnlyItsOwn() {
        connections.used(open("validator", new Sender.Stranger("crowded host")), VALIDATOR);
        open("quiet", new Sender.Stranger("quiet host"));

        for (int i = 0; i < 2 * Connections.FOR_ALL_STRANGERS; i++) {
            open("crowd", new Sender.Stranger("crowded host"));
        }

        assertThat(closed).hasSize(Connections.FOR_ALL_STRANGERS + 1).containsOnly("crowd");
    }

    @Test
    void aValidatorWithTooManyLosesTheOneThatItUsedLeastLately() {
        Connections.Connection first = open("first", VALIDATOR);
        open("second", VALIDATOR);
        connections.closed(open("ended", VALIDATOR));
        connections.used(first, VALIDATOR);

        for (int i = 1; i < Connections.FOR_A_VALIDATOR; i++) {
            open("later", VALIDATOR);
        }

        assertThat(closed).containsExactly("second");
    }

    private Connections.Connection open(String name, Sender owner) {
        Connections.Connection connection = () -> closed.add(name);
        connections.opened(connection, owner);
        return connection;
    }
}
