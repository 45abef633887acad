package io.galata.protocol.instance;

import static io.galata.protocol.instance.Stage.only;
import static io.galata.protocol.instance.Stage.refusal;
import static io.galata.protocol.instance.Stage.sent;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The upon-rules that leave a round, seen by validator 3 of 4, who proposes in round 3. */
class RoundChangeTest {
    private final Stage stage = new Stage(4, 3);
    private final IbftBlock first = stage.block(0);

    @Nested
    class UponRoundTimerExpiry {
        @Test
        void anUnpreparedValidatorSendsABareRoundChangeOnce() {
            assertThat(sent(stage.timeOutOfRoundZero())).containsExactly(stage.roundChange(3, 1));
            assertThat(stage.on(new Input.RoundExpired(0))).isEmpty();
        }

        @Test
        void aPreparedValidatorSendsItsCertificateAndBlock() {
            stage.receive(stage.proposal(first), stage.prepare(1, first));

            assertThat(sent(stage.timeOutOfRoundZero()))
                    .containsExactly(stage.roundChange(3, 1, stage.prepared(first, 3, 1)));
        }

        @Test
        void theOldRoundsAcceptedBlockIsForgotten() {
            stage.receive(stage.proposal(first));
            stage.timeOutOfRoundZero();

            assertThat(stage.receive(stage.prepare(1, first), stage.prepare(2, first)))
                    .isEmpty();
            assertThat(sent(stage.receive(freshProposal(1)))).containsExactly(stage.prepare(3, stage.block(1)));
        }

        @Test
        void aLaterRoundsTimerWaitsForAQuorumAtOrAboveIt() {
            assertThat(roundTimers(stage.timeOutOfRoundZero())).isEmpty();
            assertThat(stage.on(new Input.RoundExpired(1))).isEmpty();
            assertThat(roundTimers(stage.receive(stage.roundChange(0, 1)))).isEmpty();
            assertThat(roundTimers(stage.receive(stage.roundChange(2, 5)))).containsExactly(Duration.ofSeconds(8));
        }

        @Test
        void aValidatorThatCameByTheProposalCountsTowardsThatQuorum() {
            stage.timeOutOfRoundZero();
            assertThat(roundTimers(stage.receive(stage.roundChange(0, 1)))).isEmpty();

            assertThat(roundTimers(stage.receive(stage.prepare(2, stage.block(1)))))
                    .containsExactly(Duration.ofSeconds(8));
        }

        @Test
        void timeoutsDoubleAndSaturate() {
            RoundTimeouts timeouts = new RoundTimeouts(Duration.ofSeconds(2));

            assertThat(IntStream.of(0, 1, 5, 64, Integer.MAX_VALUE).mapToObj(timeouts::of))
                    .containsExactly(
                            Duration.ofSeconds(2),
                            Duration.ofSeconds(4),
                            Duration.ofSeconds(64),
                            Duration.ofDays(1),
                            Duration.ofDays(1));
        }
    }

    @Nested
    class UponRoundChangesAhead {
        @Test
        void fMoveNobodyAndOneMoreMoveToTheLowestOfThem() {
            assertThat(stage.receive(stage.roundChange(0, 9), stage.roundChange(0, 8)))
                    .isEmpty();
            assertThat(sent(stage.receive(stage.roundChange(1, 5)))).containsExactly(stage.roundChange(3, 5));
        }

        @Test
        void messagesHeldForTheRoundCountOnArrival() {
            IbftBlock block = stage.block(1);
            stage.receive(stage.prepare(0, block));

            assertThat(sent(stage.receive(freshProposal(1))))
                    .containsExactly(stage.prepare(3, block), stage.commit(3, block));
        }

