package io.galata.protocol.header;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import java.nio.ByteBuffer;

/** IBFT 2.0 writes heights in eight bytes and rounds in four, not as RLP's minimal scalars. */
public final class FixedWidth {
    private FixedWidth() {}

    public static byte[] height(long height) {
        return Rlp.bytes(ByteBuffer.allocate(Long.BYTES).putLong(height).array());
    }

    public static byte[] round(int round) {
        return Rlp.bytes(ByteBuffer.allocate(Integer.BYTES).putInt(round).array());
    }

    public static long readHeight(RlpReader in) {
        long height = ByteBuffer.wrap(in.bytes(Long.BYTES)).getLong();
        if (height < 0) {
            throw new RlpException("a height is negative");
        }
        return height;
    }

    public static int readRound(RlpReader in) {
        int round = ByteBuffer.wrap(in.bytes(Integer.BYTES)).getInt();
        if (round < 0) {
            throw new RlpException("a round is negative");
        }
        return round;
    }
}
