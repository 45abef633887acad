package io.galata.gateway.rpc.node;

import io.galata.chain.block.PendingVotes;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.gateway.Backend;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;
import io.galata.sync.peer.Peer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Besu's methods for the validator set and the votes that change it. */
public record IbftMethods(Backend backend, Blocks blocks, Workers workers, RpcSettings settings) {
    private static final int DEFAULT_METRICS_RANGE = 100;

    private record Proposed(long count, long last) {}

    public void addTo(Methods methods) {
        methods.quick("ibft_getValidatorsByBlockNumber", params -> validators(blocks.header(params.at(0))));
        methods.quick(
                "ibft_getValidatorsByBlockHash",
                params -> validators(blocks.blockByHash(params.at(0))
                        .map(stored -> stored.block().header())));
        methods.heavy("ibft_getSignerMetrics", this::signerMetrics);
        methods.quick("ibft_getPendingVotes", params -> {
            Map<Address, Boolean> votes = backend.votes().all();
            return Json.object(out ->
                    votes.forEach((subject, add) -> out.name(subject.toString()).bool(add)));
        });
        methods.waiting("ibft_proposeValidatorVote", this::propose);
        methods.heavy("ibft_discardValidatorVote", params -> {
            backend.votes().discard(params.at(0).address());
            return Json.of(true);
        });
    }

    private static Json validators(Optional<IbftHeader> header) {
        return header.map(found -> Json.array(found.extra().validators(), Json::data))
                .orElse(Json.NULL);
    }

    private CompletionStage<Json> propose(Param params) {
        Address subject = params.at(0).address();
        if (!params.at(1).node().isBoolean()) {
            throw RpcException.invalidParams("Invalid vote type params");
        }
        Vote vote = new Vote(
                subject, params.at(1).flag(), blsKey(subject, params.at(1).flag(), params.at(3)));
        boolean forced = params.at(2).flag();
        return backend.peers()
                .get()
                .thenApplyAsync(
                        peers -> {
                            Set<Address> live =
                                    peers.stream().map(Peer::node).collect(Collectors.toCollection(HashSet::new));
                            live.add(backend.self());
                            if (!forced) {
                                guardQuorum(vote, live);
                            }
                            if (!backend.votes().propose(vote)) {
                                throw RpcException.refused(
                                        "There are " + PendingVotes.LIMIT + " pending votes already; discard one");
                            }
                            return Json.of(true);
                        },
                        workers.heavy());
    }

    private @Nullable BlsKey blsKey(Address subject, boolean add, Param param) {
        if (!param.isPresent()) {
            if (add && backend.chain().tip().nextConsensus().profile().aggregatesSignatures()) {
                throw RpcException.invalidParams("This chain aggregates signatures: pass the candidate's BLS key,"
                        + " which galata bls-key prints, as a fourth parameter");
            }
            return null;
        }
        Bytes bytes = param.data();
        if (bytes.size() != BlsKey.SIZE || !new BlsKey(bytes).belongsTo(subject)) {
            throw RpcException.invalidParams("The fourth parameter is not the BLS key of " + subject);
        }
        return new BlsKey(bytes);
    }

    /** Votes travel in blocks, so a set that has lost its quorum cannot vote it back. */
    private void guardQuorum(Vote vote, Set<Address> live) {
        backend.votes()
                .quorumLostBy(vote, backend.chain().tip().tally().validators(), live)
                .ifPresent(after -> {
                    throw RpcException.refused(
                            ("The vote would halt the chain: %d validators need a quorum of %d, and this node cannot"
                                            + " reach %s. To force it, pass true as a third parameter")
                                    .formatted(
                                            after.size(),
                                            after.quorum(),
                                            after.members().stream()
                                                    .filter(member -> !live.contains(member))
                                                    .toList()));
                });
    }

    /** As in Besu, the range leaves out its end, and the validators of its last block are listed even if idle. */
    private Json signerMetrics(Param params) {
        long head = blocks.chain().tip().number();
        long end = Math.min(Blocks.number(params.at(1), head), head);
        long start =
                params.at(0).isPresent() ? Blocks.number(params.at(0), head) : Math.max(0, end - DEFAULT_METRICS_RANGE);
        if (start > end) {
            throw RpcException.invalidParams("Invalid block number params");
        }
        if (end - start > settings.maxBlockRange()) {
            throw RpcException.overLimit(
                    "The range is more than " + settings.maxBlockRange() + " blocks", "max-block-range");
        }
        // The order means nothing. A hash map happens to give Besu's.
        Map<Address, Proposed> proposers = new HashMap<>();
        Deadline deadline = new Deadline(settings.callTimeout());
        for (long number = start; number < end; number++) {
            deadline.check();
            IbftHeader header = blocks.chain().header(number).orElseThrow();
            proposers.merge(
                    header.fields().coinbase(),
                    new Proposed(1, number),
                    (sum, one) -> new Proposed(sum.count() + 1, one.last()));
            if (number == end - 1) {
                header.extra().validators().forEach(validator -> proposers.putIfAbsent(validator, new Proposed(0, 0)));
            }
        }
        return Json.array(
                proposers.entrySet(),
                proposer -> Json.object(out -> {
                    out.name("address").data(proposer.getKey());
                    out.name("proposedBlockCount").quantity(proposer.getValue().count());
                    out.name("lastProposedBlockNumber")
                            .quantity(proposer.getValue().last());
                }));
    }
}
