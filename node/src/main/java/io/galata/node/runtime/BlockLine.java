package io.galata.node.runtime;

import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;

/** A block in one short line. */
public final class BlockLine {
    private BlockLine() {}

    public static String of(IbftHeader header, int transactions) {
        ExtraData extra = header.extra();
        Vote vote = extra.vote();
        return "block %d  %s  %d tx  round %d  by %s%s"
                .formatted(
                        header.number(),
                        header.hash().brief(),
                        transactions,
                        extra.round(),
                        header.fields().coinbase().brief(),
                        vote == null
                                ? ""
                                : "  votes to " + (vote.add() ? "add " : "drop ")
                                        + vote.subject().brief());
    }
}
