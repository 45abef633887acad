package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.RoundChangeCertificate;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a validator knows of the round that it is in. StartNewRound replaces all of it at once. */
final class Round {
    final int number;
    boolean timerStarted;

    /** The Proposal whose block is being checked. */
    @Nullable
    Proposal candidate;

    /** The paper's acceptedPB. */
    @Nullable
    IbftBlock accepted;

    /** As proposer: whether the block has been chosen, or its building has been asked for. */
    boolean proposing;

    /** As proposer after round 0: the Round-Changes that justify the Proposal. */
    @Nullable
    RoundChangeCertificate justification;

    /** As proposer: whose Fetch has been answered since the last resend. */
    final Set<Address> supplied = new HashSet<>();

    /** As proposer: whose Fetch has been answered at all. */
    final Set<Address> everSupplied = new HashSet<>();

    /** The first message of each type from each validator, this one included, in order of arrival. */
    private final Map<MessageType, Map<Address, Message>> messages = new EnumMap<>(MessageType.class);

    Round(int number) {
        this.number = number;
    }

    /** Keeps the message unless its sender already has one of the type. Returns the one kept. */
    Message add(Message message) {
        return of(message.type()).computeIfAbsent(message.sender(), sender -> message);
    }

    Optional<Message> from(Address sender, MessageType type) {
        return Optional.ofNullable(of(type).get(sender));
    }

    List<Message> allFrom(Address sender) {
        return Stream.of(MessageType.values())
                .flatMap(type -> from(sender, type).stream())
                .toList();
    }

    List<Address> senders(MessageType type) {
        return List.copyOf(of(type).keySet());
    }

    Optional<Proposal> proposal() {
        return of(MessageType.PROPOSAL).values().stream()
                .map(Proposal.class::cast)
                .findFirst();
    }

    /** The paper's validPrepareMessages. */
    List<Prepare> prepares(Hash digest) {
        return of(MessageType.PREPARE).values().stream()
                .map(Prepare.class::cast)
                .filter(prepare -> prepare.signed().payload().digest().equals(digest))
                .toList();
    }

    /** The paper's validCommitMessages. */
    List<Commit> commits(Hash digest) {
        return of(MessageType.COMMIT).values().stream()
                .map(Commit.class::cast)
                .filter(commit -> commit.signed().payload().digest().equals(digest))
                .toList();
    }

    boolean has(Address sender, MessageType type) {
        return of(type).containsKey(sender);
    }

    List<RoundChange> roundChanges() {
        return of(MessageType.ROUND_CHANGE).values().stream()
                .map(RoundChange.class::cast)
                .toList();
    }

    private Map<Address, Message> of(MessageType type) {
        return messages.computeIfAbsent(type, absent -> new LinkedHashMap<>());
    }
}
