package io.galata.protocol.instance;

import static io.galata.protocol.instance.Stage.only;
import static io.galata.protocol.instance.Stage.sent;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import org.junit.jupiter.api.Test;

/** A validator that restarts is bound by all that it stored. */
class RestartTest {
    private final Stage stage = new Stage(4, 3);
    private final IbftBlock block = stage.block(0);
    private final IbftBlock rival = Validators.emptyBlock(stage.tip, stage.validators.address(0), 0, 99, null);

    @Test
    void aProposerSendsTheSameProposalAndBuildsNoOther() {
        Stage proposer = new Stage(4, 0);
        proposer.on(new Input.BlockDue());
        proposer.on(new Input.BlockBuilt(block));

        assertThat(sent(proposer.restart())).containsExactly(proposer.proposal(block));
        assertThat(proposer.on(new Input.BlockDue())).isEmpty();
        assertThat(proposer.on(new Input.BlockBuilt(rival))).isEmpty();
    }

    @Test
    void noOtherBlockIsPreparedOrCommittedInTheRound() {
        stage.receive(stage.proposal(block));
        stage.restart();

        assertThat(stage.receive(stage.proposal(rival), stage.prepare(1, rival), stage.prepare(2, rival)))
                .isEmpty();
    }

    @Test
    void theRoundGoesOnWhenItsProposalComesAgain() {
        stage.receive(stage.proposal(block));
        stage.restart();

        assertThat(sent(stage.receive(stage.proposal(block), stage.prepare(1, block))))
                .containsExactly(stage.commit(3, block));
    }

    @Test
    void theNextRoundChangeCarriesTheCertificate() {
        stage.receive(stage.proposal(block), stage.prepare(1, block));
        stage.restart();

        assertThat(sent(stage.on(new Input.RoundExpired(0))))
                .containsExactly(stage.roundChange(3, 1, stage.prepared(block, 3, 1)));
    }

    @Test
    void aPreparedBlockIsFinalisedWithoutItsProposer() {
        stage.receive(stage.proposal(block), stage.prepare(1, block));
        stage.restart();

        assertThat(only(Effect.Finalise.class, stage.receive(stage.commit(1, block), stage.commit(2, block))))
                .hasSize(1);
    }

    @Test
    void aRoundThatWasLeftStaysLeft() {
        stage.timeOutOfRoundZero();

        assertThat(sent(stage.restart())).containsExactly(stage.roundChange(3, 1));
        assertThat(stage.receive(stage.proposal(block))).isEmpty();
    }
}
