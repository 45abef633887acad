package io.galata.sync.download;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.Predicate;

/** An answer to a request for blocks: an RLP list of consecutive ones. It is bounded in bytes, but any one block fits. */
public final class BlockBatch {
    static final int TARGET_BYTES = 2 << 20;
    static final int MAX_BLOCKS = 512;

    /** The largest single block that can be synced. */
    public static final int MAX_BYTES = 32 << 20;

    private static final int LIST_HEADER_BYTES = 4;

    /** The least gas that a transaction can use, after the largest refund. */
    private static final long LEAST_GAS = 21_000 / 2;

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
        return decode(bytes, header -> false);
    }

    /**
     * Limits each block's transactions, because tiny ones take twenty times their bytes once decoded. A finalised block
     * may hold any number, so one over the limit is still read if its header is proven and has used the gas for them. Only
     * the block after the head can be proven, so such a block that is not first in the batch is left for the next request.
     */
    public static List<IbftBlock> decode(byte[] bytes, Predicate<IbftHeader> isProven) {
        RlpReader blocks = new RlpReader(bytes).list();
        if (bytes.length > TARGET_BYTES + LIST_HEADER_BYTES && blocks.hasMoreThan(1)) {
            throw new RlpException("a batch of several blocks has more than " + TARGET_BYTES + " bytes");
        }
        int usual = Math.max(IbftBlock.MAX_TRANSACTIONS, bytes.length / IbftBlock.USUAL_LEAST_BYTES);
        List<IbftBlock> read = new ArrayList<>();
        for (byte[] block : RlpReader.decode(bytes, in -> in.list(MAX_BLOCKS, RlpReader::raw))) {
            RlpReader parts = new RlpReader(block).list();
            BlockHeader header = BlockHeader.read(parts);
            boolean needsMore = parts.list().hasMoreThan(usual);
            if (needsMore && !read.isEmpty()) {
                break;
            }
            int most = needsMore && isProven.test(new IbftHeader(header))
                    ? (int) Math.min(header.gasUsed() / LEAST_GAS, Integer.MAX_VALUE)
                    : usual;
            read.add(RlpReader.decode(block, in -> IbftBlock.readFromPeerUpTo(in, most)));
        }
        return read;
    }
}
