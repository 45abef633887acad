package io.galata.sync.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class RenewablePubSubTest {
    @Test
    void aPortThatIsStillHeldIsLoggedOnceAndTakenWhenItIsFree() throws IOException {
        Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        Level before = root.getLevel();
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        log.start();
        root.addAppender(log);
        root.setLevel(Level.WARN);
        ServerSocket old = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var settings = new GossipSystem.Settings("127.0.0.1", "127.0.0.1", old.getLocalPort(), null, null);
        try (var pubSub = new RenewablePubSub(settings, frame -> {}, () -> {}, () -> {}, Runnable::run)) {
            try (old) {
                assertThatThrownBy(pubSub.renew().toCompletableFuture()::join)
                        .hasRootCauseInstanceOf(BindException.class);
            }
            pubSub.renew().toCompletableFuture().join();
            assertThat(pubSub.actors()).isPresent();
        } finally {
            root.detachAppender(log);
            root.setLevel(before);
        }
        assertThat(log.list)
                .map(ILoggingEvent::getFormattedMessage)
                .filteredOn(line -> line.contains(Integer.toString(settings.port())) && !line.contains("has started"))
                .singleElement()
                .asString()
                .startsWith("Pub-sub cannot start on port");
    }
}
