package io.galata.protocol.message;

import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.header.FixedWidth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The two formats. Each has its own codes, which are signed, so a signature in one means nothing in the other. */
public enum Wire {
    CLASSIC,
    COMPACT;

    static final int FIRST_COMPACT_CODE = 0x10;

    int code(MessageType type) {
        return type.code() + (this == COMPACT ? FIRST_COMPACT_CODE : 0);
    }

    /** Every payload starts with its height and round: in the compact format nothing else ties it to a round. */
    byte[] payload(long height, int round, byte[]... rest) {
        List<byte[]> items = new ArrayList<>();
        items.add(this == COMPACT ? Rlp.scalar(height) : FixedWidth.height(height));
        items.add(this == COMPACT ? Rlp.scalar(round) : FixedWidth.round(round));
        Collections.addAll(items, rest);
        return Rlp.list(items);
    }
}
