package io.galata.ethereum.statetest;

import static io.galata.ethereum.statetest.Fixtures.address;
import static io.galata.ethereum.statetest.Fixtures.bytes;
import static io.galata.ethereum.statetest.Fixtures.number;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;

/** Builds and signs the transaction of a case that does not carry its bytes. */
final class FixtureTransaction {
    private FixtureTransaction() {}

    static Transaction build(JsonNode fields, JsonNode indexes, BigInteger chainId) {
        int data = indexes.required("data").asInt();
        JsonNode accessList = fields.path("accessLists").path(data);
        TransactionType type = type(fields, accessList);
        JsonNode to = fields.path("to");
        TransactionBody body = new TransactionBody(
                type,
                type == TransactionType.LEGACY ? null : chainId,
                scalar(fields.required("nonce")),
                number(fields.required(type.hasDynamicFee() ? "maxPriorityFeePerGas" : "gasPrice")),
                number(fields.required(type.hasDynamicFee() ? "maxFeePerGas" : "gasPrice")),
                scalar(fields.required("gasLimit")
                        .required(indexes.required("gas").asInt())),
                to.asText("").isEmpty() ? null : address(to),
                number(fields.required("value")
                        .required(indexes.required("value").asInt())),
                bytes(fields.required("data").required(data)),
                list(accessList, FixtureTransaction::accessListEntry),
                number(fields.path("maxFeePerBlobGas")),
                list(fields.path("blobVersionedHashes"), Fixtures::hash),
                list(fields.path("authorizationList"), FixtureTransaction::authorization));
        return body.sign(PrivateKey.of(bytes(fields.required("secretKey")).array()));
    }

    private static TransactionType type(JsonNode fields, JsonNode accessList) {
        if (fields.has("authorizationList")) {
            return TransactionType.SET_CODE;
        }
        if (fields.has("blobVersionedHashes")) {
            return TransactionType.BLOB;
        }
        if (fields.has("maxFeePerGas")) {
            return TransactionType.DYNAMIC_FEE;
        }
        return accessList.isArray() ? TransactionType.ACCESS_LIST : TransactionType.LEGACY;
    }

    private static AccessListEntry accessListEntry(JsonNode entry) {
        return new AccessListEntry(address(entry.required("address")), list(entry.path("storageKeys"), Fixtures::hash));
    }

    private static Authorization authorization(JsonNode entry) {
        int parity = number(entry.path(entry.has("yParity") ? "yParity" : "v")).intValue();
        return new Authorization(
                number(entry.required("chainId")),
                address(entry.required("address")),
                scalar(entry.required("nonce")),
                new Signature(number(entry.required("r")), number(entry.required("s")), parity));
    }

    /** A number too large for its field makes a transaction that does not decode, not a case that cannot run. */
    private static long scalar(JsonNode node) {
        return RlpReader.decode(Rlp.scalar(number(node)), RlpReader::unsignedScalar);
    }

    private static <T> List<T> list(JsonNode array, Function<JsonNode, T> reader) {
        return array.valueStream().map(reader).toList();
    }
}
