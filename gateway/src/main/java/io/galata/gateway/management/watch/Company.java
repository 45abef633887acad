package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.sync.SyncDriver.Setback;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.Unreached;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;

/**
 * What a node's peers show of it. Anyone can make keys, so only validators and configured peers count, and only what most of
 * those say.
 */
final class Company {
    private final Address self;
    private final ValidatorSet validators;
    private final List<Peer> all;
    private final List<Peer> counted;
    private final List<Unreached> unreached;

    Company(Address self, ValidatorSet validators, List<Peer> all, List<Unreached> unreached) {
        this.self = self;
        this.validators = validators;
        this.all = all;
        this.unreached = unreached;
        List<Peer> ofValidators =
                all.stream().filter(peer -> validators.contains(peer.node())).toList();
        // A member could answer at its configured URL under a second key, and so count twice.
        this.counted = ofValidators.size() > validators.faultsTolerated()
                ? ofValidators
                : all.stream()
                        .filter(peer -> peer.configured() || validators.contains(peer.node()))
                        .toList();
    }

    boolean isQuorumAlone() {
        return validators.contains(self) && validators.quorum() == 1;
    }

    /** Whether it reaches a peer that counts, or any peer that hears another validator. */
    boolean isInTouch() {
        return !counted.isEmpty() || connected().stream().anyMatch(validators::contains);
    }

    /** The highest head that most peers have. */
    long head() {
        return ofMost(Peer::head);
    }

    /** How far most peers' clocks are at least ahead of this node's, or, if negative, behind it. */
    Duration clocksAhead() {
        long ahead = ofMost(peer -> peer.clockAhead().toMillis());
        long behind = ofMost(peer -> -peer.clockAhead().toMillis());
        return Duration.ofMillis(Math.max(0, ahead) - Math.max(0, behind));
    }

    /** Of the peers that count and are ahead, the kind that most have had. */
    Optional<Setback> usualSetback(List<Setback> setbacks, long head) {
        List<Setback> theirs = setbacks.stream()
                .filter(setback ->
                        counted.stream().anyMatch(peer -> peer.node().equals(setback.peer()) && peer.head() > head))
                .toList();
        boolean refused = 2 * theirs.stream().filter(Setback::refused).count() > theirs.size();
        return theirs.stream().filter(setback -> setback.refused() == refused).findFirst();
    }

    /** The other nodes that are there. Frames are relayed, so one that a peer hears is as good as one that this node reaches. */
    Set<Address> connected() {
        Set<Address> nodes = new HashSet<>();
        for (Peer peer : all) {
            nodes.add(peer.node());
            peer.status().links().forEach(link -> nodes.add(link.node()));
        }
        nodes.remove(self);
        return nodes;
    }

    Optional<Unreached> refusal() {
        return unreached.stream().filter(Unreached::refused).findFirst();
    }

    Optional<Unreached> absence() {
        return unreached.stream().findFirst();
    }

    private long ofMost(ToLongFunction<Peer> value) {
        return counted.stream()
                .map(value::applyAsLong)
                .sorted(Comparator.reverseOrder())
                .skip(counted.size() / 2)
                .findFirst()
                .orElse(0L);
    }
}
