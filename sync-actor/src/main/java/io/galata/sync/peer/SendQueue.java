package io.galata.sync.peer;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.wire.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Frames for one peer, sent one request at a time. Their sources take turns. When the queue is full, the source with the
 * most waiting loses its oldest frame.
 */
final class SendQueue {
    static final int MAX_FRAMES = 1024;

    /** A Round-Change and a Proposal of the largest size can wait together. */
    static final int MAX_BYTES = 2 * Frame.MAX_BYTES;

    /** The most that one request carries, unless it is a single larger frame. Servers of release 0.1.0 take 12 MiB. */
    static final int BATCH_BYTES = 1 << 20;

    /** @param ifLost is for the owner of the queue to run */
    record Parcel(Bytes frame, Runnable ifLost) {}

    private static final class Source {
        final Deque<Parcel> frames = new ArrayDeque<>();
        long bytes;
    }

    private final Function<List<Parcel>, CompletionStage<?>> transport;
    private final Consumer<Parcel> onDrop;

    /** In the order of their turns. */
    private final Map<Object, Source> sources = new LinkedHashMap<>();

    private int frames;
    private long bytes;
    private boolean sending;

    SendQueue(Function<List<Parcel>, CompletionStage<?>> transport, Consumer<Parcel> onDrop) {
        this.transport = transport;
        this.onDrop = onDrop;
    }

    synchronized void offer(Object from, Parcel parcel) {
        Source source = sources.computeIfAbsent(from, first -> new Source());
        source.frames.add(parcel);
        source.bytes += parcel.frame().size();
        frames++;
        bytes += parcel.frame().size();
        while (bytes > MAX_BYTES || frames > MAX_FRAMES) {
            Comparator<Source> byLoad =
                    Comparator.comparingLong(each -> bytes > MAX_BYTES ? each.bytes : each.frames.size());
            onDrop.accept(takeOldest(Collections.max(sources.entrySet(), Map.Entry.comparingByValue(byLoad))));
        }
        if (!sending) {
            sendNext();
        }
    }

    private synchronized void sendNext() {
        List<Parcel> batch = new ArrayList<>();
        long size = 0;
        while (!sources.isEmpty()) {
            Map.Entry<Object, Source> next = sources.entrySet().iterator().next();
            size += next.getValue().frames.element().frame().size();
            if (size > BATCH_BYTES && !batch.isEmpty()) {
                break;
            }
            batch.add(takeOldest(next));
        }
        sending = !batch.isEmpty();
        if (sending) {
            transport.apply(batch).whenComplete((answer, failure) -> sendNext());
        }
    }

    /** Takes the source's oldest frame, and moves the source to the back of the line. */
    private Parcel takeOldest(Map.Entry<Object, Source> entry) {
        Object from = entry.getKey();
        Source source = entry.getValue();
        Parcel parcel = source.frames.remove();
        source.bytes -= parcel.frame().size();
        frames--;
        bytes -= parcel.frame().size();
        sources.remove(from);
        if (!source.frames.isEmpty()) {
            sources.put(from, source);
        }
        return parcel;
    }
}
