package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.header.IbftBlock;
import java.util.function.ToIntFunction;

/** Ways to make a block of any size, which is valid but for that size. */
enum Padding {
    VANITY {
        @Override
        IbftBlock block(Stage stage, int bytes) {
            return Forgery.withVanity(stage.chain.build(), new byte[bytes]);
        }
    },
    TRANSACTION {
        @Override
        IbftBlock block(Stage stage, int bytes) {
            return stage.chain.build(Forgery.ballast(stage.random, bytes));
        }
    };

    /** A trial with this much padding shows what the rest takes. */
    private static final int PROBE = 1 << 16;

    /** Less than any certificate takes, and more than the encoding of lengths and numbers can vary. */
    private static final int SLACK = 24;

    abstract IbftBlock block(Stage stage, int bytes);

    /** A block whose Proposal's frame is just under the limit. */
    IbftBlock fillingFrame(Stage stage, int limit) {
        return filling(
                stage,
                limit,
                block -> stage.peer.frameOf(stage.proposalOf(block)).size());
    }

    IbftBlock filling(Stage stage, int limit, ToIntFunction<IbftBlock> size) {
        IbftBlock block = block(stage, limit - SLACK - size.applyAsInt(block(stage, PROBE)) + PROBE);
        assertThat(size.applyAsInt(block)).isBetween(limit - 2 * SLACK, limit);
        return block;
    }
}
