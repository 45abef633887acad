package io.galata.protocol.instance;

import static io.galata.protocol.instance.Stage.only;
import static io.galata.protocol.instance.Stage.refusal;
import static io.galata.protocol.instance.Stage.sent;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Signature;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Aggregates;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.validators.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The improvements of the compact profile, one validator at a time. */
class CompactTest {
    private final Stage stage = new Stage(4, 1, Profile.COMPACT);
    private final IbftBlock first = stage.block(0);

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 5, 7})
    void allThePreparesOfRoundZeroFinaliseAndAreNoProofOfAnyOtherKind(int n) {
        Stage stage = new Stage(n, 1, Profile.COMPACT);
        IbftBlock block = stage.block(0);
        List<Effect> effects = new ArrayList<>(stage.receive(stage.proposal(block)));
        for (int other = 2; other < n; other++) {
            assertThat(only(Effect.Finalise.class, effects)).isEmpty();
            effects.addAll(stage.receive(stage.prepare(other, block)));
        }

        IbftBlock finalised = IbftBlock.decode(
                only(Effect.Finalise.class, effects).get(0).block().encode());
        List<Signature> seals = finalised.header().extra().seals();
        assertThat(seals).hasSize(n - 1);
        // Of two validators, the Prepare that makes the quorum is also the last.
        assertThat(sent(effects))
                .extracting(Message::type)
                .isEqualTo(n == 2 ? List.of(MessageType.PREPARE) : List.of(MessageType.PREPARE, MessageType.COMMIT));
        assertThat(HeaderRules.refuseFinalised(stage.tip, finalised)).isEmpty();
        assertThat(List.of(
                        block.sealedBy(ProofKind.COMMITS, seals),
                        block.sealedBy(seals),
                        block.inRound(1).sealedBy(ProofKind.PREPARES, seals)))
                .allMatch(
                        forged -> HeaderRules.refuseFinalised(stage.tip, forged).isPresent());
    }

    @Test
    void aProposerCausesOneFetchBetweenTwoResends() {
        List<Effect> effects = new ArrayList<>();
        for (int round = 2; round < 100; round += 4) {
            effects.addAll(stage.receive(stage.proposal(
                    stage.block(round),
                    stage.roundChange(0, round),
                    stage.roundChange(2, round),
                    stage.roundChange(3, round))));
        }
        assertThat(stage.sentOnlyTo(2, effects).round()).isEqualTo(2);

        assertThat(stage.sentOnlyTo(2, stage.on(new Input.ResendDue())).round()).isEqualTo(98);
    }

    @Test
    void theLastToPrepareSignsNoCommit() {
        List<Effect> effects = stage.receive(stage.prepare(2, first), stage.prepare(3, first), stage.proposal(first));

        assertThat(sent(effects)).containsExactly(stage.prepare(1, first));
        assertThat(only(Effect.Finalise.class, effects)).hasSize(1);
    }

    @Test
    void aLoneValidatorFinalisesOnItsCommitAndNobodyOnNoPrepares() {
        Stage lone = new Stage(1, 0, Profile.AGGREGATE);
        lone.on(new Input.BlockDue());

        List<Effect> effects = lone.on(new Input.BlockBuilt(lone.block(0)));

        assertThat(HeaderRules.refuseFinalised(
                        lone.tip, only(Effect.Finalise.class, effects).get(0).block()))
                .isEmpty();
        assertThat(HeaderRules.refuseFinalised(lone.tip, lone.block(0).sealedBy(ProofKind.PREPARES, List.of())))
                .isPresent();
    }

    @Test
    void theProposersPrepareIsNoPartOfAProof() {
        List<Prepare> prepares =
                IntStream.of(0, 1, 2).mapToObj(i -> stage.prepare(i, first)).toList();

        assertThat(HeaderRules.refuseFinalised(
                        stage.tip, first.sealedBy(ProofKind.PREPARES, Message.signatures(prepares))))
                .contains("its proof has a Prepare from the proposer");
    }

    @Test
    void commitsProveOnlyTheirOwnRoundAndOnlyInTheirExactNumber() {
        List<Commit> commits =
                IntStream.range(0, 4).mapToObj(i -> stage.commit(i, first)).toList();
        Commit later = stage.commit(2, first.inRound(1));

        assertThat(later.signed().payload().digest())
                .isEqualTo(commits.get(2).signed().payload().digest());
        assertThat(HeaderRules.refuseFinalised(stage.tip, stage.dialect.sealed(first, commits.subList(0, 3))))
                .isEmpty();
        assertThat(List.of(
                        stage.dialect.sealed(first, commits),
                        stage.dialect.sealed(first.inRound(1), commits.subList(0, 3)),
                        stage.dialect.sealed(first, List.of(commits.get(0), commits.get(1), later)),
                        stage.validators.seal(first)))
                .allMatch(
                        forged -> HeaderRules.refuseFinalised(stage.tip, forged).isPresent());
    }

    @Test
    void whatWasAcceptedInRoundZeroIsReportedAfterAnyRestart() {
        stage.receive(stage.proposal(first));
        stage.restart();
        assertThat(sent(stage.on(new Input.RoundExpired(0)))).containsExactly(stage.witness(1, 1, first));

        stage.restart();
        assertThat(sent(stage.receive(stage.roundChange(2, 2), stage.roundChange(3, 2))))
                .containsExactly(stage.witness(1, 2, first));
    }

    @Test
    void theProposerIsAWitnessToo() {
        Stage proposer = new Stage(4, 0, Profile.COMPACT);
        proposer.on(new Input.BlockDue());
        proposer.on(new Input.BlockBuilt(first));
        proposer.restart();

        assertThat(sent(proposer.on(new Input.RoundExpired(0)))).containsExactly(stage.witness(0, 1, first));
    }

    @Test
    void aProposerThatNeverSawTheBlockRepeatsItOnTheWordOfMoreThanF() {
        List<Effect> effects = stage.receive(stage.witness(2, 1, first), stage.witness(3, 1, first));

        assertThat(((Proposal) sent(effects).get(1)).block()).isEqualTo(first.inRound(1));
    }

    @Test
    void fWitnessesBindNobody() {
        assertThat(stage.receive(stage.witness(2, 1, first), stage.roundChange(3, 1)))
                .contains(new Effect.Build(1));
    }

    @Test
    void aFreshBlockIsRefusedAgainstWitnessesAndWitnessesAgainstACertificate() {
        RoundChange[] witnessed = {stage.witness(0, 2, first), stage.witness(2, 2, first), stage.roundChange(3, 2)};
        stage.receive(witnessed);
        assertThat(refusal(stage.receive(stage.proposal(stage.block(2), witnessed))))
                .contains("not the one prepared");

        IbftBlock second = stage.block(1);
        RoundChange[] outranked = {
            stage.witness(0, 3, first),
            stage.witness(2, 3, first),
            stage.roundChange(3, 3, stage.prepared(second, 0, 2))
        };
        stage.receive(outranked);
        assertThat(refusal(stage.receive(stage.proposal(first.inRound(3), outranked))))
                .contains("not the one prepared");
        assertThat(sent(stage.receive(stage.proposal(second.inRound(3), outranked))))
                .containsExactly(stage.prepare(1, second.inRound(3)));
    }

    @Test
    void aWitnessWithoutItsBlockDoesNotCount() {
        assertThat(refusal(
                        stage.receive(new RoundChange(stage.witness(2, 1, first).signed(), null))))
                .contains("lacks the block");
    }

    @Test
    void aMissingRoundChangeIsFetchedFromTheProposerEvenAfterItsRestart() {
        RoundChange whispered = stage.roundChange(3, 1, stage.prepared(first, 2, 3));
        List<Message> proposers = sent(stage.receive(stage.roundChange(0, 1), whispered));
        stage.restart();
        Stage other = new Stage(4, 2, Profile.COMPACT);
        other.receive(stage.roundChange(0, 1), proposers.get(0));

        Message fetch = other.sentOnlyTo(1, other.receive(proposers.get(1)));
        Supply supply = (Supply) stage.sentOnlyTo(2, stage.receive(fetch));

        assertThat(supply.signed().payload().roundChanges()).containsExactly(whispered.signed());
        assertThat(stage.receive(fetch)).as("one answer between resends").isEmpty();
        assertThat(sent(other.receive(supply))).containsExactly(stage.prepare(2, first.inRound(1)));
    }

    @Test
    void aValidatorThatAsksAgainIsAnsweredWithAResend() {
        RoundChange whispered = stage.roundChange(3, 1, stage.prepared(first, 2, 3));
        List<Message> proposers = sent(stage.receive(stage.roundChange(0, 1), whispered));
        Stage other = new Stage(4, 2, Profile.COMPACT);
        other.receive(stage.roundChange(0, 1), proposers.get(0));
        Message fetch = other.sentOnlyTo(1, other.receive(proposers.get(1)));

        assertThat(only(Effect.SendTo.class, stage.receive(fetch)))
                .extracting(Effect.SendTo::again)
                .containsExactly(false);
        stage.on(new Input.ResendDue());
        assertThat(only(Effect.SendTo.class, stage.receive(fetch)))
                .extracting(Effect.SendTo::again)
                .containsExactly(true);
    }

    @Test
    void messagesOfAnotherProfileAndPaddedCertificatesAreRefused() {
        assertThat(refusal(stage.receive(Prepare.by(stage.validators.key(2), first))))
                .contains("another profile");
        assertThat(refusal(stage.receive(stage.roundChange(2, 1, stage.prepared(first, 1, 2, 3)))))
                .contains("3 Prepares where 2");
    }

    @Test
    void anAggregateHoldsForItsSignersAndRoundAloneAndABadShareIsTurnedAway() {
        Stage stage = new Stage(4, 1, Profile.AGGREGATE);
        Aggregates aggregates = new Aggregates(stage.tip.committee());
        IbftBlock block = stage.block(0);
        stage.receive(stage.proposal(block), stage.prepare(3, block));
        stage.restart();
        RoundChange own =
                (RoundChange) sent(stage.on(new Input.RoundExpired(0))).get(0);
        PreparedCertificate.Aggregate good =
                (PreparedCertificate.Aggregate) own.signed().payload().certificate();

        assertThat(good.bitmap()).isEqualTo(Bytes.fromHex("0a"));
        assertThat(List.of(own, stage.prepare(2, block)))
                .allMatch(message -> aggregates.refuse(message).isEmpty());
        Stream<Message> certificates = Stream.of(
                        new PreparedCertificate.Aggregate(0, good.digest(), Bytes.fromHex("06"), good.signature()),
                        new PreparedCertificate.Aggregate(0, good.digest(), Bytes.fromHex("1a"), good.signature()),
                        new PreparedCertificate.Aggregate(1, good.digest(), good.bitmap(), good.signature()))
                .map(bad -> stage.roundChange(2, 2, new PreparedBlock(bad, block)));
        Stream<Message> shares = Stream.of(
                        null,
                        stage.prepare(3, block).share(),
                        Bytes.of(new byte[96]),
                        Bytes.fromHex("c0" + "00".repeat(95)))
                .map(bad -> new Prepare(stage.prepare(2, block).signed(), bad));
        assertThat(Stream.concat(certificates, shares))
                .allMatch(message -> aggregates.refuse(message).isPresent());
    }
}
