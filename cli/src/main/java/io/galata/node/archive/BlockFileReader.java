package io.galata.node.archive;

import io.galata.ethereum.rlp.RlpException;
import io.galata.protocol.header.IbftBlock;
import io.galata.sync.download.BlockBatch;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Reads Besu's block files, which are RLP blocks one after another, a block at a time. */
final class BlockFileReader {
    private static final int LONG_LIST = 0xf7;

    private final InputStream in;
    private long position;

    BlockFileReader(InputStream in) {
        this.in = in;
    }

    long position() {
        return position;
    }

    /**
     * The next block, or nothing at the end of the file.
     *
     * @throws RlpException if what comes next is not a whole block
     */
    Optional<IbftBlock> next() throws IOException {
        int prefix = in.read();
        if (prefix < 0) {
            return Optional.empty();
        }
        if (prefix <= LONG_LIST) {
            throw new RlpException("what starts at byte " + position + " is not an RLP block");
        }
        byte[] lengthBytes = readFully(prefix - LONG_LIST);
        BigInteger length = new BigInteger(1, lengthBytes);
        if (length.compareTo(BigInteger.valueOf(BlockBatch.MAX_BYTES)) > 0) {
            throw new RlpException("it claims to be " + length + " bytes long");
        }
        byte[] payload = readFully(length.intValue());
        byte[] encoded = ByteBuffer.allocate(1 + lengthBytes.length + payload.length)
                .put((byte) prefix)
                .put(lengthBytes)
                .put(payload)
                .array();
        IbftBlock block = IbftBlock.decode(encoded);
        position += encoded.length;
        return Optional.of(block);
    }

    private byte[] readFully(int length) throws IOException {
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new RlpException("the file is truncated: it ends in the middle of this block");
        }
        return bytes;
    }
}
