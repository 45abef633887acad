package io.galata.node.byzantine;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Prepare;
import java.util.List;

/** One node gets the mock's Proposal with an altered body under the same signature. It must not store other bytes. */
record FlippedProposal() implements Behaviour {
    @Override
    public boolean attempt(Stage stage) {
        long height = stage.height();
        Stage.Split split = stage.split();
        IbftBlock block = stage.chain.build();
        stage.peer.send(stage.proposalOf(Forgery.flipped(block)), List.of(split.one()));
        stage.peer.send(stage.proposalOf(block), split.two());
        boolean judged = stage.inRoundZero(
                "the node judges its copy",
                () -> stage.peer.hasHeard(split.one(), Prepare.class, height, 0)
                        || !stage.nodes.refusals(split.one(), height).isEmpty());
        return stage.awaitBlock(height).hash().equals(block.hash()) && judged;
    }
}
