package io.galata.node.byzantine;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.Signed;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Two nodes prepare the mock's block. The mock then reports it for many rounds ahead, with a true certificate and an
 * altered body, so that its copy is the first that each proposer has.
 */
record FlippedRoundChange() implements Behaviour {
    private static final int ROUNDS = 20;

    @Override
    public boolean attempt(Stage stage) {
        long height = stage.height();
        IbftBlock block = stage.chain.build();
        Proposal proposal = stage.proposalOf(block);
        stage.peer.send(proposal, stage.split().two());
        if (!stage.inRoundZero(
                "two nodes prepare",
                () -> stage.peer.heard(Prepare.class, height, 0).size() >= 2)) {
            stage.awaitBlock(height);
            return false;
        }
        List<Prepare> prepares = stage.peer.heard(Prepare.class, height, 0).subList(0, 2);
        PreparedBlock altered =
                new PreparedBlock(stage.dialect().certificate(block, proposal, prepares), Forgery.flipped(block));
        List<RoundChange> reports = IntStream.rangeClosed(1, ROUNDS)
                .mapToObj(round -> stage.dialect().roundChange(Terms.MOCK_KEY, round, altered, null))
                .toList();
        reports.forEach(report -> stage.peer.send(report, Terms.REAL));
        stage.awaitBlock(height);
        return reports.stream()
                .anyMatch(report -> stage.peer.heard(Proposal.class, height, report.round()).stream()
                        .anyMatch(repeated -> restsOn(repeated, report)));
    }

    private static boolean restsOn(Proposal proposal, RoundChange report) {
        return proposal.certificate() == null
                ? proposal.signed()
                        .payload()
                        .roundChanges()
                        .contains(report.signed().hash())
                : Signed.signers(proposal.certificate().roundChanges()).contains(report.sender());
    }
}
