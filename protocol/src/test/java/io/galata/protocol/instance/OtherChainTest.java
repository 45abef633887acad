package io.galata.protocol.instance;

import static io.galata.protocol.instance.Stage.only;
import static io.galata.protocol.instance.Stage.refusal;
import static io.galata.protocol.instance.Stage.sent;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.Signed;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** In compact's second revision, what the same keys signed on another chain counts for nothing. */
class OtherChainTest {
    private static final String SECOND = "'profile': 'compact', 'compactrevision': 2";

    private final Stage stage = new Stage(4, 3, "'chainId': 7", SECOND);
    private final Stage staging = new Stage(4, 3, "'chainId': 8", SECOND);

    @Test
    void itsMessagesAreRefused() {
        Stage firstRevision = new Stage(4, 3, "'chainId': 7", "'profile': 'compact'");
        Stage otherGenesis = new Stage(4, 3, "'chainId': 7, 'londonBlock': 0", SECOND);
        IbftBlock block = stage.block(0);

        for (Stage other : List.of(staging, firstRevision, otherGenesis)) {
            for (Message message : List.of(
                    other.proposal(block), other.prepare(1, block), other.commit(1, block), other.roundChange(1, 1))) {
                assertThat(refusal(stage.receive(message))).contains("another profile, revision or chain");
            }
        }
    }

    @Test
    void itsRoundChangesJustifyNoProposal() {
        RoundChange[] borrowed = {staging.roundChange(0, 1), staging.roundChange(1, 1), staging.roundChange(2, 1)};
        SupplyPayload supply = new SupplyPayload(
                stage.dialect.wire(),
                1,
                1,
                Stream.of(borrowed).map(RoundChange::signed).toList());
        stage.receive(stage.proposal(stage.block(1), borrowed));

        List<Effect> effects = stage.receive(new Supply(Signed.by(stage.validators.key(1), supply)));

        assertThat(refusal(effects)).contains("a message of another chain");
    }

    @Test
    void itsPreparesMakeNoCertificate() {
        assertThat(refusal(stage.receive(stage.roundChange(1, 1, staging.prepared(stage.block(0), 1, 2)))))
                .contains("is not a validator");
    }

    @Test
    void itsProofsFinaliseNothing() {
        IbftBlock block = stage.block(0);
        IbftBlock finalised = only(
                        Effect.Finalise.class,
                        staging.receive(staging.proposal(block), staging.prepare(1, block), staging.prepare(2, block)))
                .get(0)
                .block();

        assertThat(HeaderRules.refuseFinalised(staging.tip, finalised)).isEmpty();
        assertThat(HeaderRules.refuseFinalised(stage.tip, finalised)).isPresent();
    }

    @Test
    void aLockOnThisChainSurvivesARestart() {
        IbftBlock block = stage.block(0);
        stage.receive(stage.proposal(block), stage.prepare(1, block));
        stage.restart();

        assertThat(sent(stage.timeOutOfRoundZero()))
                .containsExactly(stage.roundChange(3, 1, stage.prepared(block, 3, 1)));
    }
}
