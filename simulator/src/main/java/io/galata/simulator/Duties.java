package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.Progress.Phase;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Signed;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The upon-rules that must have fired, given the valid messages that one instance has had since it started. In a
 * network, resending and round changes make up for a rule that fails to, and only time is lost.
 */
final class Duties {
    private record Step(int round, MessageType type) {}

    private final Rulebook rules;
    private final Address self;
    private final Map<Step, Map<Address, Message>> firsts = new HashMap<>();
    private final Map<Address, Integer> furthest = new HashMap<>();
    private final Set<Integer> building = new HashSet<>();
    private final Set<Integer> timed = new HashSet<>();
    private final Set<List<Object>> asked = new HashSet<>();

    Duties(Rulebook rules, Address self) {
        this.rules = rules;
        this.self = self;
    }

    /** A Proposal is left out, as a compact one counts only once its Round-Changes are found. */
    void heard(Message message) {
        if (Causes.isStep(message)
                && !(message instanceof Proposal)
                && !message.sender().equals(self)) {
            of(message.round(), message.type()).putIfAbsent(message.sender(), message);
            furthest.merge(message.sender(), message.round(), Math::max);
        }
    }

    void signed(Message message) {
        of(message.round(), message.type()).put(self, message);
    }

    void did(Effect effect) {
        if (effect instanceof Effect.Build build) {
            building.add(build.round());
        } else if (effect instanceof Effect.SetTimer timer && timer.timeout() instanceof Input.RoundExpired expiry) {
            timed.add(expiry.round());
        }
    }

    /** What a message for the instance's own round had to bring about, and did not. */
    Optional<String> unanswered(Message message, List<Effect> effects) {
        if (message instanceof Fetch fetch && asked.add(List.of(fetch.round(), fetch.sender()))) {
            List<Hash> supplied = effects.stream()
                    .flatMap(effect -> effect instanceof Effect.SendTo send && send.message() instanceof Supply supply
                            ? supply.signed().payload().roundChanges().stream()
                            : Stream.of())
                    .map(Signed::hash)
                    .toList();
            return supplied.containsAll(fetch.signed().payload().roundChanges())
                    ? Optional.empty()
                    : Optional.of("it was asked for Round-Changes that its Proposal names");
        }
        Message first = of(message.round(), message.type()).getOrDefault(message.sender(), message);
        boolean contradicts = !message.sender().equals(self)
                && !first.signed().payload().equals(message.signed().payload());
        return contradicts && effects.stream().noneMatch(Effect.Equivocation.class::isInstance)
                ? Optional.of("it has proof that " + Keys.nameOf(message.sender()) + " equivocated")
                : Optional.empty();
    }

    Optional<String> neglected(Progress progress) {
        int round = progress.round();
        if (progress.phase() == Phase.FINALISED) {
            return Optional.empty();
        }
        if (furthest.values().stream().filter(reached -> reached > round).count() > rules.faults) {
            return Optional.of("f+1 validators are beyond its r" + round);
        }
        boolean hasProposed =
                building.contains(round) || own(round, MessageType.PROPOSAL).isPresent();
        if (rules.proposer(round).equals(self)
                && !hasProposed
                && of(round, MessageType.ROUND_CHANGE).size() >= rules.quorum) {
            return Optional.of("it has a quorum of Round-Changes for its own r" + round);
        }
        Optional<Message> acceptance = own(round, MessageType.PREPARE).or(() -> own(round, MessageType.PROPOSAL));
        long present =
                furthest.values().stream().filter(reached -> reached >= round).count();
        if (round > 0 && !timed.contains(round) && (acceptance.isPresent() || present >= rules.quorum)) {
            return Optional.of("r" + round + " has begun, and needs its timer");
        }
        boolean holdsItsBlock = progress.phase() == Phase.PREPARING || progress.phase() == Phase.COMMITTING;
        if (!holdsItsBlock && own(round, MessageType.COMMIT).isPresent()) {
            return Optional.of("its log has the block of its Commit in r" + round);
        }
        return acceptance
                .filter(own -> holdsItsBlock)
                .flatMap(Causes::digestIn)
                .flatMap(digest -> neglected(round, digest));
    }

    private Optional<String> neglected(int round, Hash digest) {
        long prepares = count(round, MessageType.PREPARE, digest);
        if (count(round, MessageType.COMMIT, digest) >= rules.quorum) {
            return Optional.of("it has a quorum of Commits in r" + round);
        }
        if (!rules.classic && round == 0 && prepares == rules.validators.size() - 1) {
            return Optional.of("it has all the Prepares of r0");
        }
        return prepares >= rules.quorum - 1 && own(round, MessageType.COMMIT).isEmpty()
                ? Optional.of("it has Prepares enough in r" + round)
                : Optional.empty();
    }

    private long count(int round, MessageType type, Hash digest) {
        return of(round, type).values().stream()
                .filter(message -> Causes.digestIn(message).equals(Optional.of(digest)))
                .count();
    }

    private Optional<Message> own(int round, MessageType type) {
        return Optional.ofNullable(of(round, type).get(self));
    }

    private Map<Address, Message> of(int round, MessageType type) {
        return firsts.computeIfAbsent(new Step(round, type), absent -> new HashMap<>());
    }
}
