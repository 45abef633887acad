package io.galata.node.byzantine;

import io.galata.protocol.message.Message.Prepare;
import java.util.List;

/**
 * A Proposal that fills a frame goes to two nodes. If they locked on it, their Round-Changes would have to carry the
 * block and a certificate, and would fit no frame.
 */
record FullFrame(Padding padding, int frameBytes) implements Behaviour {
    static final int LAST_RELEASES_LIMIT = 12 << 20;

    @Override
    public boolean attempt(Stage stage) {
        long height = stage.height();
        List<Integer> two = stage.split().two();
        stage.peer.send(stage.proposalOf(padding.fillingFrame(stage, frameBytes)), two);
        boolean judged = stage.inRoundZero(
                "two nodes judge the Proposal",
                () -> two.stream()
                        .allMatch(node -> stage.peer.hasHeard(node, Prepare.class, height, 0)
                                || !stage.nodes.refusals(node, height).isEmpty()));
        stage.awaitBlock(height);
        return judged;
    }
}
