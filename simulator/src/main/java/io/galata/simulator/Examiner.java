package io.galata.simulator;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Instance;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.RoundTimeouts;
import io.galata.protocol.message.Aggregates;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.simulator.Violation.Property;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Shows a message to a new instance of the protocol, apart from the network, and holds its verdict to the {@link
 * Rulebook}'s. So a missing check shows even if no node is in a state to be harmed by it.
 */
final class Examiner {
    private static final RoundTimeouts TIMEOUTS = new RoundTimeouts(Duration.ofSeconds(1));

    /** @param counted whether the instance moved, or counted a message towards a quorum */
    private record Verdict(Optional<String> refusal, Optional<Effect.Check> check, boolean counted) {}

    private final Rulebook rules;

    Examiner(Rulebook rules) {
        this.rules = rules;
    }

    /** A compact Proposal goes without its certificate, and a Supply follows with that. */
    static List<Message> asSent(Message message) {
        RoundChangeCertificate certificate = message instanceof Proposal proposal ? proposal.certificate() : null;
        if (certificate == null || !message.wire().namesRoundChanges()) {
            return List.of(message);
        }
        Proposal bare = new Proposal(((Proposal) message).signed(), ((Proposal) message).block(), null);
        SupplyPayload supply = new SupplyPayload(bare.wire(), bare.height(), bare.round(), certificate.roundChanges());
        return Keys.owning(bare.sender())
                .map(key -> List.<Message>of(bare, new Supply(Signed.by(key, supply))))
                .orElse(List.of(bare));
    }

    void examineCommittee(ChainTip parent) {
        rules.faultOfCommittee(parent).ifPresent(fault -> {
            throw new Violation(Property.SCRUTINY, "at height " + rules.committee.height() + ", " + fault);
        });
    }

    /** A message that an honest validator could have sent. */
    void examineSound(Message message) {
        List<Message> sent = asSent(message);
        Verdict verdict = verdictOn(sent);
        Optional<String> wrong = fault(sent)
                .or(() -> Signatures.areGenuine(message)
                        ? Optional.empty()
                        : Optional.of("a signature in it does not cover all that it should"))
                .map(fault -> "is made invalid: " + fault)
                .or(() -> verdict.refusal().map(reason -> "is valid, but is refused: " + reason))
                .or(() -> message instanceof Proposal && verdict.check().isEmpty()
                        ? Optional.of("is valid, but is ignored")
                        : misjudgement(sent, verdict));
        if (wrong.isPresent()) {
            throw new Violation(Property.SCRUTINY, Trace.describe(message) + " " + wrong.get());
        }
    }

    /**
     * Any message. Recovering signatures is slow, so it is judged as an object first, and only what looks wrong goes
     * through the encoder and decoder. Nothing is reported that could not come off the wire.
     */
    void examineQuickly(Message message, Supplier<String> what) {
        boolean suspect;
        try {
            List<Message> sent = asSent(message);
            suspect = misjudgement(sent, verdictOn(sent)).isPresent();
        } catch (RuntimeException perhapsOfAnObjectThatNoBytesGive) {
            suspect = true;
        }
        if (suspect) {
            examine(message, what);
        }
    }

    /** Any message. Gives what is left of it after the encoder and decoder, which may be nothing. */
    List<Message> examine(Message message, Supplier<String> what) {
        List<Message> received = received(message);
        if (received.isEmpty()) {
            return received;
        }
        Optional<String> wrong = received.stream().allMatch(Signatures::areGenuine)
                ? misjudgement(received, verdictOn(received))
                : Optional.of("decodes with a signature that its signer did not make for it");
        if (wrong.isPresent()) {
            throw new Violation(
                    Property.SCRUTINY,
                    "%s, with %s, %s".formatted(Trace.describe(received.get(0)), what.get(), wrong.get()));
        }
        return received;
    }

