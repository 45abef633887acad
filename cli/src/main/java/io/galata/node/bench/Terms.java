package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.node.client.RpcClient;
import java.io.IOException;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** What every transaction on one chain is signed with. They are legacy ones, which every chain takes. */
record Terms(BigInteger chainId, BigInteger gasPrice) {
    static final long TRANSFER_GAS = 21_000;

    /** Room for the base fee to rise while blocks are full. */
    private static final BigInteger PRICE_MARGIN = BigInteger.valueOf(16);

    static Terms of(RpcClient rpc) throws IOException {
        return new Terms(
                quantity(rpc.call("eth_chainId")),
                quantity(rpc.call("eth_gasPrice")).multiply(PRICE_MARGIN));
    }

    static BigInteger quantity(JsonNode hex) throws IOException {
        if (!hex.asText().matches("0x\\p{XDigit}+")) {
            throw new IOException("it gave " + hex + " for a number");
        }
        return new BigInteger(hex.asText().substring(2), 16);
    }

    Transaction sign(PrivateKey key, long nonce, long gas, @Nullable Address to, BigInteger value, Bytes data) {
        return TransactionBody.legacy(chainId, nonce, gasPrice, gas, to, value, data)
                .sign(key);
    }

    BigInteger costOf(long gas) {
        return gasPrice.multiply(BigInteger.valueOf(gas));
    }
}
