package io.galata.protocol.instance;

import static io.galata.protocol.instance.Stage.only;
import static io.galata.protocol.instance.Stage.refusal;
import static io.galata.protocol.instance.Stage.sent;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Signed;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The upon-rules of a round that succeeds, seen by validator 3 of 4 unless a test says otherwise. */
class NormalCaseTest {
    private final Stage stage = new Stage(4, 3);
    private final IbftBlock block = stage.block(0);
    private final IbftBlock rival = Validators.emptyBlock(stage.tip, stage.validators.address(0), 0, 99, null);

    @Nested
    class UponBlockDue {
        @Test
        void theRoundTimerStartsOnlyAfterTheBlockPeriod() {
            assertThat(stage.restart())
                    .containsExactly(new Effect.SetTimer(Duration.ofSeconds(10), new Input.BlockDue()));
            assertThat(stage.on(new Input.RoundExpired(0))).isEmpty();
            assertThat(stage.on(new Input.BlockDue()))
                    .containsExactly(new Effect.SetTimer(Duration.ofSeconds(4), new Input.RoundExpired(0)));
        }

        @Test
        void theProposerBuildsThenStoresThenSendsOnce() {
            Stage proposer = new Stage(4, 0);
            Proposal proposal = proposer.proposal(block);

            assertThat(proposer.on(new Input.BlockDue())).contains(new Effect.Build(0));
            assertThat(proposer.on(new Input.BlockBuilt(block)))
                    .startsWith(new Effect.Store(new LogEntry(proposal, null)), new Effect.Send(proposal, false));
            assertThat(proposer.on(new Input.BlockBuilt(rival))).isEmpty();
        }

        @Test
        void aBlockThatIsBuiltTooLateIsNotProposed() {
            Stage proposer = new Stage(4, 0);
            proposer.timeOutOfRoundZero();

            assertThat(proposer.on(new Input.BlockBuilt(block))).isEmpty();
        }

        @Test
        void aLoneValidatorFinalisesItsOwnBlock() {
            Stage alone = new Stage(1, 0);
            alone.on(new Input.BlockDue());

            assertThat(alone.on(new Input.BlockBuilt(alone.block(0))))
                    .endsWith(new Effect.Finalise(alone.validators.seal(alone.block(0))));
        }
    }

    @Nested
    class UponProposal {
        @Test
        void aValidBlockIsPreparedOnce() {
            assertThat(sent(stage.receive(stage.proposal(block), stage.proposal(block))))
                    .containsExactly(stage.prepare(3, block));
        }

        @Test
        void anInvalidBlockIsNot() {
            assertThat(stage.on(new Input.Received(stage.proposal(block))))
                    .containsExactly(new Effect.Check(block, false));
            assertThat(refusal(stage.on(new Input.BlockChecked(block.digest(), Optional.of("bad root")))))
                    .isEqualTo("bad root");
        }

        @Test
        void aSecondBlockIsEvidenceAndIsNotPrepared() {
            stage.receive(stage.proposal(block));

            assertThat(stage.receive(stage.proposal(rival)))
                    .containsExactly(new Effect.Equivocation(
                            stage.proposal(block).signed(),
                            stage.proposal(rival).signed()));
        }

        @Test
        void onlyTheProposerMayPropose() {
            assertThat(refusal(stage.receive(Proposal.by(stage.validators.key(1), block, null))))
                    .contains("not the round's proposer");
        }

        @Test
        void theBlockMustBeTheOneSigned() {
            Signed<ProposalPayload> forRoundOnesBlock = Signed.by(
                    stage.validators.key(0),
                    new ProposalPayload(1, 0, block.inRound(1).digest()));

            assertThat(refusal(stage.receive(new Proposal(stage.proposal(block).signed(), rival, null))))
                    .contains("not the one that it signs");
            assertThat(refusal(stage.receive(new Proposal(forRoundOnesBlock, block.inRound(1), null))))
                    .contains("not the one that it signs");
            assertThat(refusal(stage.receive(stage.proposal(stage.validators.seal(block)))))
                    .contains("not the one that it signs");
        }

        @Test
        void aProposerCannotVoteInAnothersName() {
            IbftBlock forged = Validators.emptyBlock(stage.tip, stage.validators.address(1), 0);

            assertThat(refusal(stage.receive(stage.proposal(forged)))).contains("coinbase");
        }

        @Test
        void roundZeroHasNoCertificate() {
            assertThat(refusal(stage.receive(stage.proposal(block, stage.roundChange(1, 1)))))
                    .contains("but round 0");
        }

