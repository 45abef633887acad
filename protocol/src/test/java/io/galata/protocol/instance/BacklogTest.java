package io.galata.protocol.instance;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private final Stage stage = new Stage(4, 3);
    private final Backlog backlog = new Backlog();

    @Test
    void aFloodOfLargeProposalsDisplacesOnlyItsSendersFurthest() {
        Transaction large = TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 0, null, BigInteger.ZERO, Bytes.of(new byte[3 << 20]))
                .sign(stage.validators.key(0));
        Message honest = stage.roundChange(1, 900);
        backlog.hold(honest);
        for (int round = 40; round > 0; round--) {
            backlog.hold(Proposal.by(
                    stage.validators.key(0), new IbftBlock(stage.block(round).header(), List.of(large), false), null));
        }

        assertThat(backlog.release(1)).extracting(Message::round).containsExactly(1, 2, 3, 4, 5, 900);
    }

    @Test
    void smallMessagesAreBoundedByCount() {
        IntStream.rangeClosed(1, 200).forEach(round -> backlog.hold(stage.roundChange(0, round)));

        assertThat(backlog.release(1)).hasSize(Backlog.MESSAGES_PER_SENDER);
    }

    @Test
    void releasingAHeightForgetsEarlierOnesAndKeepsLaterOnes() {
        LongStream.of(1, 2, 3)
                .forEach(height -> backlog.hold(RoundChange.by(stage.validators.key(0), height, 1, null)));

        assertThat(backlog.release(2)).extracting(Message::height).containsExactly(2L);
        assertThat(backlog.release(1)).isEmpty();
        assertThat(backlog.release(3)).hasSize(1);
    }
}
