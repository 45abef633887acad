package io.galata.sync.gossip;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Timing;
import java.time.Duration;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * The duplicate filter and rate limit: it lets each frame through once, and only as fast as its origin may send.
 * Sequence numbers may have gaps. Safe for any thread.
 */
public final class Gatekeeper {
    static final int FRAMES_PER_SECOND = 2_000;
    static final int BYTES_PER_SECOND = 2 * Frame.MAX_BYTES;
    static final int STRANGERS_SOURCES = 1024;

    private static final long WINDOW_MICROS = Timing.REPLAY_WINDOW.toMillis() * 1000;
    private static final int REMEMBERED_OF_A_VALIDATOR = 1 << 15;
    private static final int REMEMBERED_OF_A_STRANGER = 1 << 9;

    /**
     * What has one allowance. Kinds are apart, and so are large frames, so that neither transactions nor blocks use up
     * the allowance for Prepares.
     */
    private record Source(Address origin, Frame.Kind kind, boolean large) {}

    /** The sequence numbers seen within one replay window, and the allowance spent in this second. */
    private static final class Window {
        final TreeSet<Long> seen = new TreeSet<>();
        long oldest = Long.MIN_VALUE;
        long newest = Long.MIN_VALUE;
        long advancedAt;
        long second = Long.MIN_VALUE;
        int frames;
        long bytes;

        boolean isQuiet(long now) {
            return newest == Long.MIN_VALUE || now - advancedAt > Timing.REPLAY_WINDOW.toMillis();
        }

        void moveTo(long sequence, long now) {
            oldest = sequence > newest ? Math.max(oldest, sequence - WINDOW_MICROS) : sequence - WINDOW_MICROS;
            newest = sequence;
            advancedAt = now;
            seen.headSet(oldest).clear();
            seen.tailSet(sequence, false).clear();
        }

        boolean spend(int size, long now) {
            if (now / 1000 != second) {
                second = now / 1000;
                frames = 0;
                bytes = 0;
            }
            if (frames >= FRAMES_PER_SECOND || bytes + size > BYTES_PER_SECOND) {
                return false;
            }
            frames++;
            bytes += size;
            return true;
        }

        void remember(long sequence, int most) {
            seen.add(sequence);
            if (seen.size() > most) {
                seen.pollFirst();
                oldest = seen.first();
            }
        }
    }

    /**
     * {@code latest} follows the origin's newest frames. {@code earlier} takes older frames once the origin has been
     * silent for a whole window, as its clock may have been put back. Those may as well be replays, so they have an
     * allowance apart.
     */
    private record Windows(Window latest, Window earlier) {}

    /** Apart from the strangers' windows, so that no number of strangers can evict a validator's. */
    private final Cache<Source, Windows> ofValidators = Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterAccess(Duration.ofDays(1))
            .build();

    private final Cache<Source, Windows> ofStrangers = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(STRANGERS_SOURCES)
            .build();

    private final Warnings warnings = new Warnings(Gatekeeper.class);
    private final LongSupplier millis;
    private final Predicate<Address> isValidator;

    public Gatekeeper(LongSupplier millis, Predicate<Address> isValidator) {
        this.millis = millis;
        this.isValidator = isValidator;
    }

    /**
     * Whether the frame is a validator's and within its latest window, and so may be charged to that validator. An
     * older one may be a copy that anyone has kept.
     */
    public boolean isRecentOfAValidator(Frame frame) {
        if (!isValidator.test(frame.origin())) {
            return false;
        }
        Window latest = windowsOf(frame, ofValidators).latest();
        synchronized (latest) {
            return frame.sequence() >= latest.oldest;
        }
    }

    public boolean admit(Frame frame) {
        boolean ofValidator = isValidator.test(frame.origin());
        Windows windows = windowsOf(frame, ofValidator ? ofValidators : ofStrangers);
        long sequence = frame.sequence();
        synchronized (windows.latest()) {
            long now = millis.getAsLong();
            Window window = windows.latest();
            if (sequence < window.oldest && sequence < window.newest - WINDOW_MICROS && window.isQuiet(now)) {
                window = windows.earlier();
                if (sequence < window.oldest && window.isQuiet(now)) {
                    window.moveTo(sequence, now);
                }
            }
            if (sequence > window.newest) {
                window.moveTo(sequence, now);
            }
            if (sequence < window.oldest || window.seen.contains(sequence)) {
                return false;
            }
            if (!window.spend(frame.size(), now)) {
                warnings.warn(
                        ofValidator ? frame.origin() : ofStrangers,
                        () -> "%s frames of %s come too fast: dropping some".formatted(frame.kind(), frame.origin()));
                return false;
            }
            window.remember(sequence, ofValidator ? REMEMBERED_OF_A_VALIDATOR : REMEMBERED_OF_A_STRANGER);
            return true;
        }
    }

    private static Windows windowsOf(Frame frame, Cache<Source, Windows> cache) {
        return cache.get(
                new Source(frame.origin(), frame.kind(), frame.isLarge()),
                first -> new Windows(new Window(), new Window()));
    }
}
