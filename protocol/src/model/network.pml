/*
 * The network is all that has ever been sent, and it only grows. A validator may act on any part of it at any time,
 * or never. That covers loss, delay, reordering, replay and partitions.
 */

/* What a Round-Change reports, as one number. Accepted(NONE) is NOTHING. */
#define NOTHING               0
#define Accepted(b)           (b)
#define Certificate(r, b)     (2 * (r) + 2 + (b))
#define isCertificate(report) ((report) > B)
#define roundOf(certificate)  (((certificate) - 3) / 2)
#define blockOf(certificate)  (((certificate) - 1) % 2 + 1)

typedef Messages {
    byte  proposals;                    /* the blocks that have a valid Proposal */
    byte  prepares[B + 1];              /* for each block, who signed */
    byte  commits[B + 1];
    short roundChanges[N]               /* for each signer, what it reported */
}

Messages sent[ROUNDS];

/* MessageRules.refuse: the Proposal already stands for its proposer. */
#define preparers(r, b)        (sent[r].prepares[b] & ~only(proposer(r)))
#define hasPrepareQuorum(r, b) (size(preparers(r, b)) >= QUORUM - 1)

/* PreparedCertificate.refuse: only a classic certificate holds the Proposal. */
#define hasCertificate(r, b) (hasPrepareQuorum(r, b) && (COMPACT || has(sent[r].proposals, b)))
