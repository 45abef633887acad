package io.galata.node.byzantine;

import io.galata.protocol.header.IbftBlock;
import java.io.IOException;

/** In turn after turn the mock moves the gas limit one way, as far as a block may. */
record GasDrag(int direction) implements Behaviour {
    private static final int TURNS = 5;

    @Override
    public boolean attempt(Stage stage) throws IOException {
        int finalised = 0;
        for (int turn = 0; turn < TURNS; turn++) {
            stage.reachMocksTurn();
            long limit = stage.chain.tip().header().fields().gasLimit();
            IbftBlock block = Forgery.withGasLimit(stage.chain.build(), limit + direction * (limit / 1024 - 1));
            stage.peer.send(stage.proposalOf(block), Terms.REAL);
            if (stage.awaitBlock(block.number()).hash().equals(block.hash())) {
                finalised++;
            }
        }
        return finalised == TURNS;
    }
}
