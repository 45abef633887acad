package io.galata.sync.gossip;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Status;
import java.time.Duration;
import java.util.TreeSet;
import java.util.function.LongSupplier;

/** Lets each frame through once, and only as fast as its origin may send. Safe for any thread. */
public final class Gatekeeper {
    static final int FRAMES_PER_SECOND = 2_000;
    static final int BYTES_PER_SECOND = 2 * Frame.MAX_BYTES;

    /** Older frames are replays, by which one peer could otherwise spend another's allowance. */
    private static final Duration WINDOW = Duration.ofSeconds(10);

    private static final int MAX_REMEMBERED = 1 << 15;

    /** Each kind has its own allowance, and so have large frames: neither transactions nor blocks use up that of Prepares. */
    private record Source(Address origin, Frame.Kind kind, boolean large) {}

    private static final class Allowance {
        final TreeSet<Long> seen = new TreeSet<>();
        long newest = Long.MIN_VALUE;
        long advancedAt;
        long second = Long.MIN_VALUE;
        int frames;
        long bytes;
    }

    private final Cache<Source, Allowance> allowances = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(4L * Status.MAX_LINKS)
            .build();
    private final LongSupplier millis;

    public Gatekeeper(LongSupplier millis) {
        this.millis = millis;
    }

    public boolean admit(Frame frame) {
        Allowance allowance = allowances.get(new Source(frame.origin(), frame.kind(), frame.isLarge()), source -> new Allowance());
        synchronized (allowance) {
            long now = millis.getAsLong();
            return isNew(allowance, frame.sequence(), now) && spend(allowance, frame, now);
        }
    }

    private static boolean isNew(Allowance allowance, long sequence, long now) {
        long window = WINDOW.toMillis() * 1000;
        // After a silence any frame starts a new window, as its origin's clock may have been put back.
        if (sequence > allowance.newest
                || (now - allowance.advancedAt > WINDOW.toMillis() && sequence < allowance.newest - window)) {
            allowance.newest = sequence;
            allowance.advancedAt = now;
            allowance.seen.headSet(sequence - window).clear();
            allowance.seen.tailSet(sequence, false).clear();
        }
        return sequence >= allowance.newest - window && !allowance.seen.contains(sequence);
    }

    private static boolean spend(Allowance allowance, Frame frame, long now) {
        if (now / 1000 != allowance.second) {
            allowance.second = now / 1000;
            allowance.frames = 0;
            allowance.bytes = 0;
        }
        if (allowance.frames >= FRAMES_PER_SECOND || allowance.bytes + frame.size() > BYTES_PER_SECOND) {
            return false;
        }
        allowance.frames++;
        allowance.bytes += frame.size();
        allowance.seen.add(frame.sequence());
        if (allowance.seen.size() > MAX_REMEMBERED) {
            allowance.seen.pollFirst();
        }
        return true;
    }
}
