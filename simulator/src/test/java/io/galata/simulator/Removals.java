package io.galata.simulator;

import static io.galata.simulator.Profile.AGGREGATE;
import static io.galata.simulator.Profile.CLASSIC;
import static io.galata.simulator.Profile.COMPACT;

import io.galata.simulator.Removal.From;
import java.util.List;
import java.util.stream.Stream;

/** Every check on messages, certificates and proofs, and the conditions of the upon-rules, in the order of the source. */
final class Removals {
    private Removals() {}

    static List<Removal> all() {
        return Stream.of(
                        messageRules(),
                        payload(),
                        preparedCertificate(),
                        roundChangeCertificate(),
                        committee(),
                        classicProof(),
                        compactProof(),
                        aggregates(),
                        recovery(),
                        classicDecoder(),
                        instance())
                .flatMap(from -> from.list().stream())
                .toList();
    }

    private static From messageRules() {
        return new From("instance/MessageRules")
                .never(CLASSIC, "message.height() != committee.height()")
                .never(CLASSIC, "!committee.validators().contains(message.sender())")
                .never(CLASSIC, "!message.wire().equals(dialect.wire().carrying(message.type()))")
                .edit(
                        COMPACT,
                        "!message.wire().equals(dialect.wire().carrying(message.type()))",
                        "message.wire().format() != dialect.wire().carrying(message.type()).format()")
                .always(COMPACT, "isFromProposer(supply)")
                .skip(CLASSIC, "refuseProposal(proposal)")
                .skip(CLASSIC, "refuseRoundChange(roundChange)")
                .always(CLASSIC, "committee.sendsPrepare(message.sender(), message.round())")
                .never(CLASSIC, "!isFromProposer(proposal)")
                .never(CLASSIC, "!isProposedBlock( block, proposal.round(), proposal.signed().payload().digest())")
                .edit(CLASSIC, "!= (proposal.round() == 0)", "&& proposal.round() > 0")
                .edit(CLASSIC, "!= (proposal.round() == 0)", "== false && proposal.round() == 0")
                .redundant("A later round's Proposal that names nothing gets an empty certificate at once, and is then"
                        + " refused for lacking a quorum.")
                .edit(CLASSIC, "proposal.certificate() == null && named == 0", "proposal.round() == 0 && named == 0")
                .edit(COMPACT, "proposal.certificate() == null && named == 0", "proposal.round() == 0")
                .edit(COMPACT, "named != committee.quorum()", "named < committee.quorum()")
                .edit(COMPACT, "named != committee.quorum()", "named > committee.quorum()")
                .edit(CLASSIC, "? refuseFreshBlock(proposal)", "? Optional.empty()")
                .skip(CLASSIC, "refuseJustification(proposal)")
                .skip(COMPACT, "certificate .refuse(committee, proposal.round())")
                .skip(CLASSIC, "refuseRepeatedBlock(proposal.block(), reported)")
                .edit(CLASSIC, "() -> refuseFreshBlock(proposal)", "Optional::empty")
                .edit(COMPACT, "() -> refuseFreshBlock(proposal)", "Optional::empty")
                .always(CLASSIC, "proposal.block().header().fields().coinbase().equals(proposal.sender())")
                .always(COMPACT, "dialect.digest(block.inRound(reported.round())).equals(reported.digest())")
                .never(CLASSIC, "roundChange.round() == 0")
                .edit(COMPACT, "block != null && isProposedBlock", "block == null || isProposedBlock")
                .always(COMPACT, "isProposedBlock(block, 0, accepted)")
                .edit(CLASSIC, "return block == null ?", "return true ?")
                .edit(CLASSIC, "block == null || !isProposedBlock", "block != null && !isProposedBlock")
                .never(CLASSIC, "!isProposedBlock(block, certificate.round(), certificate.digest())")
                .skip(CLASSIC, "roundChange.signed().payload().refuse(committee)")
                .always(CLASSIC, "block.number() == committee.height()")
                .always(CLASSIC, "block.round() == round")
                .always(CLASSIC, "dialect.digest(block).equals(digest)")
                .always(CLASSIC, "block.header().extra().kind() == ProofKind.SEALS")
                .always(CLASSIC, "block.header().extra().seals().isEmpty()");
    }

