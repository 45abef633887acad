package io.galata.gateway.rpc.view;

import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;

/** Blocks and headers as clients see them. */
public final class BlockView {
    private static final Json NONE = Json.array(List.<Bytes>of(), Json::data);

    private BlockView() {}

    /** @param genesisDifficulty each later block adds one to it */
    public static Json of(StoredBlock stored, boolean fullTransactions, BigInteger genesisDifficulty) {
        IbftBlock block = stored.block();
        List<Transaction> transactions = block.transactions();
        return Json.object(out -> {
            writeHeader(block.header(), out);
            out.name("totalDifficulty").quantity(genesisDifficulty.add(BigInteger.valueOf(block.number())));
            out.name("size").quantity(stored.size());
            out.name("uncles").value(NONE);
            out.name("transactions")
                    .value(Json.array(
                            transactions.size(),
                            i -> fullTransactions
                                    ? TransactionView.of(block, i)
                                    : Json.data(transactions.get(i).hash())));
            if (block.header().fields().withdrawalsRoot() != null) {
                out.name("withdrawals").value(NONE);
            }
        });
    }

    public static Json of(IbftHeader header) {
        return Json.object(out -> writeHeader(header, out));
    }

    /** Zero before London. */
    public static BigInteger baseFee(IbftHeader header) {
        return Objects.requireNonNullElse(header.fields().baseFee(), BigInteger.ZERO);
    }

    private static void writeHeader(IbftHeader header, JsonOut out) {
        BlockHeader fields = header.fields();
        out.name("number").quantity(fields.number());
        out.name("hash").data(header.hash());
        out.name("mixHash").data(fields.mixHash());
        out.name("parentHash").data(fields.parentHash());
        out.name("nonce").text("0x" + HexFormat.of().toHexDigits(fields.nonce()));
        out.name("sha3Uncles").data(fields.ommersHash());
        out.name("logsBloom").data(fields.logsBloom());
        out.name("transactionsRoot").data(fields.transactionsRoot());
        out.name("stateRoot").data(fields.stateRoot());
        out.name("receiptsRoot").data(fields.receiptsRoot());
        out.name("miner").data(fields.coinbase());
        out.name("difficulty").quantity(fields.difficulty());
        out.name("extraData").data(fields.extraData());
        out.name("gasLimit").quantity(fields.gasLimit());
        out.name("gasUsed").quantity(fields.gasUsed());
        out.name("timestamp").quantity(fields.timestamp());
        if (fields.baseFee() != null) {
            out.name("baseFeePerGas").quantity(fields.baseFee());
        }
        if (fields.withdrawalsRoot() != null) {
            out.name("withdrawalsRoot").data(fields.withdrawalsRoot());
        }
        if (fields.blobs() != null) {
            out.name("blobGasUsed").quantity(fields.blobs().blobGasUsed());
            out.name("excessBlobGas").quantity(fields.blobs().excessBlobGas());
            out.name("parentBeaconBlockRoot").data(fields.blobs().parentBeaconBlockRoot());
        }
        if (fields.requestsHash() != null) {
            out.name("requestsHash").data(fields.requestsHash());
        }
    }
}
