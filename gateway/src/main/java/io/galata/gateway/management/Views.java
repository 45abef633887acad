package io.galata.gateway.management;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.CurrentRound;
import io.galata.gateway.management.watch.Status;
import io.galata.gateway.management.watch.Timeline;
import io.galata.protocol.validators.VoteTally;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The bodies of {@code /consensus}, {@code /activity}, {@code /validators} and {@code /peers}. */
record Views(Managed node) {
    record Consensus(@JsonUnwrapped CurrentRound current, List<Timeline.Height> timeline) {}

    record Activity(long now, int pending, int queued, List<Timeline.Second> seconds) {}

    /**
     * @param votes those on the chain that have not yet carried
     * @param pendingVotes those that this node is to cast: true to add
     */
    record Validators(
            int quorum,
            List<Validator> validators,
            List<Vote> votes,
            Map<Address, Boolean> pendingVotes,
            List<Evidence> evidence) {}

    record Validator(
            Address address, boolean silent, @Nullable Long lastSeen, long missedTurns) {}

    record Vote(Address subject, Address voter, boolean add) {}

    record Peer(Address address, URI url, boolean validator, long head, boolean pubSub, long clockAheadMillis) {}

    Consensus consensus() {
        return new Consensus(
                node.watch().currentRound(node.backend().health().tip()),
                node.watch().timeline().heights());
    }

    CompletionStage<Activity> activity() {
        return node.backend()
                .pool()
                .counts()
                .thenApply(pool -> new Activity(
                        node.backend().clock().millis(),
                        pool.pending(),
                        pool.queued(),
                        node.watch().timeline().seconds()));
    }

    CompletionStage<Validators> validators() {
        return node.status()
                .thenApply(status -> new Validators(
                        status.quorum(),
                        status.validators().stream()
                                .map(address -> validator(address, status))
                                .toList(),
                        openVotes(),
                        node.backend().votes().all(),
                        node.evidence().get()));
    }

    CompletionStage<List<Peer>> peers() {
        return node.backend()
                .peers()
                .get()
                .thenApply(peers -> peers.stream()
                        .map(peer -> new Peer(
                                peer.node(),
                                peer.url(),
                                tally().validators().contains(peer.node()),
                                peer.head(),
                                peer.heardOnPubSub(),
                                peer.clockAhead().toMillis()))
                        .toList());
    }

    private Validator validator(Address address, Status status) {
        return new Validator(
                address,
                status.silent().contains(address),
                node.watch().attendance().lastSeen(address).orElse(null),
                node.watch().meters().missedTurns(address));
    }

    private List<Vote> openVotes() {
        return tally().open().entrySet().stream()
                .flatMap(subject -> subject.getValue().entrySet().stream()
                        .map(cast -> new Vote(subject.getKey(), cast.getKey(), cast.getValue())))
                .toList();
    }

    private VoteTally tally() {
        return node.backend().health().tip().tally();
    }
}
