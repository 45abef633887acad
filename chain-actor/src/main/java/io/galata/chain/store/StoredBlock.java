package io.galata.chain.store;

import io.galata.ethereum.block.Receipt;
import io.galata.protocol.header.IbftBlock;
import java.util.List;

/**
 * A finalised block with what executing it produced. Its transactions know their senders.
 *
 * @param size of the block's RLP
 */
public record StoredBlock(IbftBlock block, List<Receipt> receipts, int size) {
    public long gasUsedBy(int index) {
        return receipts.get(index).cumulativeGasUsed()
                - (index == 0 ? 0 : receipts.get(index - 1).cumulativeGasUsed());
    }
}
