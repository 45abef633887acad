package io.galata.node.log;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import com.typesafe.config.Config;
import io.galata.node.setup.UserError;
import org.slf4j.LoggerFactory;

/** The setting {@code log.format}. It holds for the whole process, which logback.xml starts off in text. */
public final class LogFormat {
    private LogFormat() {}

    public static void apply(Config section) {
        switch (section.getString("format")) {
            case "text" -> {}
            case "json" -> useJson();
            default ->
                throw new UserError(section.getValue("format").origin().description()
                        + ": bad value for log.format: it is text or json");
        }
    }

    private static void useJson() {
        Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        root.iteratorForAppenders().forEachRemaining(appender -> {
            if (appender instanceof OutputStreamAppender<ILoggingEvent> stream) {
                stream.setEncoder(new JsonLines());
            }
        });
    }
}
