package io.galata.gateway.rpc.dispatch;

import io.galata.gateway.rpc.json.RpcException;
import java.time.Duration;

/** The time that one heavy call may take, counted from now. It also runs out when the server stops. */
public final class Deadline {
    private final Duration allowed;
    private final long start = System.nanoTime();

    public Deadline(Duration allowed) {
        this.allowed = allowed;
    }

    public boolean hasPassed() {
        return System.nanoTime() - start >= allowed.toNanos()
                || Thread.currentThread().isInterrupted();
    }

    public void check() {
        if (hasPassed()) {
            throw RpcException.overLimit(
                    "Timeout: the call took more than " + allowed.toMillis() + " ms", "call-timeout");
        }
    }
}