        @Test
        void roundChangesWithBadCertificatesAreRefused() {
            PreparedBlock good = stage.prepared(first, 1, 2);
            PreparedCertificate wrongProposer = new PreparedCertificate.Classic(
                    Proposal.by(stage.validators.key(3), first, null).signed(),
                    ((PreparedCertificate.Classic) good.certificate()).prepares());
            PreparedCertificate mixed = new PreparedCertificate.Classic(
                    ((PreparedCertificate.Classic) good.certificate()).proposal(),
                    ((PreparedCertificate.Classic)
                                    stage.prepared(first.inRound(3), 1, 2).certificate())
                            .prepares());

            assertThat(refusalOf(stage.prepared(first, 1))).isEqualTo("1 Prepares where 2 are needed");
            assertThat(refusalOf(stage.prepared(first, 0, 1))).contains("a Prepare from its proposer");
            assertThat(refusalOf(stage.prepared(stage.block(1), 0, 2))).contains("earlier round");
            assertThat(refusalOf(new PreparedBlock(wrongProposer, first))).contains("not from that round's proposer");
            assertThat(refusalOf(new PreparedBlock(mixed, first))).contains("does not match its Proposal");
            assertThat(refusalOf(
                            new PreparedBlock(good.certificate(), stage.block(1).inRound(0))))
                    .contains("lacks the block");
            assertThat(refusal(stage.receive(
                            new RoundChange(stage.roundChange(0, 1, good).signed(), null))))
                    .contains("lacks the block");
            assertThat(refusal(stage.receive(
                            new RoundChange(stage.roundChange(0, 1).signed(), first))))
                    .contains("no Prepared-Certificate");
            assertThat(refusal(stage.receive(stage.roundChange(0, 0)))).contains("round 0");
        }

        @Test
        void aSignerCountsOnceInAPreparedCertificate() {
            assertThat(refusalOf(stage.prepared(first, 1, 1))).endsWith("is among the Prepares twice");
        }

        private String refusalOf(PreparedBlock prepared) {
            return refusal(stage.receive(stage.roundChange(0, 1, prepared)));
        }
    }

    @Nested
    class UponRoundChangeQuorum {
        @Test
        void withNothingPreparedTheProposerBuildsOnce() {
            assertThat(only(
                            Effect.Build.class,
                            stage.receive(stage.roundChange(0, 3), stage.roundChange(1, 3), stage.roundChange(2, 3))))
                    .containsExactly(new Effect.Build(3));
            assertThat(sent(stage.on(new Input.BlockBuilt(stage.block(3)))))
                    .singleElement()
                    .satisfies(proposal -> assertThat(sent(new Stage(4, 0).receive(proposal)))
                            .containsExactly(stage.prepare(0, stage.block(3))));
        }

        @Test
        void othersOnlyWait() {
            List<Effect> effects =
                    stage.receive(stage.roundChange(0, 2), stage.roundChange(1, 2), stage.roundChange(2, 2));

            assertThat(only(Effect.Build.class, effects)).isEmpty();
            assertThat(sent(effects)).containsExactly(stage.roundChange(3, 2));
        }

        @ParameterizedTest
        @ValueSource(booleans = {true, false})
        void theHighestPreparedBlockIsProposedAgain(boolean highestComesFirst) {
            List<Message> roundChanges = new ArrayList<>(List.of(
                    stage.roundChange(0, 3, stage.prepared(stage.block(1), 0, 2)),
                    stage.roundChange(1, 3, stage.prepared(stage.block(2), 0, 1))));
            Collections.rotate(roundChanges, highestComesFirst ? 1 : 0);

            List<Message> sent = sent(stage.receive(roundChanges.toArray(Message[]::new)));

            assertThat(((Proposal) sent.get(1)).block())
                    .isEqualTo(stage.block(2).inRound(3));
        }
    }

    @Nested
    class UponProposalForALaterRound {
        @Test
        void aCertificateMovesTheValidatorAndStartsTheTimer() {
            List<Effect> effects = stage.receive(freshProposal(2));

            assertThat(sent(effects)).containsExactly(stage.prepare(3, stage.block(2)));
            assertThat(roundTimers(effects)).containsExactly(Duration.ofSeconds(16));
            assertThat(stage.receive(freshProposal(1))).isEmpty();
        }

        @Test
        void onlyTheHighestPreparedBlockIsAccepted() {
            RoundChange[] certificate = {
                stage.roundChange(0, 4, stage.prepared(stage.block(1), 0, 2)),
                stage.roundChange(1, 4, stage.prepared(stage.block(2), 0, 1)),
                stage.roundChange(2, 4)
            };

            assertThat(refusal(stage.receive(stage.proposal(stage.block(1).inRound(4), certificate))))
                    .contains("highest round");
            assertThat(refusal(stage.receive(stage.proposal(stage.block(4), certificate))))
                    .contains("highest round");
            assertThat(sent(stage.receive(stage.proposal(stage.block(2).inRound(4), certificate))))
                    .containsExactly(stage.prepare(3, stage.block(2).inRound(4)));
        }

