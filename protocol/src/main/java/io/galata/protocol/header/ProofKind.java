package io.galata.protocol.header;

import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;

/** What a header's seals are signatures of. Their number cannot show it, as n-1 is a quorum for n = 3, 4 and 5. */
public enum ProofKind {
    /** The classic profile's commit seals, which have no tag. A proposed block has none, and no tag either. */
    SEALS(0),
    /** Improvement 5: a quorum's Commits. */
    COMMITS(1),
    /** Improvement 2: round 0's Prepares, from all but its proposer. */
    PREPARES(2);

    final int tag;

    ProofKind(int tag) {
        this.tag = tag;
    }

    static ProofKind read(RlpReader in) {
        long tag = in.scalar();
        if (tag != COMMITS.tag && tag != PREPARES.tag) {
            throw new RlpException("unknown kind of proof " + tag);
        }
        return tag == COMMITS.tag ? COMMITS : PREPARES;
    }
}
