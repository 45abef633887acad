package io.galata.sync.download;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/** The answer to GET_BLOCKS: consecutive blocks, bounded in bytes, but never fewer than one. */
public final class BlockBatch {
    static final int TARGET_BYTES = 2 << 20;
    static final int MAX_BLOCKS = 512;

    /** The largest single block that can be synced. */
    public static final int MAX_BYTES = 32 << 20;

    private BlockBatch() {}

    public static byte[] encode(long first, LongFunction<Optional<byte[]>> chain) {
        List<byte[]> blocks = new ArrayList<>();
        long bytes = 0;
        while (blocks.size() < MAX_BLOCKS) {
            byte[] block = chain.apply(first + blocks.size()).orElse(null);
            if (block == null || (!blocks.isEmpty() && bytes + block.length > TARGET_BYTES)) {
                break;
            }
            blocks.add(block);
            bytes += block.length;
        }
        return Rlp.list(blocks);
    }

    public static List<IbftBlock> decode(byte[] bytes) {
        return RlpReader.decode(bytes, in -> in.list(MAX_BLOCKS, IbftBlock::readFromPeer));
    }
}
