package io.galata.gateway.rpc.dispatch;

import io.galata.gateway.rpc.json.RpcException;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all messages on their way in or out may hold together. Limits on each one alone would multiply. */
public final class Budget {
    /** Of each claim, so that small messages get through however many large ones are under way. */
    private static final int FREE_BYTES = 16 << 10;

    private final AtomicLong left;

    public Budget(long bytes) {
        this.left = new AtomicLong(bytes);
    }

    public Claim claim() {
        return new Claim();
    }

    /** One holder's share. */
    public final class Claim {
        private long bytes;
        private boolean released;

        private Claim() {}

        /** Throws {@link RpcException} if there is not that much left. */
        public synchronized void grow(long more) {
            long charge = released ? 0 : chargeFor(bytes + more) - chargeFor(bytes);
            if (left.addAndGet(-charge) < 0 && charge > 0) {
                left.addAndGet(charge);
                throw RpcException.busy(
                        "messages under way fill their share of the heap, which grows with the JVM's -Xmx");
            }
            bytes += more;
        }

        public void shrink(long less) {
            grow(-less);
        }

        /** Gives all of it back. Later calls do nothing. */
        public synchronized void release() {
            shrink(bytes);
            released = true;
        }

        private static long chargeFor(long bytes) {
            return Math.max(0, bytes - FREE_BYTES);
        }
    }
}
