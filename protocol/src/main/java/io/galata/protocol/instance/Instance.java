package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Round.Accepted;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.validators.Committee;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 2: one validator's instance of the block finalisation protocol. Inputs go in and effects come out; it does
 * no I/O and reads no clock. Each upon-rule is one method.
 */
public final class Instance {
    private final Committee committee;
    private final MessageRules rules;
    private final RoundTimeouts timeouts;
    private final Signer signer;
    private final Address self;

    private final Backlog laterRounds = new Backlog();
    private final Whereabouts whereabouts = new Whereabouts();
    private final List<Effect> effects = new ArrayList<>();

    private Round round = new Round(0);
    private @Nullable PreparedBlock latestPrepared;
    private boolean resending;
    private boolean finalised;

    /** @param log all that this validator has signed at this height, in any order */
    public Instance(Committee committee, RoundTimeouts timeouts, Signer signer, List<LogEntry> log) {
        this.committee = committee;
        this.rules = new MessageRules(committee);
        this.timeouts = timeouts;
        this.signer = signer;
        this.self = signer.address();
        log.stream()
                .sorted(Comparator.comparingInt(entry -> entry.message().round()))
                .forEach(this::recall);
    }

    public List<Effect> on(Input input) {
        if (finalised) {
            return List.of();
        }
        if (input instanceof Input.Started started) {
            uponStart(started.untilBlockDue());
        } else if (input instanceof Input.BlockDue) {
            uponBlockDue();
        } else if (input instanceof Input.BlockBuilt built) {
            uponBlockBuilt(built.block());
        } else if (input instanceof Input.Received received) {
            uponMessage(received.message());
        } else if (input instanceof Input.BlockChecked checked) {
            uponBlockChecked(checked.digest(), checked.refusal());
        } else if (input instanceof Input.RoundExpired expired) {
            uponRoundTimerExpiry(expired.round());
        } else if (input instanceof Input.ResendDue) {
            uponResendDue();
        }
        // These rules wait on what has piled up, whichever input completed it.
        uponRoundChangesAhead();
        uponQuorumInRound();
        uponRoundChangeQuorum();
        uponPrepareQuorum();
        uponCommitQuorum();
        List<Effect> result = List.copyOf(effects);
        effects.clear();
        return result;
    }

    /** The paper has no restarts. A validator that forgot what it signed would be a Byzantine one. */
    private void recall(LogEntry entry) {
        Message message = entry.message();
        if (message.round() > round.number) {
            round = new Round(message.round());
        }
        count(message);
        if (message instanceof Proposal proposal) {
            round.proposing = true;
            round.accepted = new Accepted(proposal.signed(), proposal.block());
        }
        PreparedBlock prepared = entry.prepared();
        if (prepared != null) {
            latestPrepared = prepared;
            round.accepted = new Accepted(prepared.certificate().proposal(), prepared.block());
        }
    }

    private void uponStart(Duration untilBlockDue) {
        List<Message> signedBefore = round.allFrom(self);
        if (signedBefore.isEmpty()) {
            effects.add(new Effect.SetTimer(untilBlockDue, new Input.BlockDue()));
            return;
        }
        // Anything but a Round-Change was signed on the strength of a quorum in this round.
        if (signedBefore.stream().anyMatch(message -> !(message instanceof RoundChange))) {
            startRoundTimer();
        }
        resend();
    }

    /** Round 0's timer starts only now, or a block period longer than the timeout would cost every round 0. */
    private void uponBlockDue() {
        if (round.number == 0) {
            startRoundTimer();
            if (isProposer() && !round.proposing) {
                round.proposing = true;
                effects.add(new Effect.Build(0));
            }
        }
    }

    private void uponBlockBuilt(IbftBlock block) {
        if (block.round() == round.number && round.proposing && round.accepted == null) {
            propose(block);
        }
    }

