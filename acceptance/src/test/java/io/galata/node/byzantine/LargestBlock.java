package io.galata.node.byzantine;

import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;

/** Two nodes lock on the largest block that may be proposed. Their Round-Changes must bring it to the third. */
record LargestBlock() implements Behaviour {
    @Override
    public boolean attempt(Stage stage) {
        IbftBlock block =
                Padding.TRANSACTION.filling(stage, HeaderRules.MAX_FRESH_BYTES, padded -> padded.encode().length);
        stage.peer.send(stage.proposalOf(block), stage.split().two());
        IbftBlock finalised = stage.awaitBlock(block.number());
        return finalised.hash().equals(block.hash()) && finalised.round() > 0;
    }

    /** Three nodes that share a busy machine may need long rounds to pass such a block about. */
    @Override
    public int lastRound() {
        return 5;
    }
}
