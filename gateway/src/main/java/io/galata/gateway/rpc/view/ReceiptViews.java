package io.galata.gateway.rpc.view;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.Log;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.gateway.rpc.json.Json;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.util.List;

/** Receipts as clients see them. */
public final class ReceiptViews {
    /** By block, the index of each receipt's first log. Counting anew for each receipt would take quadratic time. */
    private final Cache<Hash, int[]> firstLogs = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(1 << 20)
            .<Hash, int[]>weigher((hash, indexes) -> 64 + indexes.length)
            .build();

    public Json of(ChainReader.TransactionLocation location) {
        return of(location.block(), location.index());
    }

    public Json of(StoredBlock stored, int index) {
        IbftHeader header = stored.block().header();
        Transaction transaction = stored.block().transactions().get(index);
        TransactionBody body = transaction.body();
        Address sender = transaction.sender().orElseThrow();
        Receipt receipt = stored.receipts().get(index);
        return Json.object(out -> {
            out.name("blockHash").data(header.hash());
            out.name("blockNumber").quantity(header.number());
            out.name("transactionHash").data(transaction.hash());
            out.name("transactionIndex").quantity(index);
            out.name("type").quantity(body.type().code());
            out.name("from").data(sender);
            out.name("to").data(body.to());
            out.name("contractAddress").data(ContractAddress.of(transaction));
            out.name("cumulativeGasUsed").quantity(receipt.cumulativeGasUsed());
            out.name("gasUsed").quantity(stored.gasUsedBy(index));
            out.name("effectiveGasPrice").quantity(body.effectiveGasPrice(BlockView.baseFee(header)));
            out.name("logs").value(logs(stored, index));
            out.name("logsBloom").data(receipt.bloom());
            if (receipt.stateRoot() != null) {
                out.name("root").data(receipt.stateRoot());
            } else {
                out.name("status").quantity(receipt.succeeded() ? 1 : 0);
            }
        });
    }

    private Json logs(StoredBlock stored, int index) {
        IbftBlock block = stored.block();
        List<Log> logs = stored.receipts().get(index).logs();
        int first = logs.isEmpty() ? 0 : firstLogs.get(block.hash(), hash -> countLogs(stored.receipts()))[index];
        Hash transaction = block.transactions().get(index).hash();
        return Json.array(logs.size(), i -> new LogView(logs.get(i), block.header(), transaction, index, first + i));
    }

    private static int[] countLogs(List<Receipt> receipts) {
        int[] before = new int[receipts.size()];
        for (int i = 1; i < before.length; i++) {
            before[i] = before[i - 1] + receipts.get(i - 1).logs().size();
        }
        return before;
    }
}
