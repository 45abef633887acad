package io.galata.sync.share;

import java.time.Duration;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.Cancellable;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.stream.javadsl.Flow;
import org.apache.pekko.util.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Limits the time from the first byte of an HTTP request, or of a TLS handshake, to the end of the request's headers.
 * Pekko's idle timeout cannot, as each byte starts it again. One for a connection; safe for any thread.
 */
public final class HeadDeadline {
    public static final Duration LIMIT = Duration.ofSeconds(10);

    private enum Phase {
        IDLE,
        HEAD,
        SERVING,
        ENDED
    }

    private final ActorSystem<?> system;
    private final Duration limit;
    private final Runnable cutOff;

    private Phase phase = Phase.IDLE;
    private long dueNanos;

    /** One timer serves many requests, so that a busy connection does not set a new one for each. */
    private @Nullable Cancellable timer;

    public HeadDeadline(ActorSystem<?> system, Duration limit, Runnable cutOff) {
        this.system = system;
        this.limit = limit;
        this.cutOff = cutOff;
    }

    /** For the bytes as they come off the socket, before any TLS. */
    public Flow<ByteString, ByteString, NotUsed> watch() {
        return Flow.of(ByteString.class)
                .map(bytes -> {
                    bytesCame();
                    return bytes;
                })
                .watchTermination((unused, ending) -> {
                    ending.whenComplete((done, failure) -> end());
                    return unused;
                });
    }

    /** The headers are complete. The body and the answer have limits of their own. */
    public synchronized void requestCame() {
        if (phase != Phase.ENDED) {
            phase = Phase.SERVING;
        }
    }

    /** The next byte begins another request. Not to be called for an answer that opens a WebSocket. */
    public synchronized void answered() {
        if (phase == Phase.SERVING) {
            phase = Phase.IDLE;
        }
    }

    private synchronized void bytesCame() {
        if (phase == Phase.IDLE) {
            phase = Phase.HEAD;
            dueNanos = System.nanoTime() + limit.toNanos();
            if (timer == null) {
                checkAfter(limit);
            }
        }
    }

    private synchronized void end() {
        phase = Phase.ENDED;
        if (timer != null) {
            timer.cancel();
        }
    }

    private void checkAfter(Duration delay) {
        timer = system.scheduler().scheduleOnce(delay, this::check, system.executionContext());
    }

    private synchronized void check() {
        timer = null;
        if (phase == Phase.HEAD) {
            long left = dueNanos - System.nanoTime();
            if (left > 0) {
                checkAfter(Duration.ofNanos(left));
            } else {
                phase = Phase.ENDED;
                cutOff.run();
            }
        }
    }
}
