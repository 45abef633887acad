package io.galata.protocol.message;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.protocol.header.FixedWidth;
import io.galata.protocol.validators.Committee;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The format of a committee's messages. Each format has its own codes, which are signed, so a signature in one means
 * nothing in another.
 *
 * @param chain the name of the chain, which every payload of compact's second revision carries
 */
public record Wire(Format format, @Nullable Hash chain) {
    public static final Wire CLASSIC = new Wire(Format.CLASSIC, null);

    /** The first revision. */
    public static final Wire COMPACT = new Wire(Format.COMPACT, null);

    /** Each format has sixteen codes. Those from 0x20 are skipped, as a BLS key's proof is signed under 0x20. */
    public enum Format {
        CLASSIC(0x00),
        COMPACT(0x10),
        COMPACT_2(0x30);

        final int firstCode;

        Format(int firstCode) {
            this.firstCode = firstCode;
        }

        static Format ofCode(int code) {
            return Stream.of(values())
                    .filter(format -> format.firstCode == (code & ~0x0f))
                    .findFirst()
                    .orElseThrow(() -> new RlpException("unknown message code " + code));
        }
    }

    public static Wire of(Committee committee) {
        return switch (committee.profile()) {
            case CLASSIC -> CLASSIC;
            case COMPACT, AGGREGATE ->
                committee.chain() == null ? COMPACT : new Wire(Format.COMPACT_2, committee.chain());
        };
    }

    /** Improvement 4: whether a Proposal names its Round-Changes by hash, and does not carry them. */
    public boolean namesRoundChanges() {
        return switch (format) {
            case CLASSIC -> false;
            case COMPACT, COMPACT_2 -> true;
        };
    }

    /** Improvement 2: whether the Prepares of round 0 can be a block's proof. */
    public boolean mayFinaliseOnPrepares() {
        return switch (format) {
            case CLASSIC -> false;
            case COMPACT, COMPACT_2 -> true;
        };
    }

    /** The wire for one type of message. Besu's format has no Demand, so a classic chain borrows compact's. */
    public Wire carrying(MessageType type) {
        return switch (format) {
            case CLASSIC -> type == MessageType.DEMAND ? COMPACT : this;
            case COMPACT, COMPACT_2 -> this;
        };
    }

    int code(MessageType type) {
        return format.firstCode + type.code();
    }

    /** Every payload has its height and round: in the compact format nothing else ties it to a round. */
    byte[] payload(long height, int round, byte[]... rest) {
        List<byte[]> items = new ArrayList<>();
        if (chain != null) {
            items.add(Rlp.bytes(chain));
        }
        items.addAll(
                switch (format) {
                    case CLASSIC -> List.of(FixedWidth.height(height), FixedWidth.round(round));
                    case COMPACT, COMPACT_2 -> List.of(Rlp.scalar(height), Rlp.scalar(round));
                });
        Collections.addAll(items, rest);
        return Rlp.list(items);
    }
}