    private void uponMessage(Message message) {
        Optional<String> refusal = rules.refuse(message);
        if (refusal.isPresent()) {
            effects.add(new Effect.Refused(message, refusal.get()));
        } else if (message.round() < round.number || message.sender().equals(self)) {
            // Too late to matter, or an echo: the log alone says what this validator has signed.
            return;
        } else if (message instanceof Proposal proposal) {
            uponProposal(proposal);
        } else {
            count(message);
        }
    }

    /** Both of the paper's Proposal rules. A valid Round-Change-Certificate takes this validator to its round. */
    private void uponProposal(Proposal proposal) {
        if (proposal.round() > round.number) {
            startNewRound(proposal.round());
        }
        if (round.number > 0) {
            startRoundTimer();
        }
        boolean isTheRoundsOnlyProposal = count(proposal);
        if (isTheRoundsOnlyProposal
                && round.accepted == null
                && round.candidate == null
                && mayPrepare(proposal.block())) {
            round.candidate = proposal;
            effects.add(new Effect.Check(proposal.block()));
        }
    }

    private void uponBlockChecked(Hash digest, Optional<String> refusal) {
        Proposal proposal = round.candidate;
        if (proposal == null || !proposal.block().digest().equals(digest)) {
            return;
        }
        round.candidate = null;
        if (refusal.isPresent()) {
            effects.add(new Effect.Refused(proposal, refusal.get()));
            return;
        }
        round.accepted = new Accepted(proposal.signed(), proposal.block());
        if (!hasSigned(MessageType.PREPARE)) {
            multicast(Prepare.by(signer, proposal.block()), null);
        }
    }

    private void uponPrepareQuorum() {
        Accepted accepted = round.accepted;
        if (accepted == null || hasSigned(MessageType.COMMIT)) {
            return;
        }
        List<Signed<PreparePayload>> prepares = round.prepares(accepted.block().digest());
        int needed = committee.quorum() - 1;
        if (prepares.size() >= needed) {
            PreparedCertificate certificate = new PreparedCertificate(accepted.proposal(), prepares.subList(0, needed));
            latestPrepared = new PreparedBlock(certificate, accepted.block());
            multicast(Commit.by(signer, accepted.block()), latestPrepared);
        }
    }

    private void uponCommitQuorum() {
        Accepted accepted = round.accepted;
        List<Signature> seals =
                accepted == null ? List.of() : round.seals(accepted.block().digest());
        if (accepted != null && seals.size() >= committee.quorum()) {
            finalised = true;
            effects.add(new Effect.Finalise(accepted.block().sealedBy(seals.subList(0, committee.quorum()))));
        }
    }

    private void uponRoundTimerExpiry(int expired) {
        if (expired == round.number && round.timerStarted && expired < Payload.MAX_ROUND) {
            startNewRoundAndSendRoundChange(expired + 1);
        }
    }

    /** Improvement 3: of f+1 validators in later rounds one is honest, so follow. A quorum is such a group too. */
    private void uponRoundChangesAhead() {
        int ahead = whereabouts.reachedBy(committee.validators().faultsTolerated() + 1);
        if (ahead > round.number) {
            startNewRoundAndSendRoundChange(ahead);
        }
    }

    /** As in PBFT, a later round's timer waits for a quorum. Rounds do not pile up while none can succeed. */
    private void uponQuorumInRound() {
        if (round.number > 0 && !round.timerStarted && whereabouts.reachedBy(committee.quorum()) >= round.number) {
            startRoundTimer();
        }
    }

    /** The proposer's part of the Round-Change rule. It acts once in a round. */
    private void uponRoundChangeQuorum() {
        if (round.number == 0
                || round.proposing
                || !isProposer()
                || round.roundChanges().size() < committee.quorum()) {
            return;
        }
        List<RoundChange> quorum = round.roundChanges().subList(0, committee.quorum());
        RoundChangeCertificate certificate = new RoundChangeCertificate(
                quorum.stream().map(RoundChange::signed).toList());
        round.proposing = true;
        round.justification = certificate;
        certificate
                .highestPrepared()
                .ifPresentOrElse(
                        highest -> propose(blockOf(highest, quorum).inRound(round.number)),
                        () -> effects.add(new Effect.Build(round.number)));
    }

