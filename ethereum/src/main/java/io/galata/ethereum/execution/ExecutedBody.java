package io.galata.ethereum.execution;

import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.transaction.Transaction;
import java.util.List;

/** A block's transactions, with what its header says of them and what must be stored. */
public record ExecutedBody(
        List<Transaction> transactions,
        List<Receipt> receipts,
        Hash receiptsRoot,
        Bytes logsBloom,
        long gasUsed,
        StateChanges state) {}
