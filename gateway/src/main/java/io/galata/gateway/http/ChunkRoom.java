package io.galata.gateway.http;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the memory of a port's unfinished chunks. Pekko holds each chunk of a body until it is whole, where no handler
 * can count it. Safe for any thread.
 */
final class ChunkRoom {
    /** A connection may hold this much whatever the others do, so that large chunks keep no small one out. */
    static final int FREE_BYTES = 128 << 10;

    private final long limit;
    private final AtomicLong taken = new AtomicLong();

    ChunkRoom(long limit) {
        this.limit = limit;
    }

    Share share() {
        return new Share();
    }

    /** One connection's. It counts only between {@link #begin} and {@link #close}. */
    final class Share {
        private boolean counting;
        private long held;

        synchronized void begin() {
            counting = true;
        }

        /** False if there is no room for them. */
        synchronized boolean grow(int bytes) {
            if (!counting) {
                return true;
            }
            held += bytes;
            return taken.addAndGet(bytes) <= limit || held <= FREE_BYTES;
        }

        /** A chunk is whole, and is now its handler's to count. */
        synchronized void delivered() {
            if (held > 0) {
                taken.addAndGet(-held);
                held = 0;
            }
        }

        synchronized void close() {
            delivered();
            counting = false;
        }
    }
}
