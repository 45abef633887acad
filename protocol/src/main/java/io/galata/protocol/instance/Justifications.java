package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Improvement 4: finds the Round-Changes that compact Proposals name. One Proposal from each validator may wait. */
final class Justifications {
    private record Waiting(Proposal proposal, Map<Hash, Signed<RoundChangePayload>> found) {
        List<Hash> named() {
            return proposal.signed().payload().roundChanges();
        }

        List<Hash> missing() {
            return named().stream().filter(hash -> !found.containsKey(hash)).toList();
        }

        void offer(Signed<RoundChangePayload> roundChange) {
            Hash hash = roundChange.hash();
            if (named().contains(hash)) {
                found.put(hash, roundChange);
            }
        }

        Proposal completed() {
            return new Proposal(
                    proposal.signed(),
                    proposal.block(),
                    new RoundChangeCertificate(named().stream().map(found::get).toList()));
        }

        FetchPayload request() {
            return new FetchPayload(proposal.wire(), proposal.height(), proposal.round(), missing());
        }
    }

    private final Map<Address, Signed<RoundChangePayload>> latest = new HashMap<>();
    private final Map<Address, Waiting> waiting = new TreeMap<>();

    /** The proposers asked since the last resend. Each is asked once, or it could make this validator sign endless Fetches. */
    private final Set<Address> fetchedFrom = new HashSet<>();

    void saw(Signed<RoundChangePayload> roundChange) {
        latest.merge(
                roundChange.signer(),
                roundChange,
                (old, next) -> next.payload().round() > old.payload().round() ? next : old);
        offer(roundChange);
    }

    void offer(Signed<RoundChangePayload> roundChange) {
        waiting.values().forEach(one -> one.offer(roundChange));
    }

    /**
     * Makes the Proposal wait for the Round-Changes that it names, unless its sender has one waiting for that round or
     * a later one. Returns what to fetch, if any are missing and the proposer may be asked.
     */
    Optional<FetchPayload> await(Proposal proposal, List<RoundChange> atHand) {
        Waiting earlier = waiting.get(proposal.sender());
        if (earlier != null && earlier.proposal().round() >= proposal.round()) {
            return Optional.empty();
        }
        Waiting one = new Waiting(proposal, new HashMap<>());
        waiting.put(proposal.sender(), one);
        latest.values().forEach(one::offer);
        if (!one.missing().isEmpty()) {
            atHand.forEach(roundChange -> one.offer(roundChange.signed()));
        }
        return Optional.of(one.request())
                .filter(request -> !request.roundChanges().isEmpty())
                .filter(request -> fetchedFrom.add(proposal.sender()));
    }

    /** Takes out the Proposals that now have their certificates. */
    List<Proposal> takeCompleted() {
        if (waiting.isEmpty()) {
            return List.of();
        }
        List<Proposal> completed = waiting.values().stream()
                .filter(one -> one.missing().isEmpty())
                .map(Waiting::completed)
                .toList();
        completed.forEach(proposal -> waiting.remove(proposal.sender()));
        return completed;
    }

    /** At a resend: what to fetch for each waiting Proposal. Proposals of earlier rounds are forgotten. */
    List<FetchPayload> askAgain(int fromRound) {
        fetchedFrom.clear();
        waiting.values().removeIf(one -> one.proposal().round() < fromRound);
        return waiting.values().stream().map(Waiting::request).toList();
    }
}
