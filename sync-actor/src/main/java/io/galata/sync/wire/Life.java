package io.galata.sync.wire;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.util.List;

/**
 * Which process signed a status, and which other processes it has heard under the same key.
 *
 * @param heard the latest moment of each
 */
public record Life(Moment now, List<Moment> heard) {
    /**
     * @param process drawn at random when it started, and never zero
     * @param age of the process, in milliseconds
     */
    public record Moment(long process, long age) {
        byte[] encode() {
            return Rlp.list(Rlp.scalar(process), Rlp.scalar(age));
        }

        static Moment read(RlpReader item) {
            RlpReader in = item.list();
            return new Moment(in.scalar(), in.scalar());
        }
    }

    public static final int MAX_HEARD = 16;

    /** Stands in for the life that a status of release 0.1.0 lacks. */
    public static final Life UNTOLD = new Life(new Moment(0, 0), List.of());

    byte[] encode() {
        return Rlp.list(now.encode(), Rlp.list(heard, Moment::encode));
    }

    static Life read(RlpReader item) {
        RlpReader in = item.list();
        return new Life(Moment.read(in), in.list(MAX_HEARD, Moment::read));
    }
}