        @Test
        void badCertificatesAreRefused() {
            RoundChange zero = stage.roundChange(0, 1);
            RoundChange one = stage.roundChange(1, 1);

            assertThat(refusalOf()).contains("needs a Round-Change-Certificate");
            assertThat(refusalOf(zero, one)).isEqualTo("2 Round-Changes where 3 are needed");
            assertThat(refusalOf(zero, one, stage.roundChange(2, 2))).contains("another height or round");
            assertThat(refusalOf(zero, one, RoundChange.by(stage.validators.key(2), 2, 1, null)))
                    .contains("another height or round");
            assertThat(refusalOf(zero, one, RoundChange.by(Validators.keyOf("outsider"), 1, 1, null)))
                    .contains("not a validator");
            assertThat(refusalOf(zero, one, stage.roundChange(2, 1, stage.prepared(first, 1))))
                    .contains("Prepares where");
        }

        @Test
        void aSignerCountsOnceInARoundChangeCertificate() {
            RoundChange again = stage.roundChange(0, 1, stage.prepared(first, 1, 2));

            assertThat(refusalOf(stage.roundChange(0, 1), stage.roundChange(1, 1), again))
                    .endsWith("Round-Changes twice");
        }

        @Test
        void aFreshBlockStillNeedsItsProposersCoinbase() {
            Proposal borrowed = stage.proposal(
                    first.inRound(1), stage.roundChange(0, 1), stage.roundChange(1, 1), stage.roundChange(2, 1));

            assertThat(refusal(stage.receive(borrowed))).contains("coinbase");
        }

        private String refusalOf(RoundChange... certificate) {
            return refusal(stage.receive(stage.proposal(stage.block(1), certificate)));
        }
    }

    @Nested
    class UponResendDue {
        @Test
        void theRoundsMessagesGoOutAgainWithoutBeingSignedAgain() {
            stage.receive(stage.proposal(first), stage.prepare(1, first));

            assertThat(stage.on(new Input.ResendDue()))
                    .containsExactly(
                            new Effect.Send(stage.prepare(3, first), true),
                            new Effect.Send(stage.commit(3, first), true),
                            new Effect.SetTimer(Duration.ofSeconds(2), new Input.ResendDue()));
        }

        @Test
        void aRoundThatTooManyHaveLeftIsGivenUpEarly() {
            stage.receive(stage.roundChange(0, 6), stage.roundChange(1, 7));
            for (int i = 0; i < 3; i++) {
                assertThat(stage.progress().round()).isEqualTo(6);
                stage.receive(stage.roundChange(0, 6));
                stage.on(new Input.ResendDue());
            }

            assertThat(stage.progress().round()).isEqualTo(7);
        }

        @Test
        void aRoundThatItsProposerHasLeftIsGivenUpThoughAQuorumIsStillThere() {
            stage.receive(stage.roundChange(2, 7));
            for (int i = 0; i < 3; i++) {
                stage.receive(stage.roundChange(0, 6), stage.roundChange(1, 6));
                assertThat(stage.progress().round()).isEqualTo(6);
                stage.on(new Input.ResendDue());
            }

            assertThat(stage.progress().round()).isEqualTo(7);
        }

        @Test
        void theNextDesertedRoundIsGivenTwiceThePatience() {
            stage.receive(stage.roundChange(0, 6), stage.roundChange(1, 9));
            List<Integer> rounds = new ArrayList<>();
            for (int i = 0; i < 8; i++) {
                stage.receive(stage.roundChange(0, stage.progress().round()));
                stage.on(new Input.ResendDue());
                rounds.add(stage.progress().round());
            }

            assertThat(rounds).containsExactly(6, 6, 7, 7, 7, 7, 7, 8);
        }

        @Test
        void oneValidatorAheadCannotHurryAQuorumThatIsStillThere() {
            stage.receive(stage.roundChange(1, 7));
            for (int i = 0; i < 10; i++) {
                stage.receive(stage.roundChange(0, 6), stage.roundChange(2, 6));
                stage.on(new Input.ResendDue());
            }

            assertThat(stage.progress().round()).isEqualTo(6);
        }
    }

    private Proposal freshProposal(int round) {
        return stage.proposal(
                stage.block(round),
                stage.roundChange(0, round),
                stage.roundChange(1, round),
                stage.roundChange(2, round));
    }

    private static List<Duration> roundTimers(List<Effect> effects) {
        return only(Effect.SetTimer.class, effects).stream()
                .filter(timer -> timer.timeout() instanceof Input.RoundExpired)
                .map(Effect.SetTimer::delay)
                .toList();
    }
}