    private static From payload() {
        return new From("message/Payload")
                .edit(CLASSIC, "Keccak.hash(code(), encode())", "Keccak.hash(encode())")
                .always(COMPACT, "certificate.profile() == committee.profile()")
                .always(AGGREGATE, "certificate.profile() == committee.profile()")
                .skip(COMPACT, "certificate.refuse(committee, round)");
    }

    private static From preparedCertificate() {
        return new From("message/PreparedCertificate")
                .never(CLASSIC, "round() >= limit")
                .edit(COMPACT, "round() >= limit", "round() > limit")
                .edit(CLASSIC, "return refuseForm(committee)", "return Optional.<String>empty()")
                .never(CLASSIC, "!committee.sendsPrepare(preparer, round())")
                .skip(CLASSIC, "committee.refuseSigners(preparers, committee.preparesNeeded(), \"Prepares\")")
                .never(CLASSIC, "proposal.payload().height() != committee.height()")
                .never(CLASSIC, "!proposal.signer().equals(committee.proposer(round()))")
                .edit(CLASSIC, "prepares.stream().allMatch", "prepares.isEmpty() || prepares.stream().anyMatch")
                .edit(
                        CLASSIC,
                        ".equals(expected)",
                        ".round() == round() && prepare.payload().digest().equals(digest())")
                .edit(
                        CLASSIC,
                        ".equals(expected)",
                        ".height() == expected.height() && prepare.payload().digest().equals(digest())")
                .edit(
                        CLASSIC,
                        ".equals(expected)",
                        ".height() == expected.height() && prepare.payload().round() == round()")
                .always(AGGREGATE, "bitmap.size() == (size + 7) / 8")
                .always(AGGREGATE, "BitSet.valueOf(bitmap.array()).length() <= size");
    }

    private static From roundChangeCertificate() {
        return new From("message/RoundChangeCertificate")
                .edit(COMPACT, "> faults", ">= faults")
                .edit(COMPACT, "> faults", "> faults + 1")
                .edit(COMPACT, "witnessed.size() == 1", "witnessed.size() >= 1")
                .never(COMPACT, "witnessed.size() == 1")
                .edit(CLASSIC, ".max(", ".min(")
                .never(CLASSIC, "payload.height() != committee.height()")
                .never(CLASSIC, "payload.round() != round")
                .never(COMPACT, "payload.round() != round")
                .never(COMPACT, "!payload.wire().equals(Wire.of(committee))")
                .skip(CLASSIC, "payload.refuse(committee)")
                .skip(COMPACT, "payload.refuse(committee)")
                .skip(
                        COMPACT,
                        "committee.refuseSigners(Signed.signers(roundChanges), committee.quorum(), \"Round-Changes\")");
    }

    private static From committee() {
        return new From("validators/Committee")
                .never(CLASSIC, "!validators.contains(signer)")
                .edit(CLASSIC, "!distinct.add(signer)", "!distinct.add(signer) && false")
                .never(COMPACT, "distinct.size() > needed")
                .always(CLASSIC, "!profile.admitsExtraSigners()")
                .never(CLASSIC, "distinct.size() < needed");
    }

    private static From classicProof() {
        return new From("message/ClassicDialect")
                .never(CLASSIC, "header.extra().kind() != ProofKind.SEALS")
                .never(CLASSIC, "seals.size() > committee.validators().size()")
                .redundant(
                        "Of more seals than validators, one is nobody's, an outsider's or a repeat, and each of those"
                                + " is refused next. The check only spares recovering them.")
                .never(CLASSIC, "signers.size() < seals.size()")
                .skip(CLASSIC, "committee.refuseSigners(signers, committee.quorum(), \"commit seals\")");
    }

    private static From compactProof() {
        return new From("message/CompactDialect")
                .skip(COMPACT, "Optional.of(\"it has a classic proof, and the profile is compact\")")
                .edit(COMPACT, "case PREPARES -> finalisesOnPrepares(round)", "case PREPARES -> round == 0")
                .edit(
                        COMPACT,
                        "case PREPARES -> finalisesOnPrepares(round)",
                        "case PREPARES -> committee.validators().size() > 1")
                .never(COMPACT, "seals.size() != needed")
                .edit(COMPACT, "Signature::hasLowS", "seal -> true")
                .never(COMPACT, "signers.contains(committee.proposer(0))")
                .always(COMPACT, "signed instanceof PreparePayload")
                .skip(COMPACT, "committee.refuseSigners(signers, needed, \"seals\")");
    }

