package io.galata.chain.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecentBlocksTest {
    @Test
    void smallBlocksWithLargeLogsDoNotPileUp() {
        Validators validators = new Validators(1);
        Log log = new Log(Address.ZERO, List.of(), Bytes.of(new byte[8 << 20]));
        List<Receipt> receipts = List.of(new Receipt(TransactionType.LEGACY, true, null, 0, List.of(log)));
        RecentBlocks recent = new RecentBlocks();
        ChainTip tip = validators.tip();
        for (int i = 0; i < 3; i++) {
            IbftBlock block = Validators.emptyBlock(tip, validators.address(0), 0);
            recent.put(new StoredBlock(block, receipts, 700));
            tip = tip.after(block.header());
        }

        assertThat(recent.get(1)).isNull();
        assertThat(recent.get(2)).isNotNull();
    }
}
