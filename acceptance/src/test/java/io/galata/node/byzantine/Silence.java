package io.galata.node.byzantine;

import java.io.IOException;

/** The mock lets its turn pass while a client waits. */
record Silence() implements Behaviour {
    @Override
    public boolean attempt(Stage stage) throws IOException {
        long height = stage.height();
        stage.finaliseTransfer();
        return stage.chain.block(height).round() > 0;
    }
}
