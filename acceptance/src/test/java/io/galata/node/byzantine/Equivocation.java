package io.galata.node.byzantine;

import io.galata.node.Chains;
import io.galata.protocol.header.IbftBlock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** The mock proposes two blocks in one round and commits to both. Only one node gets the Commit that makes a quorum. */
record Equivocation() implements Behaviour {
    @Override
    public boolean attempt(Stage stage) {
        Stage.Split split = stage.split();
        List<Integer> apart = List.of(split.one());
        int witness = split.two().get(0);
        double before = proofsHeldBy(stage, witness);
        IbftBlock block = stage.chain.build();
        IbftBlock rival = Forgery.withVanity(block, new byte[] {1});

        stage.peer.send(stage.proposalOf(block), split.two());
        stage.peer.send(stage.proposalOf(rival), List.of(split.one(), witness));
        stage.peer.send(stage.dialect().commit(Terms.MOCK_KEY, rival), apart);
        boolean noticed = stage.inRoundZero("a node has the proof", () -> proofsHeldBy(stage, witness) > before);
        stage.peer.send(stage.dialect().commit(Terms.MOCK_KEY, block), List.of(witness));
        stage.awaitBlock(block.number());
        return noticed;
    }

    private static double proofsHeldBy(Stage stage, int node) {
        try {
            return Chains.metric(
                    stage.nodes.ports(node).management(),
                    "galata_equivocations_total{validator=\"" + Terms.MOCK_KEY.address() + "\"}");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
