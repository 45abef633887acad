package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Holds messages for later rounds or heights. Each sender has its own limit, so none can crowd out another. Over the
 * limit, the sender's messages that are furthest ahead are dropped; its next resend brings them again.
 */
public final class Backlog {
    public static final int BYTES_PER_SENDER = 16 << 20;
    public static final int MESSAGES_PER_SENDER = 64;

    private record Slot(long height, int round, MessageType type) {
        static final Comparator<Slot> NEAREST_FIRST = Comparator.comparingLong(Slot::height)
                .thenComparingInt(Slot::round)
                .thenComparing(Slot::type);
    }

    private record Held(Message message, long size) {}

    private final Map<Address, NavigableMap<Slot, Held>> bySender = new TreeMap<>();

    /** The caller bounds the number of senders. */
    public void hold(Message message) {
        NavigableMap<Slot, Held> room =
                bySender.computeIfAbsent(message.sender(), sender -> new TreeMap<>(Slot.NEAREST_FIRST));
        room.computeIfAbsent(
                new Slot(message.height(), message.round(), message.type()),
                slot -> new Held(message, sizeOf(message)));
        while (room.size() > MESSAGES_PER_SENDER || bytes(room) > BYTES_PER_SENDER) {
            room.pollLastEntry();
        }
    }

    /** Takes out all of a height's messages, and forgets earlier ones. */
    public List<Message> release(long height) {
        return release(height, 0, Integer.MAX_VALUE);
    }

    /** Takes out one round's messages, and forgets earlier ones. */
    List<Message> release(long height, int round) {
        return release(height, round, round);
    }

    private List<Message> release(long height, int firstRound, int lastRound) {
        List<Message> due = new ArrayList<>();
        for (NavigableMap<Slot, Held> room : bySender.values()) {
            Map<Slot, Held> passed = room.headMap(new Slot(height, lastRound, MessageType.DEMAND), true);
            passed.forEach((slot, held) -> {
                if (slot.height() == height && slot.round() >= firstRound) {
                    due.add(held.message());
                }
            });
            passed.clear();
        }
        bySender.values().removeIf(Map::isEmpty);
        return due;
    }

    private static long sizeOf(Message message) {
        IbftBlock block = message.block();
        return Math.max(message.encode().length, block == null ? 0 : block.weight());
    }

    private static long bytes(Map<Slot, Held> room) {
        return room.values().stream().mapToLong(Held::size).sum();
    }
}
