package io.galata.sync.gossip;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Notices two processes that call this node under one validator's key, so that each can be shown the other's status: they
 * may have no other way to each other. What that proves is for their {@link Twins} to judge. Safe for any thread.
 */
public final class Namesakes {
    /** A larger status is not kept, so that an answer which encloses one stays within the limit on statuses. */
    private static final int MAX_BYTES = 24 << 10;

    private static final int MAX_KEYS = 512;

    /**
     * A status this much older than the key's latest is taken for a replay from an earlier process. It is ignored, or
     * it could displace a twin's.
     */
    private static final Duration STALE = Duration.ofMinutes(1);

    private record Call(long process, URI url, Bytes frame, Instant signedAt, long at) {
        boolean isFrom(Call other) {
            return process == other.process && url.equals(other.url);
        }
    }

    /** @param other the last call from another process than the latest one's */
    private record Calls(Call latest, @Nullable Call other) {
        Calls then(Call next) {
            boolean isReplay = next.signedAt().isBefore(latest.signedAt().minus(STALE))
                    && next.at() - latest.at() < STALE.toMillis();
            return isReplay ? this : new Calls(next, next.isFrom(latest) ? other : latest);
        }
    }

    private final Cache<Address, Calls> byKey =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_KEYS).build();
    private final LongSupplier millis;

    public Namesakes(LongSupplier millis) {
        this.millis = millis;
    }

    /** Notes a validator's call, and gives the status frame with which another process lately called under its key. */
    public Optional<Bytes> called(Frame frame, Status status) {
        if (frame.size() > MAX_BYTES) {
            return Optional.empty();
        }
        Call call = new Call(
                status.life().now().process(), status.url(), frame.encoded(), status.time(), millis.getAsLong());
        Calls calls = byKey.asMap().merge(frame.origin(), new Calls(call, null), (known, fresh) -> known.then(call));
        return Optional.ofNullable(calls.other())
                .filter(other -> call.at() - other.at() < Timing.TWIN_GONE.toMillis())
                .map(Call::frame);
    }
}
