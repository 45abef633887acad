package io.galata.node.log;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.joran.JoranConfigurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.joran.spi.JoranException;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

class MaskedLayoutTest {
    @Test
    void neitherFormatShowsAPasswordInAMessageOrInACause() throws JoranException {
        LoggerContext context = new LoggerContext();
        JoranConfigurator shipped = new JoranConfigurator();
        shipped.setContext(context);
        shipped.doConfigure(MaskedLayout.class.getResource("/logback.xml"));
        Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
        Encoder<ILoggingEvent> text = ((OutputStreamAppender<ILoggingEvent>) root.getAppender("stderr")).getEncoder();
        Exception failure = new IllegalStateException(new SQLException("no jdbc:postgresql://db/a?password=hunter2"));
        ILoggingEvent event = new LoggingEvent(
                "", root, Level.ERROR, "Lost {}", failure, new Object[] {"postgres://me:hunter2@db/a"});

        for (Encoder<ILoggingEvent> format : List.of(text, new JsonLines())) {
            assertThat(new String(format.encode(event), StandardCharsets.UTF_8))
                    .contains("Lost postgres://***@db/a", "Caused by: java.sql.SQLException")
                    .doesNotContain("hunter2");
        }
    }
}
