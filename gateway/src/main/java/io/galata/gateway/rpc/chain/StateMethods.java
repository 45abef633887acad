package io.galata.gateway.rpc.chain;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.state.Account;
import io.galata.ethereum.state.WorldState;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Reads accounts, at any block. */
public record StateMethods(Blocks blocks, TransactionPool pool, Workers workers) {
    private static final int MAX_SLOTS = 1024;

    public void addTo(Methods methods) {
        methods.quick("eth_getBalance", params -> {
            Address address = params.at(0).address();
            return read(params.at(1), state -> Json.quantity(state.balance(address)));
        });
        methods.quick("eth_getCode", params -> {
            Address address = params.at(0).address();
            return read(params.at(1), state -> Json.data(state.code(address)));
        });
        methods.quick("eth_getStorageAt", params -> {
            Address address = params.at(0).address();
            Hash slot = params.at(1).word();
            return read(params.at(2), state -> Json.data(state.storage(address, slot)));
        });
        methods.waiting("eth_getTransactionCount", this::nonce);
        methods.heavy("eth_getStorageValues", this::storageValues);
        methods.heavy("eth_getProof", this::proof);
    }

    private Json read(Param block, Function<WorldState, Json> view) {
        return blocks.header(block).map(blocks.chain()::stateAfter).map(view).orElse(Json.NULL);
    }

    private CompletionStage<Json> nonce(Param params) {
        Address address = params.at(0).address();
        Param block = params.at(1);
        Function<Long, Json> atLeast = pooled -> read(
                block,
                state -> Json.quantity(pooled == 0 ? state.nonce(address) : Math.max(pooled, state.nonce(address))));
        return Blocks.isPending(block)
                ? pool.pendingNonce(address).thenApplyAsync(atLeast, workers.quick())
                : completedFuture(atLeast.apply(0L));
    }

    private Json storageValues(Param params) {
        Map<Address, List<Hash>> wanted = new LinkedHashMap<>();
        params.at(0).forEachField((address, slots) -> wanted.put(address.address(), slots.list(Param::word)));
        int count = wanted.values().stream().mapToInt(List::size).sum();
        if (count == 0 || count > MAX_SLOTS) {
            throw params.at(0).invalid("must name from 1 to " + MAX_SLOTS + " slots (a fixed limit)");
        }
        return read(
                params.at(1),
                state -> Json.object(out -> wanted.forEach((address, slots) ->
                        out.name(address.toString()).array(slots, slot -> Json.data(state.storage(address, slot))))));
    }

    /** EIP-1186. As in Besu, the slots come back sorted, and not at all for an account that does not exist. */
    private Json proof(Param params) {
        Address address = params.at(0).address();
        SortedSet<Hash> slots = new TreeSet<>(params.at(1).list(Param::word));
        if (slots.size() > MAX_SLOTS) {
            throw params.at(1).invalid("must name at most " + MAX_SLOTS + " slots (a fixed limit)");
        }
        WorldState state = blocks.chain().stateAfter(blocks.requireHeader(params.at(2)));
        Account account = state.account(address);
        return Json.object(out -> {
            out.name("address").data(address);
            out.name("balance").quantity(account.balance());
            out.name("nonce").quantity(account.nonce());
            out.name("codeHash").data(account.codeHash());
            out.name("storageHash").data(account.storageRoot());
            out.name("accountProof").array(state.accountProof(address), Json::data);
            out.name("storageProof")
                    .array(state.exists(address) ? slots : Set.<Hash>of(), slot -> slotProof(state, address, slot));
        });
    }

    private static Json slotProof(WorldState state, Address address, Hash slot) {
        return Json.object(out -> {
            out.name("key").quantity(Word.of(slot).toBigInteger());
            out.name("value").quantity(state.storage(address, Word.of(slot)).toBigInteger());
            out.name("proof").array(state.storageProof(address, slot), Json::data);
        });
    }
}
