package io.galata.gateway.rpc.call;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.BlockContext;
import io.galata.ethereum.state.WorldState;
import io.galata.gateway.rpc.json.Param;

/** A caller's changes to the state and the block that its call sees. */
final class Overrides {
    private Overrides() {}

    static void apply(Param accounts, WorldState state) {
        accounts.forEachField((key, account) -> {
            Address address = key.address();
            Param whole = account.field("state");
            Param part = account.field("stateDiff");
            if (whole.isPresent() && part.isPresent()) {
                throw account.invalid("has both state and stateDiff");
            }
            if (account.field("movePrecompileToAddress").isPresent()) {
                throw account.invalid("has movePrecompileToAddress, which is not supported");
            }
            account.field("balance").optional(Param::quantity).ifPresent(balance -> state.setBalance(address, balance));
            account.field("nonce").optional(Param::number).ifPresent(nonce -> state.setNonce(address, nonce));
            account.field("code").optional(Param::data).ifPresent(code -> state.setCode(address, code));
            if (whole.isPresent()) {
                state.clearStorage(address);
            }
            (whole.isPresent() ? whole : part)
                    .forEachField((slot, value) -> state.setStorage(address, slot.word(), value.word()));
        });
    }

    static BlockContext apply(Param fields, BlockContext block) {
        return new BlockContext(
                fields.field("number").optional(Param::number).orElse(block.number()),
                fields.field("time").optional(Param::number).orElse(block.timestamp()),
                fields.field("feeRecipient").optional(Param::address).orElse(block.beneficiary()),
                fields.field("gasLimit").optional(Param::number).orElse(block.gasLimit()),
                block.difficulty(),
                fields.field("prevRandao").optional(Param::word).orElse(block.mixHash()),
                fields.field("baseFeePerGas").optional(Param::quantity).orElse(block.baseFee()),
                block.excessBlobGas(),
                number -> number < block.number() ? block.blockHash().apply(number) : Hash.ZERO);
    }
}
