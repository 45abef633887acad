package io.galata.chain.pool;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.transaction.Transaction;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Counts and logs the transactions that the pool drops, or refuses at a limit. Each reason has its own ration of lines,
 * for clients and for peers apart, so that no flood hides anything else. For any thread.
 */
public final class PoolLog {
    /** The lines that one ration holds. */
    static final int BURST = 20;

    /** The lines that it gains at each {@link #tick}. */
    static final int REFILL = 2;

    private static final int REMEMBERED = 4096;
    private static final Logger LOG = LoggerFactory.getLogger(PoolLog.class);

    private record Topic(Enum<?> reason, boolean local) {}

    private final BiConsumer<Level, String> out;
    private final Map<Topic, Ration> rations = new LinkedHashMap<>();
    private final Cache<Hash, String> recent = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(REMEMBERED)
            .build();

    public PoolLog() {
        this((level, line) -> LOG.atLevel(level).log("{}", line));
    }

    public PoolLog(BiConsumer<Level, String> out) {
        this.out = out;
        for (boolean local : new boolean[] {true, false}) {
            for (Drop.Reason reason : Drop.Reason.values()) {
                rations.put(new Topic(reason, local), new Ration("Dropped", reason, local));
            }
            for (Limit limit : Limit.values()) {
                rations.put(new Topic(limit, local), new Ration("Refused", limit, local));
            }
        }
    }

    /** A reason as the log and the metrics spell it. */
    public static String label(Enum<?> reason) {
        return reason.name().toLowerCase(Locale.ROOT);
    }

    public void dropped(Drop drop) {
        recent.put(drop.transaction().hash(), drop.detail());
        ration(drop.reason(), drop.local()).add(drop.transaction(), drop::detail);
    }

    /** For transactions whose hashes and number are lost with them. It counts as one. */
    public void droppedUnseen(Drop.Reason reason, String line) {
        ration(reason, true).countOne();
        out.accept(Level.WARN, line);
    }

    public void refused(Transaction transaction, boolean local, Limit limit, Supplier<String> detail) {
        ration(limit, local).add(transaction, detail);
    }

    /** Why the transaction was last dropped, if that was not long ago. */
    public Optional<String> whyDropped(Hash transaction) {
        return Optional.ofNullable(recent.getIfPresent(transaction));
    }

    /** @param reason a {@link Drop.Reason} or a {@link Limit} */
    public long count(Enum<?> reason) {
        return ration(reason, true).total() + ration(reason, false).total();
    }

    /** Says how many lines were left out since the last call, and allows a few more. */
    public void tick() {
        rations.values().forEach(Ration::tick);
    }

    private Ration ration(Enum<?> reason, boolean local) {
        return Objects.requireNonNull(rations.get(new Topic(reason, local)));
    }

    private final class Ration {
        private final String verb;
        private final String label;
        private final String source;
        private final Level level;
        private long total;
        private long leftOut;
        private int lines = BURST;

        Ration(String verb, Enum<?> reason, boolean local) {
            this.verb = verb;
            this.label = label(reason);
            this.source = local ? "client" : "peer";
            // The node that a client sent it to is the one that answers for it.
            this.level = local ? Level.WARN : Level.INFO;
        }

        void add(Transaction transaction, Supplier<String> detail) {
            if (takeLine()) {
                out.accept(
                        level,
                        "%s transaction %s from a %s [%s]: %s"
                                .formatted(verb, transaction.hash(), source, label, detail.get()));
            }
        }

        synchronized void countOne() {
            total++;
        }

        synchronized long total() {
            return total;
        }

        synchronized void tick() {
            if (leftOut > 0) {
                out.accept(
                        level,
                        "%s %s more transactions from %ss [%s], too many to log each"
                                .formatted(verb, leftOut, source, label));
            }
            leftOut = 0;
            lines = Math.min(BURST, lines + REFILL);
        }

        private synchronized boolean takeLine() {
            total++;
            if (lines == 0) {
                leftOut++;
                return false;
            }
            lines--;
            return true;
        }
    }
}
