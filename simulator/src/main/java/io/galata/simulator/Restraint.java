package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What one instance must hold back from, from its start on: doing costly work twice, and giving up a round early. It
 * counts time as the instance does, in resend intervals.
 */
final class Restraint {
    private final Rulebook rules;
    private final Address self;
    private final Set<Integer> built = new HashSet<>();
    private final Set<Integer> timed = new HashSet<>();
    private final Map<Address, Integer> furthest = new HashMap<>();

    private final Map<Address, Long> lastHeardInRound = new HashMap<>();
    private final Set<Address> supplied = new HashSet<>();
    private final Set<Address> fetchedFrom = new HashSet<>();

    /** The check that is under way in the latest round that has had one, or that has passed. */
    private Optional<Effect.Check> check = Optional.empty();

    private int round = -1;
    private long now;
    private long entered;
    private long patience = 2;

    Restraint(Rulebook rules, Address self) {
        this.rules = rules;
        this.self = self;
    }

    /** @param current the instance's round before the input */
    void before(Input input, int current) {
        if (current != round) {
            round = current;
            entered = now;
            lastHeardInRound.clear();
            supplied.clear();
        }
        if (input instanceof Input.ResendDue) {
            now++;
            fetchedFrom.clear();
            supplied.clear();
        } else if (input instanceof Input.BlockChecked checked) {
            if (checked.refusal().isPresent()) {
                check = check.filter(asked -> !asked.block().digest().equals(checked.digest()));
            }
        } else if (input instanceof Input.Received received) {
            if (Causes.isStep(received.message())) {
                heard(received.message());
            }
        } else if (input instanceof Input.Started
                || input instanceof Input.WorkFound
                || input instanceof Input.BlockBuilt
                || input instanceof Input.BlockDue
                || input instanceof Input.HeartbeatDue
                || input instanceof Input.RoundExpired) {
            // These lift no restraint.
        } else {
            throw new ForgottenCase(input);
        }
    }

    /** Why the effect is one too many, if it is. */
    Optional<String> excess(Effect effect, Input cause) {
        if (effect instanceof Effect.Build build) {
            return built.add(build.round())
                    ? Optional.empty()
                    : Optional.of("it has built for r" + build.round() + " already");
        }
        if (effect instanceof Effect.Check asked) {
            Optional<Effect.Check> earlier =
                    check.filter(one -> one.block().round() == asked.block().round());
            check = Optional.of(asked);
            return earlier.map(one -> "it has a block of that round checked already");
        }
        if (effect instanceof Effect.SetTimer timer) {
            return timer.timeout() instanceof Input.RoundExpired expiry && !timed.add(expiry.round())
                    ? Optional.of("that round's timer runs already")
                    : Optional.empty();
        }
        if (effect instanceof Effect.Send send) {
            MessageType type = send.message().type();
            return type == MessageType.FETCH || type == MessageType.SUPPLY
                    ? Optional.of("only one validator needs a " + type)
                    : Optional.empty();
        }
        if (effect instanceof Effect.SendTo send) {
            return excessOf(send, cause);
        }
        if (effect instanceof Effect.Store store) {
            boolean givesUp = cause instanceof Input.ResendDue && store.entry().message() instanceof RoundChange;
            return givesUp ? giveUp() : Optional.empty();
        }
        if (effect instanceof Effect.Finalise
                || effect instanceof Effect.Refused
                || effect instanceof Effect.Equivocation) {
            return Optional.empty();
        }
        throw new ForgottenCase(effect);
    }

    private Optional<String> excessOf(Effect.SendTo send, Input cause) {
        if (send.message() instanceof Supply) {
            return cause instanceof Input.Received received
                            && received.message() instanceof Fetch fetch
                            && fetch.round() == round
                            && fetch.sender().equals(send.validator())
                            && supplied.add(fetch.sender())
                    ? Optional.empty()
                    : Optional.of("nobody has newly asked for that");
        }
        if (!send.validator().equals(rules.proposer(send.message().round()))) {
            return Optional.of("only the round's proposer can supply its Round-Changes");
        }
        return !send.again() && !fetchedFrom.add(send.validator())
                ? Optional.of("it has only just asked that proposer")
                : Optional.empty();
    }

    private void heard(Message message) {
        if (!(message instanceof Proposal) && !message.sender().equals(self)) {
            furthest.merge(message.sender(), message.round(), Math::max);
            if (message.round() == round) {
                lastHeardInRound.put(message.sender(), now);
            }
        }
    }

    private Optional<String> giveUp() {
        long present = lastHeardInRound.entrySet().stream()
                .filter(heard -> now - heard.getValue() <= patience && !hasLeft(heard.getKey()))
                .count();
        boolean deserted = hasLeft(rules.proposer(round))
                || (rules.validators.stream().anyMatch(this::hasLeft) && present + 1 < rules.quorum);
        boolean hasWaited = round > 0 && timed.contains(round) && now - entered > patience;
        patience *= 2;
        return deserted && hasWaited
                ? Optional.empty()
                : Optional.of("r" + round + (deserted ? " has not had its time" : " is not deserted"));
    }

    private boolean hasLeft(Address validator) {
        return furthest.getOrDefault(validator, 0) > round;
    }
}
