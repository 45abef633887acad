package io.galata.node.log;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.Encoder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.typesafe.config.ConfigFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class LogFormatTest {
    @Test
    void anEventIsOneLineOfJsonWhateverItHolds() throws IOException {
        Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        OutputStreamAppender<ILoggingEvent> appender = (OutputStreamAppender<ILoggingEvent>)
                root.iteratorForAppenders().next();
        Encoder<ILoggingEvent> text = appender.getEncoder();
        OutputStream console = appender.getOutputStream();
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        try {
            appender.setOutputStream(written);
            LogFormat.apply(ConfigFactory.parseString("format = json"));
            LoggerFactory.getLogger(LogFormatTest.class)
                    .error("Köprü said {}", "\"a\"\nb", new IllegalStateException("why"));
        } finally {
            appender.setOutputStream(console);
            appender.setEncoder(text);
        }

        JsonNode line = new ObjectMapper()
                .readTree(written.toString(StandardCharsets.UTF_8)
                        .lines()
                        .filter(each -> each.contains("Köprü"))
                        .findFirst()
                        .orElseThrow());
        assertThat(line.get("message").asText()).isEqualTo("Köprü said \"a\"\nb");
        assertThat(line.get("level").asText()).isEqualTo("ERROR");
        assertThat(line.get("error").asText()).startsWith("java.lang.IllegalStateException: why");
        assertThat(Instant.parse(line.get("time").asText())).isAfter(Instant.EPOCH);
    }
}
