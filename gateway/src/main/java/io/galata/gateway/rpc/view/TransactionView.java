package io.galata.gateway.rpc.view;

import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.protocol.header.IbftBlock;
import java.util.List;

/** Transactions as clients see them. */
public final class TransactionView {
    private TransactionView() {}

    public static Json of(IbftBlock block, int index) {
        Transaction transaction = block.transactions().get(index);
        return Json.object(out -> {
            out.name("blockHash").data(block.hash());
            out.name("blockNumber").quantity(block.number());
            out.name("blockTimestamp").quantity(block.header().fields().timestamp());
            out.name("transactionIndex").quantity(index);
            out.name("gasPrice").quantity(transaction.body().effectiveGasPrice(BlockView.baseFee(block.header())));
            writeSigned(transaction, out);
        });
    }

    public static Json pending(Transaction transaction) {
        return Json.object(out -> {
            List.of("blockHash", "blockNumber", "blockTimestamp", "transactionIndex")
                    .forEach(name -> out.name(name).value(Json.NULL));
            out.name("gasPrice").quantity(transaction.body().maxFeePerGas());
            writeSigned(transaction, out);
        });
    }

    public static Json accessList(List<AccessListEntry> entries) {
        return Json.array(
                entries,
                entry -> Json.object(out -> {
                    out.name("address").data(entry.address());
                    out.name("storageKeys").array(entry.storageKeys(), Json::data);
                }));
    }

    /** The fields that the sender signs. */
    public static void writeBody(TransactionBody body, JsonOut out) {
        out.name("type").quantity(body.type().code());
        if (body.chainId() != null) {
            out.name("chainId").quantity(body.chainId());
        }
        out.name("nonce").quantity(body.nonce());
        out.name("gas").quantity(body.gasLimit());
        out.name("to").data(body.to());
        out.name("value").quantity(body.value());
        out.name("input").data(body.data());
        if (body.type() != TransactionType.LEGACY) {
            out.name("accessList").value(accessList(body.accessList()));
        }
        if (body.type().hasDynamicFee()) {
            out.name("maxPriorityFeePerGas").quantity(body.maxPriorityFeePerGas());
            out.name("maxFeePerGas").quantity(body.maxFeePerGas());
        }
        if (body.type() == TransactionType.BLOB) {
            out.name("maxFeePerBlobGas").quantity(body.maxFeePerBlobGas());
            out.name("blobVersionedHashes").array(body.blobHashes(), Json::data);
        }
        if (body.type() == TransactionType.SET_CODE) {
            out.name("authorizationList").array(body.authorizations(), TransactionView::authorization);
        }
    }

    private static void writeSigned(Transaction transaction, JsonOut out) {
        out.name("hash").data(transaction.hash());
        out.name("from").data(transaction.sender().orElseThrow());
        writeBody(transaction.body(), out);
        if (transaction.body().type() != TransactionType.LEGACY) {
            out.name("yParity").quantity(transaction.signature().recoveryId());
        }
        out.name("v").quantity(transaction.v());
        out.name("r").quantity(transaction.signature().r());
        out.name("s").quantity(transaction.signature().s());
    }

    private static Json authorization(Authorization authorization) {
        return Json.object(out -> {
            out.name("chainId").quantity(authorization.chainId());
            out.name("address").data(authorization.address());
            out.name("nonce").quantity(authorization.nonce());
            out.name("yParity").quantity(authorization.signature().recoveryId());
            out.name("r").quantity(authorization.signature().r());
            out.name("s").quantity(authorization.signature().s());
        });
    }
}
