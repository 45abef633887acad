package io.galata.protocol.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is known of one peer as a source of blocks. Times are in milliseconds. */
final class Source<R> {
    private static final long FIRST_REST = 250;
    private static final int MOST_DOUBLINGS = 5;

    final Address node;
    R route;
    boolean isValidator;

    /** Whether it was among the reachable peers when they were last listed. */
    boolean present;

    /** The head that it says it has. */
    long claimed;

    /** When its claim last went beyond this node's head, or that head last moved. */
    long aheadSince;

    /** Requests in a row that brought no valid block. */
    int failures;

    /** Why it did not bring the block after the present head, if it has been asked for that and did not. */
    SyncDriver.@Nullable Setback setback;

    /** Its place in the queue. A newcomer, like a peer that has just been asked, goes to the back. */
    long place;

    /** A peer has one request open, or one answer waiting, or neither. */
    SyncAction.@Nullable Fetch<R> request;

    List<IbftBlock> answer = List.of();

    private long restsUntil = Long.MIN_VALUE;

    Source(Address node, R route, long place) {
        this.node = node;
        this.route = route;
        this.place = place;
    }

    void claim(long height, long ownHead, long now) {
        if (claimed <= ownHead) {
            aheadSince = now;
        }
        claimed = height;
    }

    boolean holds(long number) {
        return !answer.isEmpty() && answer.get(0).number() <= number && number <= lastAnswered();
    }

    long lastAnswered() {
        return answer.get(answer.size() - 1).number();
    }

    boolean isBusy() {
        return request != null || !answer.isEmpty();
    }

    boolean canBeAskedFor(long number, long now) {
        return claimed >= number && !isBusy() && now >= restsUntil;
    }

    SyncAction.Fetch<R> ask(long first, long now) {
        request = new SyncAction.Fetch<>(node, route, first, now);
        return request;
    }

    /** Notes a failed request. The peer is not asked for a while, which doubles with each failure in a row. */
    void fail(long now) {
        restsUntil = now + (FIRST_REST << failures);
        failures = Math.min(failures + 1, MOST_DOUBLINGS);
        request = null;
        answer = List.of();
    }
}
