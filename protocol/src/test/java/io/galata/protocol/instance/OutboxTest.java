package io.galata.protocol.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.validators.Profile;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a block that its Prepares finalise waits for. */
class OutboxTest {
    private final Stage stage = new Stage(4, 1, Profile.COMPACT);
    private final IbftBlock block = stage.block(0);
    private final Outbox outbox = new Outbox();

    @Test
    void itWaitsForThisValidatorsPrepareAndWithdrawsTheCommit() {
        receive(stage.proposal(block));
        assertThat(outbox.startWrite()).hasSize(1);
        receive(stage.prepare(2, block), stage.prepare(3, block));
        assertThat(outbox.release()).isEmpty();

        outbox.written();

        List<Effect.Outward> released = outbox.release();
        assertThat(Stage.sent(released)).containsExactly(stage.prepare(1, block));
        assertThat(Stage.only(Effect.Finalise.class, released)).hasSize(1);
        assertThat(outbox.startWrite()).isEmpty();
    }

    @Test
    void itWaitsForAPrepareThatIsWrittenTogetherWithTheCommit() {
        receive(stage.proposal(block), stage.prepare(2, block));
        assertThat(outbox.startWrite()).hasSize(2);

        receive(stage.prepare(3, block));

        assertThat(outbox.release()).isEmpty();
    }

    @Test
    void itDoesNotWaitForACommitThatIsBeingWrittenAndThatOneNeverLeaves() {
        startWritingTheCommit();

        receive(stage.prepare(3, block));

        assertThat(outbox.release()).singleElement().isInstanceOf(Effect.Finalise.class);
        outbox.written();
        assertThat(outbox.release()).isEmpty();
    }

    @Test
    void aBlockThatCommitsFinaliseWaitsForThisValidatorsCommitAndSendsIt() {
        startWritingTheCommit();
        receive(stage.commit(0, block), stage.commit(2, block));
        assertThat(outbox.release()).isEmpty();

        outbox.written();

        assertThat(Stage.sent(outbox.release())).containsExactly(stage.commit(1, block));
    }

    private void startWritingTheCommit() {
        receive(stage.proposal(block));
        outbox.startWrite();
        outbox.written();
        outbox.release();
        receive(stage.prepare(2, block));
        assertThat(outbox.startWrite()).extracting(LogEntry::message).containsExactly(stage.commit(1, block));
    }

    private void receive(Message... messages) {
        for (Effect effect : stage.receive(messages)) {
            if (effect instanceof Effect.Store store) {
                outbox.store(store.entry());
            } else if (effect instanceof Effect.Outward outward) {
                outbox.add(outward);
            }
        }
    }
}
