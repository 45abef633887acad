package io.galata.gateway.rpc.call;

import io.galata.chain.pool.Refusal;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.Errors;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * An unsigned transaction, as eth_call and its kin take it.
 *
 * @param body its gas limit is {@link Long#MAX_VALUE} if none was given
 */
public record Call(Address sender, TransactionBody body) {
    public static Call read(Param call, Rules rules) {
        Optional<BigInteger> price = call.required().field("gasPrice").optional(Param::quantity);
        Optional<BigInteger> cap = call.field("maxFeePerGas").optional(Param::quantity);
        Optional<BigInteger> tip = call.field("maxPriorityFeePerGas").optional(Param::quantity);
        if (!call.field("chainId")
                .optional(Param::quantity)
                .orElse(rules.chainId())
                .equals(rules.chainId())) {
            throw RpcException.refused("Wrong chainId");
        }
        if (!call.field("blobVersionedHashes").list(Param::hash).isEmpty()) {
            throw Errors.of(Refusal.Policy.BLOBS);
        }
        List<AccessListEntry> accessList = call.field("accessList").list(Call::accessListEntry);
        List<Authorization> authorizations = call.field("authorizationList").list(Call::authorization);
        TransactionType type = TransactionType.LEGACY;
        if (!authorizations.isEmpty()) {
            type = TransactionType.SET_CODE;
        } else if (rules.has(Feature.BASE_FEE) && (price.isEmpty() || cap.isPresent())) {
            type = TransactionType.DYNAMIC_FEE;
        } else if (!accessList.isEmpty()) {
            type = TransactionType.ACCESS_LIST;
        }
        BigInteger maxFee = cap.or(() -> price).orElse(BigInteger.ZERO);
        return new Call(
                call.field("from").optional(Param::address).orElse(Address.ZERO),
                new TransactionBody(
                        type,
                        rules.chainId(),
                        call.field("nonce").optional(Param::number).orElse(0L),
                        maxFee.signum() == 0 || !type.hasDynamicFee()
                                ? maxFee
                                : tip.or(() -> price).orElse(BigInteger.ZERO),
                        maxFee,
                        call.field("gas")
                                .optional(Param::ceiling)
                                .filter(gas -> gas > 0)
                                .orElse(Long.MAX_VALUE),
                        call.field("to").optional(Param::address).orElse(null),
                        call.field("value").optional(Param::quantity).orElse(BigInteger.ZERO),
                        input(call),
                        accessList,
                        BigInteger.ZERO,
                        List.of(),
                        authorizations));
    }

    Call withGas(long gas) {
        return with(
                body.type(), body.nonce(), body.maxPriorityFeePerGas(), body.maxFeePerGas(), gas, body.accessList());
    }

    Call withAccessList(List<AccessListEntry> entries) {
        TransactionType type = body.type() == TransactionType.LEGACY ? TransactionType.ACCESS_LIST : body.type();
        return with(type, body.nonce(), body.maxPriorityFeePerGas(), body.maxFeePerGas(), body.gasLimit(), entries);
    }

    Call withNonceAndFees(long nonce, BigInteger tip, BigInteger maxFee) {
        return with(body.type(), nonce, tip, maxFee, body.gasLimit(), body.accessList());
    }

    private Call with(
            TransactionType type,
            long nonce,
            BigInteger tip,
            BigInteger maxFee,
            long gas,
            List<AccessListEntry> accessList) {
        return new Call(
                sender,
                new TransactionBody(
                        type,
                        body.chainId(),
                        nonce,
                        tip,
                        maxFee,
                        gas,
                        body.to(),
                        body.value(),
                        body.data(),
                        accessList,
                        body.maxFeePerBlobGas(),
                        body.blobHashes(),
                        body.authorizations()));
    }

    /** Some clients send it under both its names. */
    private static Bytes input(Param call) {
        Optional<Bytes> input = call.field("input").optional(Param::data);
        Optional<Bytes> data = call.field("data").optional(Param::data);
        if (input.isPresent() && data.isPresent() && !input.equals(data)) {
            throw call.invalid("has both input and data, and they differ");
        }
        return input.or(() -> data).orElse(Bytes.EMPTY);
    }

    private static AccessListEntry accessListEntry(Param entry) {
        return new AccessListEntry(
                entry.field("address").address(), entry.field("storageKeys").list(Param::word));
    }

    /** One that is not signed yet is void, but is paid for like any other. */
    private static Authorization authorization(Param entry) {
        Function<String, BigInteger> part =
                name -> entry.field(name).optional(Param::quantity).orElse(BigInteger.ZERO);
        return new Authorization(
                entry.field("chainId").quantity(),
                entry.field("address").address(),
                entry.field("nonce").number(),
                new Signature(
                        part.apply("r"), part.apply("s"), part.apply("yParity").intValue()));
    }
}