    private static From aggregates() {
        return new From("message/Aggregates")
                .always(COMPACT, "committee.profile().aggregatesSignatures()")
                .edit(AGGREGATE, "message instanceof Prepare ||", "")
                .never(AGGREGATE, "!certificates(message).isEmpty()")
                .always(AGGREGATE, "share != null")
                .redundant("Bls.verify gives false for whatever is no point, null included.")
                .always(AGGREGATE, "verify( List.of(prepare.sender()), prepare.signed().payload(), share)")
                .edit(AGGREGATE, ".allMatch(this::holds)", ".limit(1).allMatch(this::holds)")
                .never(AGGREGATE, "certificate.refuseForm(committee).isPresent()")
                .edit(AGGREGATE, "preparers.isEmpty() ||", "")
                .always(AGGREGATE, "verify(preparers, payload, certificate.signature())")
                .always(AGGREGATE, "keys.keySet().containsAll(signers)")
                .redundant("A signer without a key gives Bls.verify a null key, for which it gives false.")
                .edit(AGGREGATE, "List.of(roundChange.signed())", "List.of()")
                .edit(AGGREGATE, "supply.signed().payload().roundChanges()", "List.of()");
    }

    private static From recovery() {
        return new From("message/Recovery").never(CLASSIC, "!signature.hasLowS()");
    }

    private static From classicDecoder() {
        return new From("message/ClassicDecoder")
                .edit(CLASSIC, ".equals(signed.signer())", ".equals(signed.signer()) && false");
    }

    private static From instance() {
        return new From("instance/Instance")
                .edit(
                        CLASSIC,
                        "Effect.Refused(message, refusal.get())); return;",
                        "Effect.Refused(message, refusal.get()));")
                .edit(
                        CLASSIC,
                        "Effect.Refused(proposal, refusal.get())); return;",
                        "Effect.Refused(proposal, refusal.get()));")
                .never(CLASSIC, "message.round() < round.number")
                .edit(
                        COMPACT,
                        "takeCompleted().forEach(this::uponMessage)",
                        "takeCompleted().forEach(this::uponProposal)")
                .never(CLASSIC, "message.sender().equals(self)")
                .always(COMPACT, "round.supplied.add(fetch.sender())")
                .edit(COMPACT, "new Effect.SendTo(fetch.sender(),", "new Effect.SendTo(self,")
                .edit(CLASSIC, "if (isTheRoundsOnlyProposal", "if (true")
                .always(CLASSIC, "round.candidate == null")
                .always(CLASSIC, "mayPrepare(proposal.block())")
                .never(CLASSIC, "!proposal.block().digest().equals(digest)")
                .edit(CLASSIC, "if (!hasSigned(MessageType.PREPARE))", "if (true)")
                .always(CLASSIC, "expired == round.number")
                .always(CLASSIC, "block.round() == round.number")
                .edit(CLASSIC, "whereabouts.growPatience();", "")
                .edit(COMPACT, "committee.proposer(request.round())", "self")
                .edit(CLASSIC, "laterRounds.release(committee.height(), number).forEach(this::count);", "")
                .edit(CLASSIC, "block != null && dialect.digest(block).equals(digest)", "block != null")
                .edit(CLASSIC, "latestPrepared = entry.prepared();", "")
                .edit(COMPACT, "accept(entry.accepted());", "")
                .edit(COMPACT, "acceptedInRoundZero = block;", "")
                .edit(
                        CLASSIC,
                        "int needed = committee.preparesNeeded()",
                        "int needed = Math.max(0, committee.preparesNeeded() - 1)")
                .edit(CLASSIC, "faultsTolerated() + 1", "faultsTolerated() + (committee.quorum() > 2 ? 0 : 1)")
                .edit(CLASSIC, "whereabouts.reachedBy(committee.quorum()) >= round.number", "true")
                .edit(CLASSIC, "timeouts.of(round.number)", "timeouts.of(0)")
                .edit(CLASSIC, "if (!consistent)", "if (!consistent || first != message.signed())")
                .edit(CLASSIC, "proposal.block(), repeated)", "proposal.block(), proposal.round() > 0)");
    }
}