    List<Message> received(Message message) {
        List<Message> received = new ArrayList<>();
        for (Message sent : asSent(message)) {
            try {
                received.add(MessageDecoder.decode(sent.code(), sent.encode(), rules.validators.size() + 1));
            } catch (IllegalArgumentException doesNotDecode) {
                break;
            }
        }
        return received;
    }

    /** @param isReal whether all but the proof is that of a block that was finalised, so that a valid proof must do */
    void examineFinalised(ChainTip parent, IbftBlock block, boolean isReal, Supplier<String> what) {
        IbftBlock received;
        try {
            received = RlpReader.decode(block.encode(), IbftBlock::readFromPeer);
        } catch (IllegalArgumentException doesNotDecode) {
            return;
        }
        Optional<String> fault = rules.faultOfFinalised(parent.header(), received);
        Optional<String> refusal = HeaderRules.refuseFinalised(parent, received);
        Optional<String> wrong = refusal.isEmpty()
                ? fault.map(reason -> "is taken as final, though " + reason)
                : refusal.filter(reason -> isReal && fault.isEmpty())
                        .map(reason -> "is final, but is refused: " + reason);
        if (wrong.isPresent()) {
            throw new Violation(
                    Property.SCRUTINY, "%s, with %s, %s".formatted(Trace.describe(received), what.get(), wrong.get()));
        }
    }

    private Optional<String> misjudgement(List<Message> messages, Verdict verdict) {
        if (verdict.check().isPresent() || verdict.counted()) {
            return fault(messages)
                    .map(fault -> "is acted on, though " + fault)
                    .or(() -> verdict.check()
                            .filter(check -> check.repeated()
                                    == rules.locks(grounds(messages)).isEmpty())
                            .map(check -> "has its block checked as a " + (check.repeated() ? "repeated" : "fresh")
                                    + " one"));
        }
        return verdict.refusal().isPresent()
                ? Optional.empty()
                : rules.fault(messages.get(0)).map(fault -> "is not refused, though " + fault);
    }

    private Optional<String> fault(List<Message> messages) {
        Message first = messages.get(0);
        return rules.fault(first)
                .or(() -> first instanceof Proposal proposal && !rules.classic && proposal.round() > 0
                        ? rules.faultOfGrounds(proposal, grounds(messages))
                        : Optional.empty());
    }

    /** The Round-Changes that the Proposal holds, or names and is followed by. */
    private static List<Signed<RoundChangePayload>> grounds(List<Message> messages) {
        Proposal proposal = (Proposal) messages.get(0);
        if (proposal.certificate() != null) {
            return proposal.certificate().roundChanges();
        }
        Map<Hash, Signed<RoundChangePayload>> supplied = new HashMap<>();
        if (messages.get(messages.size() - 1) instanceof Supply supply) {
            supply.signed().payload().roundChanges().forEach(one -> supplied.put(one.hash(), one));
        }
        return proposal.signed().payload().roundChanges().stream()
                .map(supplied::get)
                .filter(Objects::nonNull)
                .toList();
    }

    /** The instance has a key that no message has, so that it takes none for an echo of its own. */
    private Verdict verdictOn(List<Message> messages) {
        Instance instance = new Instance(rules.committee, TIMEOUTS, Keys.bystander(), List.of());
        Optional<String> refusal = Optional.empty();
        Optional<Effect.Check> check = Optional.empty();
        for (int i = 0; i < messages.size() && refusal.isEmpty(); i++) {
            Message message = messages.get(i);
            refusal = new Aggregates(rules.committee).refuse(message);
            for (Effect effect : refusal.isPresent() ? List.<Effect>of() : instance.on(new Input.Received(message))) {
                if (effect instanceof Effect.Refused refused) {
                    refusal = Optional.of(refused.reason());
                } else if (effect instanceof Effect.Check asked) {
                    check = Optional.of(asked);
                }
            }
        }
        Progress progress = instance.progress();
        boolean counted = progress.round() > 0
                || !progress.prepared().isEmpty()
                || !progress.committed().isEmpty()
                || !progress.roundChanges().isEmpty();
        return new Verdict(refusal, check, counted);
    }
}