        @Test
        void anotherHeightIsRefused() {
            IbftBlock next = Validators.emptyBlock(stage.tip.after(block.header()), stage.validators.address(0), 0);

            assertThat(refusal(stage.receive(stage.proposal(next)))).contains("another height");
        }
    }

    @Nested
    class UponPrepareQuorum {
        @Test
        void quorumLessOnePreparesBringOneCommitStoredWithItsCertificate() {
            stage.receive(stage.proposal(block));

            assertThat(stage.receive(stage.prepare(1, block), stage.prepare(2, block)))
                    .containsExactly(
                            new Effect.Store(new LogEntry(stage.commit(3, block), stage.prepared(block, 3, 1))),
                            new Effect.Send(stage.commit(3, block), false));
        }

        @Test
        void preparesMayComeBeforeTheProposalButDoNothingWithoutIt() {
            assertThat(stage.receive(stage.prepare(1, block), stage.prepare(2, block)))
                    .isEmpty();
            assertThat(sent(stage.receive(stage.proposal(block)))).contains(stage.commit(3, block));
        }

        @Test
        void theProposersPrepareDoesNotCount() {
            stage.receive(stage.proposal(block));

            assertThat(refusal(stage.receive(stage.prepare(0, block)))).isEqualTo("a proposer sends no Prepare");
        }

        @Test
        void outsidersOtherBlocksAndOtherRoundsDoNotCount() {
            stage.receive(stage.proposal(block));

            assertThat(refusal(stage.receive(Prepare.by(Validators.keyOf("outsider"), block))))
                    .contains("not a validator");
            assertThat(stage.receive(stage.prepare(1, rival), stage.prepare(2, block.inRound(1))))
                    .isEmpty();
        }

        @Test
        void aRepeatedPrepareCountsOnce() {
            Stage seven = new Stage(7, 3);
            IbftBlock proposed = seven.block(0);
            seven.receive(seven.proposal(proposed), seven.prepare(1, proposed), seven.prepare(2, proposed));

            assertThat(seven.receive(seven.prepare(2, proposed))).isEmpty();
            assertThat(sent(seven.receive(seven.prepare(4, proposed)))).containsExactly(seven.commit(3, proposed));
        }
    }

    @Nested
    class UponCommitQuorum {
        static IntStream twoToForty() {
            return IntStream.rangeClosed(2, 40);
        }

        @ParameterizedTest
        @MethodSource("twoToForty")
        void twoThirdsRoundedUpFinaliseAndOneFewerDoNot(int n) {
            Stage proposer = new Stage(n, 0);
            IbftBlock proposed = proposer.block(0);
            int quorum = (int) Math.ceil(2.0 * n / 3);
            proposer.on(new Input.BlockDue());
            proposer.on(new Input.BlockBuilt(proposed));
            IntStream.range(1, quorum).forEach(i -> proposer.receive(proposer.prepare(i, proposed)));

            for (int i = 1; i < quorum - 1; i++) {
                assertThat(proposer.receive(proposer.commit(i, proposed), proposer.commit(i, proposed)))
                        .isEmpty();
            }
            assertThat(proposer.receive(proposer.commit(quorum - 1, proposed)))
                    .containsExactly(new Effect.Finalise(proposer.validators.seal(proposed, quorum)));
        }

        @Test
        void commitsNeedTheProposalButNotThePrepares() {
            assertThat(stage.receive(stage.commit(0, block), stage.commit(1, block), stage.commit(2, block)))
                    .isEmpty();
            assertThat(only(Effect.Finalise.class, stage.receive(stage.proposal(block))))
                    .containsExactly(new Effect.Finalise(stage.validators.seal(block)));
        }

        @Test
        void otherBlocksAndOtherRoundsDoNotCount() {
            stage.receive(stage.proposal(block), stage.commit(0, block), stage.commit(1, block));

            assertThat(stage.receive(stage.commit(2, rival), stage.commit(2, block.inRound(1))))
                    .isEmpty();
        }

        @Test
        void nothingIsSignedAfterTheLastCommit() {
            stage.on(new Input.BlockDue());
            stage.receive(
                    stage.proposal(block), stage.commit(0, block), stage.commit(1, block), stage.commit(2, block));

            assertThat(stage.on(new Input.RoundExpired(0))).isEmpty();
            assertThat(stage.receive(stage.roundChange(0, 1), stage.roundChange(1, 1), stage.prepare(1, block)))
                    .isEmpty();
            assertThat(stage.progress().phase()).isEqualTo(Progress.Phase.FINALISED);
        }
    }
}
