package io.galata.sync.peer;

import java.util.List;
import java.util.function.Predicate;

/** How many strangers a node keeps track of and sends to. Validators and configured URLs have no such limits. */
final class StrangerLimits {
    static final int IN_ALL = 256;

    /** For one caller or one host. Keys are free, so one machine could otherwise take every place. */
    static final int AT_ONE_PLACE = 64;

    /** A frame over this size is heavy. It goes to few strangers, or a crowd could multiply the bytes sent and held. */
    static final int HEAVY_BYTES = 256 << 10;

    static final int FOR_A_HEAVY_FRAME = 8;

    private StrangerLimits() {}

    static <T> boolean haveRoomForOneMore(List<T> strangers, Predicate<T> isAtTheSamePlace) {
        return strangers.size() < IN_ALL
                && strangers.stream().filter(isAtTheSamePlace).count() < AT_ONE_PLACE;
    }

    static int recipientsOf(int frameBytes) {
        return frameBytes > HEAVY_BYTES ? FOR_A_HEAVY_FRAME : IN_ALL;
    }
}
