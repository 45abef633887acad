package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Hash;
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
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.validators.Committee;
import java.util.Optional;

/** The conditions of the upon-rules that depend on the message and the committee alone. */
record MessageRules(Committee committee, Dialect dialect) {
    MessageRules(Committee committee) {
        this(committee, Dialect.of(committee));
    }

    /** Why no honest validator would have sent this, if none would. */
    Optional<String> refuse(Message message) {
        if (message.height() != committee.height()) {
            return Optional.of("it is for another height");
        }
        if (!committee.validators().contains(message.sender())) {
            return Optional.of("its sender is not a validator");
        }
        if (!message.wire().equals(dialect.wire().carrying(message.type()))) {
            return Optional.of("it is of another profile, revision or chain");
        }
        return refuseByType(message);
    }

    private Optional<String> refuseByType(Message message) {
        if (message instanceof Proposal proposal) {
            return refuseProposal(proposal);
        }
        if (message instanceof Prepare) {
            return committee.sendsPrepare(message.sender(), message.round())
                    ? Optional.empty()
                    : Optional.of("a proposer sends no Prepare");
        }
        if (message instanceof RoundChange roundChange) {
            return refuseRoundChange(roundChange);
        }
        if (message instanceof Supply supply) {
            return isFromProposer(supply) ? Optional.empty() : Optional.of("only a proposer supplies Round-Changes");
        }
        if (message instanceof Commit || message instanceof Fetch || message instanceof Demand) {
            return Optional.empty();
        }
        throw new ForgottenCase(message);
    }

    private Optional<String> refuseProposal(Proposal proposal) {
        IbftBlock block = proposal.block();
        if (!isFromProposer(proposal)) {
            return Optional.of("its sender is not the round's proposer");
        }
        if (!isProposedBlock(
                block, proposal.round(), proposal.signed().payload().digest())) {
            return Optional.of("its block is not the one that it signs");
        }
        int named = proposal.signed().payload().roundChanges().size();
        if ((proposal.certificate() == null && named == 0) != (proposal.round() == 0)) {
            return Optional.of("every round but round 0 needs a Round-Change-Certificate");
        }
        if (named > 0 && named != committee.quorum()) {
            return Optional.of("it names " + named + " Round-Changes where " + committee.quorum() + " are needed");
        }
        return proposal.round() == 0 ? refuseFreshBlock(proposal) : refuseJustification(proposal);
    }

    /** A compact Proposal comes here a second time, when its certificate has been put together. */
    private Optional<String> refuseJustification(Proposal proposal) {
        RoundChangeCertificate certificate = proposal.certificate();
        if (certificate == null) {
            return Optional.empty();
        }
        return certificate
                .refuse(committee, proposal.round())
                .or(() -> certificate
                        .toRepeat(committee)
                        .map(reported -> refuseRepeatedBlock(proposal.block(), reported))
                        .orElseGet(() -> refuseFreshBlock(proposal)));
    }

    /** Votes and rotation go by the coinbase, so a proposer may not write another validator's. */
    private static Optional<String> refuseFreshBlock(Proposal proposal) {
        return proposal.block().header().fields().coinbase().equals(proposal.sender())
                ? Optional.empty()
                : Optional.of("a fresh block's coinbase is not its proposer");
    }

    private Optional<String> refuseRepeatedBlock(IbftBlock block, RoundChangeCertificate.Reported reported) {
        return dialect.digest(block.inRound(reported.round())).equals(reported.digest())
                ? Optional.empty()
                : Optional.of("its block is not the one prepared in the highest round");
    }

    private Optional<String> refuseRoundChange(RoundChange roundChange) {
        PreparedCertificate certificate = roundChange.signed().payload().certificate();
        IbftBlock block = roundChange.block();
        if (roundChange.round() == 0) {
            return Optional.of("nobody changes to round 0");
        }
        Hash accepted = roundChange.signed().payload().accepted();
        if (accepted != null) {
            return block != null && isProposedBlock(block, 0, accepted)
                    ? Optional.empty()
                    : Optional.of("it lacks the block that it accepted in round 0");
        }
        if (certificate == null) {
            return block == null ? Optional.empty() : Optional.of("it has a block but no Prepared-Certificate");
        }
        if (block == null || !isProposedBlock(block, certificate.round(), certificate.digest())) {
            return Optional.of("it lacks the block of its Prepared-Certificate");
        }
        return roundChange.signed().payload().refuse(committee);
    }

    private boolean isFromProposer(Message message) {
        return message.sender().equals(committee.proposer(message.round()));
    }

    private boolean isProposedBlock(IbftBlock block, int round, Hash digest) {
        return block.number() == committee.height()
                && block.round() == round
                && dialect.digest(block).equals(digest)
                && block.header().extra().kind() == ProofKind.SEALS
                && block.header().extra().seals().isEmpty();
    }
}
