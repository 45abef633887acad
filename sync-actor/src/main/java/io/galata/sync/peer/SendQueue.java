package io.galata.sync.peer;

import io.galata.ethereum.rlp.Rlp;
import io.galata.sync.wire.Frame;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** The frames for one peer: one request at a time, carrying all that has piled up. When full, the oldest go. */
final class SendQueue {
    static final int MAX_FRAMES = 1024;

    private final Function<byte[], CompletionStage<?>> transport;
    private final Deque<byte[]> waiting = new ArrayDeque<>();
    private long bytes;
    private boolean sending;

    SendQueue(Function<byte[], CompletionStage<?>> transport) {
        this.transport = transport;
    }

    synchronized void offer(byte[] frame) {
        waiting.add(frame);
        bytes += frame.length;
        while (bytes > Frame.MAX_BYTES || waiting.size() > MAX_FRAMES) {
            bytes -= waiting.remove().length;
        }
        if (!sending) {
            sendNext();
        }
    }

    private synchronized void sendNext() {
        sending = !waiting.isEmpty();
        if (sending) {
            byte[] batch = Rlp.list(List.copyOf(waiting));
            waiting.clear();
            bytes = 0;
            transport.apply(batch).whenComplete((answer, failure) -> sendNext());
        }
    }
}
