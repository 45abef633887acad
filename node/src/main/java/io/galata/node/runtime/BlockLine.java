package io.galata.node.runtime;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.Vote;

/** A block in one short line. */
public final class BlockLine {
    private BlockLine() {}

    public static String of(IbftHeader header, int transactions) {
        return of(header.number(), header.hash(), header.fields().coinbase(), header.extra(), transactions);
    }

    public static String of(long number, Hash hash, Address proposer, ExtraData extra, int transactions) {
        Vote vote = extra.vote();
        return "block %d  %s  %d tx  round %d  by %s%s"
                .formatted(
                        number,
                        brief(hash),
                        transactions,
                        extra.round(),
                        brief(proposer),
                        vote == null ? "" : "  votes to " + (vote.add() ? "add " : "drop ") + brief(vote.subject()));
    }

    private static String brief(Bytes bytes) {
        return bytes.toString().substring(0, 10);
    }
}
