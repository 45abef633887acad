package io.galata.sync.share;

import java.util.HashMap;
import java.util.Map;

/**
 * Limits what each sender has waiting in one place. Strangers also have a limit together, so no number of them takes
 * anything from a validator. Safe for any thread.
 */
public final class Room {
    public record Limit(int items, long bytes) {}

    private static final class Use {
        int items;
        long bytes;

        /** A first item always fits, so that an item larger than the limit can still get through. */
        boolean fits(long more, Limit limit) {
            return items == 0 || (items < limit.items() && bytes + more <= limit.bytes());
        }

        void add(int moreItems, long moreBytes) {
            items += moreItems;
            bytes += moreBytes;
        }
    }

    private final String name;
    private final Limit forEach;
    private final Limit forAllStrangers;
    private final Warnings warnings;
    private final Map<Sender, Use> uses = new HashMap<>();
    private final Use strangers = new Use();

    /** @param name what waits here, for the log */
    public Room(String name, Limit forEach, Limit forAllStrangers) {
        this(name, forEach, forAllStrangers, new Warnings(Room.class));
    }

    public Room(String name, Limit forEach, Limit forAllStrangers, Warnings warnings) {
        this.name = name;
        this.forEach = forEach;
        this.forAllStrangers = forAllStrangers;
        this.warnings = warnings;
    }

    /** False if the item does not fit. Otherwise it must be released. */
    public synchronized boolean take(Sender sender, long bytes) {
        Use use = uses.get(sender);
        if (use != null && !use.fits(bytes, forEach)) {
            warnings.warn(sender, () -> "Too many " + name + " from " + sender + ": dropping some");
            return false;
        }
        if (sender instanceof Sender.Stranger) {
            if (!strangers.fits(bytes, forAllStrangers)) {
                warnings.warn(
                        strangers, () -> "Too many " + name + " from nodes that are no validators: dropping some");
                return false;
            }
            strangers.add(1, bytes);
        }
        uses.computeIfAbsent(sender, first -> new Use()).add(1, bytes);
        return true;
    }

    public synchronized void release(Sender sender, long bytes) {
        if (sender instanceof Sender.Stranger) {
            strangers.add(-1, -bytes);
        }
        uses.computeIfPresent(sender, (same, use) -> {
            use.add(-1, -bytes);
            return use.items == 0 ? null : use;
        });
    }
}
