package io.galata.simulator;

import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A bounded store of messages and blocks, of any height, round and type, from which parts are taken. */
final class Spares {
    private static final int LATEST = 48;
    private static final int OLDER = 48;
    private static final int DONORS_ASKED = 6;

    private final Dice dice;
    private final List<Object> kept = new ArrayList<>();
    private long seen;

    Spares(Dice dice) {
        this.dice = dice;
    }

    /** The latest are all kept, and of the rest an even sample. */
    void keep(Object whole) {
        if (kept.size() < LATEST + OLDER) {
            kept.add(whole);
        } else {
            Object older = kept.set((int) (seen % LATEST), whole);
            long slot = dice.between(0, seen - LATEST);
            if (slot < OLDER) {
                kept.set(LATEST + (int) slot, older);
            }
        }
        seen++;
    }

    /** A part of that shape, from the store or from elsewhere in {@code own}. */
    Optional<Object> find(Type shape, Object own) {
        for (int asked = 0; asked < DONORS_ASKED; asked++) {
            Object donor = kept.isEmpty() || (asked == 0 && dice.chance(40)) ? own : dice.oneOf(kept);
            List<Part> fitting = sample(donor).stream()
                    .filter(part -> part.value() != null && part.shape().equals(shape))
                    .toList();
            if (!fitting.isEmpty()) {
                return Optional.ofNullable(dice.oneOf(fitting).value());
            }
        }
        return Optional.empty();
    }

    /** Every part, but of each list only one item, so that long lists do not crowd out the other fields. */
    List<Part> sample(Object whole) {
        List<Part> parts = new ArrayList<>(Part.whole(whole).children());
        for (int i = 0; i < parts.size(); i++) {
            List<Part> children = parts.get(i).children();
            if (parts.get(i).value() instanceof List && !children.isEmpty()) {
                parts.add(dice.oneOf(children));
            } else {
                parts.addAll(children);
            }
        }
        return parts;
    }
}
