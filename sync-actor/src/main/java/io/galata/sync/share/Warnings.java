package io.galata.sync.share;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Logs a lasting fault once in five minutes. The topics are limited too, so peers cannot fill the log. Safe for any thread. */
public final class Warnings {
    static final int MAX_TOPICS = 256;

    private final Consumer<String> log;
    private final Cache<Object, Boolean> warned = Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterWrite(Duration.ofMinutes(5))
            .build();

    public Warnings(Class<?> source) {
        this(LoggerFactory.getLogger(source)::warn);
    }

    public Warnings(Consumer<String> log) {
        this.log = log;
    }

    public void warn(Object topic, Supplier<String> message) {
        if (warned.getIfPresent(topic) == null) {
            warned.cleanUp();
            if (warned.estimatedSize() < MAX_TOPICS && warned.asMap().putIfAbsent(topic, true) == null) {
                log.accept(message.get());
            }
        }
    }
}