    /** The paper's network delivers everything in the end. A real one needs telling again. */
    private void uponResendDue() {
        whereabouts.tick();
        resending = false;
        if (round.timerStarted && round.number > 0 && whereabouts.isDeserted(round.number, committee, self)) {
            whereabouts.growPatience();
            uponRoundTimerExpiry(round.number);
        } else {
            resend();
        }
    }

    private void startNewRound(int number) {
        round = new Round(number);
        whereabouts.enteredRound();
        laterRounds.release(committee.height(), number).forEach(this::count);
    }

    private void startNewRoundAndSendRoundChange(int number) {
        startNewRound(number);
        multicast(RoundChange.by(signer, committee.height(), number, latestPrepared), null);
    }

    private void startRoundTimer() {
        if (!round.timerStarted) {
            round.timerStarted = true;
            effects.add(new Effect.SetTimer(timeouts.of(round.number), new Input.RoundExpired(round.number)));
        }
    }

    private void propose(IbftBlock block) {
        Proposal proposal = Proposal.by(signer, block, round.justification);
        round.accepted = new Accepted(proposal.signed(), block);
        multicast(proposal, null);
    }

    private void multicast(Message message, @Nullable PreparedBlock prepared) {
        count(message);
        effects.add(new Effect.Store(new LogEntry(message, prepared)));
        effects.add(new Effect.Send(message, false));
        scheduleResend();
    }

    private void resend() {
        round.allFrom(self).forEach(message -> effects.add(new Effect.Send(message, true)));
        scheduleResend();
    }

    private void scheduleResend() {
        if (!resending) {
            resending = true;
            effects.add(new Effect.SetTimer(timeouts.resend(), new Input.ResendDue()));
        }
    }

    /** Adds to the paper's receivedMessages. False if the sender has already said otherwise in this round. */
    private boolean count(Message message) {
        whereabouts.sawIn(message.sender(), message.round());
        if (message.round() > round.number) {
            laterRounds.hold(message);
            return true;
        }
        whereabouts.heardInRound(message.sender());
        Signed<?> first = round.add(message).signed();
        boolean consistent = first.payload().equals(message.signed().payload());
        if (!consistent) {
            effects.add(new Effect.Equivocation(first, message.signed()));
        }
        return consistent;
    }

    /** After a restart the Prepare is remembered, but its block has to come again. */
    private boolean mayPrepare(IbftBlock block) {
        return !hasSigned(MessageType.PREPARE)
                || Signed.signers(round.prepares(block.digest())).contains(self);
    }

    private boolean hasSigned(MessageType type) {
        return round.from(self, type).isPresent();
    }

    private boolean isProposer() {
        return committee.proposer(round.number).equals(self);
    }

    private static IbftBlock blockOf(PreparedCertificate certificate, List<RoundChange> roundChanges) {
        return roundChanges.stream()
                .map(RoundChange::block)
                .filter(block -> block != null && block.digest().equals(certificate.digest()))
                .findFirst()
                .orElseThrow();
    }

    public Progress progress() {
        return new Progress(
                committee.height(),
                round.number,
                phase(),
                committee.proposer(round.number),
                round.senders(MessageType.PREPARE),
                round.senders(MessageType.COMMIT),
                round.senders(MessageType.ROUND_CHANGE));
    }

    private Progress.Phase phase() {
        if (finalised) {
            return Progress.Phase.FINALISED;
        }
        if (round.accepted != null) {
            return hasSigned(MessageType.COMMIT) ? Progress.Phase.COMMITTING : Progress.Phase.PREPARING;
        }
        if (round.timerStarted) {
            return Progress.Phase.AWAITING_PROPOSAL;
        }
        return round.number == 0 ? Progress.Phase.AWAITING_BLOCK_PERIOD : Progress.Phase.AWAITING_ROUND_CHANGES;
    }
}
