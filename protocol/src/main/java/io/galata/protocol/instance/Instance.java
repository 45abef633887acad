package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.DemandPayload;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.message.Wire;
import io.galata.protocol.validators.Committee;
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
    private final Dialect dialect;
    private final MessageRules rules;
    private final RoundTimeouts timeouts;
    private final Signer signer;
    private final Address self;

    private final Backlog laterRounds = new Backlog();
    private final Whereabouts whereabouts = new Whereabouts();
    private final Justifications justifications = new Justifications();
    private final Pace pace = new Pace();
    private final Effects effects;

    private Round round = new Round(0);
    private @Nullable PreparedBlock latestPrepared;
    private @Nullable IbftBlock acceptedInRoundZero;
    private boolean finalised;

    /** @param log all that this validator has signed at this height, in any order */
    public Instance(Committee committee, RoundTimeouts timeouts, Signer signer, List<LogEntry> log) {
        this.committee = committee;
        this.dialect = Dialect.of(committee);
        this.rules = new MessageRules(committee);
        this.timeouts = timeouts;
        this.effects = new Effects(timeouts.resend());
        this.signer = signer;
        this.self = signer.address();
        log.stream()
                .sorted(Comparator.comparingInt(entry -> entry.message().round()))
                .forEach(this::recall);
    }

    /**
     * Runs the input's own rule, and then the rules that wait for a state and not for one input, such as a quorum. Each
     * of those runs once, so it must come after every rule that can enable it:
     *
     * <ol>
     *   <li>Completed Proposals and f+1 validators ahead can change the round, so they come before the rules that
     *       look for a quorum in the current round. Beginning round 0 enables no other rule.
     *   <li>A quorum of Round-Changes can make the proposer accept a block, so it comes before the block's Prepares
     *       are counted.
     *   <li>All the Prepares come before a quorum of them, so that a block that they finalise gets no Commit.
     *   <li>Commits are counted last, as this validator's own may complete the quorum.
     * </ol>
     */
    public List<Effect> on(Input input) {
        if (finalised) {
            return List.of();
        }
        uponInput(input);
        justifications.takeCompleted().forEach(this::uponMessage);
        uponBlockDue();
        uponRoundChangesAhead();
        uponQuorumInRound();
        uponRoundChangeQuorum();
        uponAllPrepares();
        uponPrepareQuorum();
        uponCommitQuorum();
        return effects.take();
    }

    private void uponInput(Input input) {
        if (input instanceof Input.Started started) {
            uponStart(started);
        } else if (input instanceof Input.BlockDue) {
            pace.periodEnded();
        } else if (input instanceof Input.HeartbeatDue) {
            pace.heartbeatCame();
        } else if (input instanceof Input.WorkFound found) {
            pace.found(found.work());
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
        } else {
            throw new ForgottenCase(input);
        }
    }

    /** Restores what one log entry shows. The paper has no restarts: a validator that forgot would be Byzantine. */
    private void recall(LogEntry entry) {
        Message message = entry.message();
        if (message.round() > round.number) {
            round = new Round(message.round());
        }
        count(message);
        if (message instanceof Proposal proposal) {
            round.proposing = true;
            round.justification = entry.justification();
            accept(proposal.block());
        }
        if (entry.accepted() != null) {
            accept(entry.accepted());
        }
        if (entry.prepared() != null) {
            latestPrepared = entry.prepared();
            accept(entry.prepared().block());
        }
    }

    private void uponStart(Input.Started started) {
        List<Message> signedBefore = round.allFrom(self);
        if (signedBefore.isEmpty()) {
            effects.add(new Effect.SetTimer(started.untilBlockDue(), new Input.BlockDue()));
            started.untilHeartbeat().ifPresent(heartbeat -> {
                pace.waitForDemand();
                effects.add(new Effect.SetTimer(heartbeat, new Input.HeartbeatDue()));
            });
            return;
        }
        // A Proposal, Prepare or Commit in the log shows that the round was under way, so its timer starts. After only
        // a Round-Change, the timer waits for a quorum.
        if (signedBefore.stream().anyMatch(message -> !(message instanceof RoundChange))) {
            startRoundTimer();
        }
        effects.resend(signedBefore);
    }

    /** Begins round 0. Its timer starts only now, or a block period longer than the timeout would expire it. */
    private void uponBlockDue() {
        if (round.number > 0 || !pace.isDue()) {
            return;
        }
        startRoundTimer();
        // A sticky proposer without work lets round 0 expire, so that a validator with work gets a turn.
        boolean givesWay = committee.keepsProposer() && pace.isDueOnlyForOthersWork();
        if (isProposer() && !round.proposing && !givesWay) {
            round.proposing = true;
            effects.add(new Effect.Build(0));
        }
        if (pace.takeUntoldWork()) {
            demand(false);
        }
        if (pace.isOnDemand()) {
            effects.startResendTimer();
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
            return;
        }
        if (message.round() < round.number || message.sender().equals(self)) {
            // Ignore earlier rounds, and messages under this validator's key: only the log says what it has signed.
            return;
        }
        pace.heard(message);
        if (message instanceof Proposal proposal && proposal.round() > 0 && proposal.certificate() == null) {
            uponRoundChangeHashes(proposal);
        } else if (message instanceof Proposal proposal) {
            uponProposal(proposal);
        } else if (message instanceof Fetch fetch) {
            uponFetch(fetch);
        } else if (message instanceof Supply supply) {
            supply.signed().payload().roundChanges().forEach(justifications::offer);
        } else if (message instanceof Prepare || message instanceof Commit || message instanceof RoundChange) {
            count(message);
        } else if (message instanceof Demand) {
            // A Demand only starts round 0, and pace.heard has noted it above.
        } else {
            throw new ForgottenCase(message);
        }
    }

    /**
     * Improvement 4: a Proposal that names its Round-Changes waits until all are found. Missing ones are fetched, as a
     * Byzantine validator may have given its own to the proposer alone.
     */
    private void uponRoundChangeHashes(Proposal proposal) {
        Optional<Proposal> completedBefore =
                round.proposal().filter(known -> known.signed().equals(proposal.signed()));
        if (completedBefore.isPresent()) {
            uponProposal(completedBefore.get());
        } else {
            justifications.await(proposal, round.roundChanges()).ifPresent(request -> fetch(request, false));
        }
    }

    /** The proposer supplies the Round-Changes that are asked for. It answers each validator once between two resends. */
    private void uponFetch(Fetch fetch) {
        RoundChangeCertificate justification = round.justification;
        if (justification != null && fetch.round() == round.number && round.supplied.add(fetch.sender())) {
            SupplyPayload answer = new SupplyPayload(
                    dialect.wire(),
                    committee.height(),
                    round.number,
                    justification.named(fetch.signed().payload().roundChanges()));
            // A second Fetch shows that the first answer did not arrive, so this one must not go the same way.
            boolean again = !round.everSupplied.add(fetch.sender());
            effects.send(new Effect.SendTo(fetch.sender(), new Supply(Signed.by(signer, answer)), again));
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
            RoundChangeCertificate certificate = proposal.certificate();
            boolean repeated =
                    certificate != null && certificate.toRepeat(committee).isPresent();
            effects.add(new Effect.Check(proposal.block(), repeated));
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
        accept(proposal.block());
        if (!hasSigned(MessageType.PREPARE)) {
            IbftBlock toReport = dialect.finalisesOnPrepares(round.number) ? proposal.block() : null;
            recordAndMulticast(new LogEntry(dialect.prepare(signer, proposal.block()), null, toReport, null));
        }
    }

    private void uponPrepareQuorum() {
        IbftBlock block = round.accepted;
        if (block == null || finalised || hasSigned(MessageType.COMMIT)) {
            return;
        }
        List<Prepare> prepares = round.prepares(dialect.digest(block));
        int needed = committee.preparesNeeded();
        if (prepares.size() >= needed) {
            latestPrepared = new PreparedBlock(
                    dialect.certificate(block, round.proposal().orElse(null), prepares.subList(0, needed)), block);
            recordAndMulticast(new LogEntry(dialect.commit(signer, block), latestPrepared));
        }
    }

    private void uponCommitQuorum() {
        IbftBlock block = round.accepted;
        List<Commit> commits = block == null ? List.of() : round.commits(dialect.digest(block));
        if (block != null && !finalised && commits.size() >= committee.quorum()) {
            finalise(dialect.sealed(block, commits.subList(0, committee.quorum())));
        }
    }

    /** Improvement 2: the Prepares of all but the proposer finalise. Until then, a quorum still brings a Commit. */
    private void uponAllPrepares() {
        IbftBlock block = round.accepted;
        if (block != null && dialect.finalisesOnPrepares(round.number)) {
            List<Prepare> prepares = round.prepares(dialect.digest(block));
            if (prepares.size() == committee.validators().size() - 1) {
                finalise(block.sealedBy(ProofKind.PREPARES, Message.signatures(prepares)));
            }
        }
    }

    private void uponRoundTimerExpiry(int expired) {
        if (expired == round.number && round.timerStarted && expired < Payload.MAX_ROUND) {
            startNewRoundAndSendRoundChange(expired + 1);
        }
    }

    /** Improvement 3: follows f+1 validators, or a quorum, to a later round. One of them is honest. */
    private void uponRoundChangesAhead() {
        int ahead = whereabouts.reachedBy(committee.validators().faultsTolerated() + 1);
        if (ahead > round.number) {
            startNewRoundAndSendRoundChange(ahead);
        }
    }

    /** Starts a later round's timer once a quorum is there, as in PBFT, so rounds stand still while too few are up. */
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
                .toRepeat(committee)
                .ifPresentOrElse(
                        reported -> propose(blockOf(reported.digest(), quorum).inRound(round.number)),
                        () -> effects.add(new Effect.Build(round.number)));
    }

    /** Sends this round's messages again, as a real network loses some, or leaves the round if it is deserted. */
    private void uponResendDue() {
        whereabouts.tick();
        effects.resendTimerExpired();
        round.supplied.clear();
        if (round.timerStarted && round.number > 0 && whereabouts.isDeserted(round.number, committee, self)) {
            whereabouts.growPatience();
            uponRoundTimerExpiry(round.number);
        } else {
            effects.resend(round.allFrom(self));
        }
        justifications.askAgain(round.number).forEach(request -> fetch(request, true));
        demand(true);
    }

    /** On a chain with blocks on demand, asks the others to start round 0 too, unless a Proposal has come. */
    private void demand(boolean again) {
        if (pace.isOnDemand()
                && pace.isDue()
                && round.number == 0
                && !round.proposing
                && round.proposal().isEmpty()) {
            Wire wire = dialect.wire().carrying(MessageType.DEMAND);
            DemandPayload payload = new DemandPayload(wire, committee.height(), 0, pace.hasWork());
            effects.send(new Effect.Send(new Demand(Signed.by(signer, payload)), again));
        }
    }

    private void fetch(FetchPayload request, boolean again) {
        Address proposer = committee.proposer(request.round());
        effects.send(new Effect.SendTo(proposer, new Fetch(Signed.by(signer, request)), again));
    }

    private void startNewRound(int number) {
        round = new Round(number);
        whereabouts.enteredRound();
        laterRounds.release(committee.height(), number).forEach(this::count);
    }

    private void startNewRoundAndSendRoundChange(int number) {
        startNewRound(number);
        recordAndMulticast(
                new LogEntry(dialect.roundChange(signer, number, latestPrepared, acceptedInRoundZero), null));
    }

    private void startRoundTimer() {
        if (!round.timerStarted) {
            round.timerStarted = true;
            effects.add(new Effect.SetTimer(timeouts.of(round.number), new Input.RoundExpired(round.number)));
        }
    }

    private void propose(IbftBlock block) {
        Proposal proposal = dialect.proposal(signer, block, round.justification);
        accept(block);
        recordAndMulticast(
                new LogEntry(proposal, null, null, proposal.certificate() == null ? round.justification : null));
    }

    private void accept(IbftBlock block) {
        round.accepted = block;
        if (dialect.finalisesOnPrepares(round.number)) {
            acceptedInRoundZero = block;
        }
    }

    private void finalise(IbftBlock block) {
        finalised = true;
        effects.add(new Effect.Finalise(block));
    }

    private void recordAndMulticast(LogEntry entry) {
        count(entry.message());
        effects.add(new Effect.Store(entry));
        effects.send(new Effect.Send(entry.message(), false));
    }

    /** Adds to the paper's receivedMessages. False if the sender has already said otherwise in this round. */
    private boolean count(Message message) {
        whereabouts.sawIn(message.sender(), message.round());
        if (message instanceof RoundChange roundChange) {
            justifications.saw(roundChange.signed());
        }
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

    /**
     * False if this validator has prepared another block in this round. A restart keeps the Prepare, but not its block.
     */
    private boolean mayPrepare(IbftBlock block) {
        return !hasSigned(MessageType.PREPARE)
                || round.prepares(dialect.digest(block)).stream()
                        .map(Prepare::sender)
                        .anyMatch(self::equals);
    }

    private boolean hasSigned(MessageType type) {
        return round.has(self, type);
    }

    private boolean isProposer() {
        return committee.proposer(round.number).equals(self);
    }

    /** A Round-Change counts only with the block that it reports, so a proposer always holds what it must repeat. */
    private IbftBlock blockOf(Hash digest, List<RoundChange> roundChanges) {
        return roundChanges.stream()
                .map(RoundChange::block)
                .filter(block -> block != null && dialect.digest(block).equals(digest))
                .findFirst()
                .orElseThrow();
    }

    public int round() {
        return round.number;
    }

    public Progress progress() {
        return Progress.of(committee, self, round, pace, finalised);
    }
}
