package io.galata.node.runtime;

import io.galata.ethereum.bytes.Bytes;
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
                        brief(header.hash()),
                        transactions,
                        extra.round(),
                        brief(header.fields().coinbase()),
                        vote == null ? "" : "  votes to " + (vote.add() ? "add " : "drop ") + brief(vote.subject()));
    }

    private static String brief(Bytes bytes) {
        return bytes.toString().substring(0, 10);
    }
}
